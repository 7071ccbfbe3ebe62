// Tells this browser's other tabs which revision of the work this one shows, and catches up with a later one.
(() => {
  const { token, revision } = document.currentScript.dataset;
  const channel = (window.tdrTabs ??= new BroadcastChannel("tdr-work"));
  channel.onmessage = ({ data }) => {
    if (data.token === token && data.revision > Number(revision)) {
      document.querySelector(".st-key-catch-up button")?.click();
    }
  };
  channel.postMessage({ token, revision: Number(revision) });
})();
