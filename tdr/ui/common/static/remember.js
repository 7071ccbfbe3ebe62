// Notes this tab's work in a cookie, so that a visit with no token in its address resumes it.
(() => {
  const { cookie, token } = document.currentScript.dataset;
  const YEAR_S = 365 * 24 * 3600;
  const remember = () => {
    if (token) document.cookie = `${cookie}=${token}; max-age=${YEAR_S}; path=/; samesite=strict`;
  };
  remember();
  window.onfocus = remember; // of several tabs, the one that was used last
})();
