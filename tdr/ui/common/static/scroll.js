// Starts each page at its top. Streamlit does so after a link, but not when a button such as Open changes the page.
(() => {
  if (window.tdrScroll) return;
  let path = location.pathname;
  window.tdrScroll = new MutationObserver(() => {
    if (location.pathname !== path) document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
    path = location.pathname;
  });
  window.tdrScroll.observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });
})();
