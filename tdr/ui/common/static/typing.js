// Keeps what is being typed from being lost or misread.
(() => {
  if (window.tdrTyping) return;
  window.tdrTyping = true;

  const SENT_MS = 500; // a table sends an edit 150 ms after its cell closes
  const LONGEST_HOLD_MS = 5000;
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const inTable = (element) => Boolean(element.closest?.("#portal, [data-testid=stDataFrame]"));

  // Streamlit drops a field's new value when the page changes first, and a table's when a button acts first.
  // So such a click is held until the server has taken the value.
  let left = { at: -Infinity, table: false };
  let typedIn = null;
  const leave = (table) => (left = { at: performance.now(), table });
  document.addEventListener("input", ({ target }) => (typedIn = target), true);
  for (const type of ["keydown", "paste"]) document.addEventListener(type, ({ target }) => leave(inTable(target)), true);
  for (const type of ["pointerdown", "pointerup"]) {
    document.addEventListener(
      type,
      () => {
        if (type === "pointerdown") typedIn = typedIn === document.activeElement ? typedIn : null;
        if (type === "pointerdown" && typedIn) leave(inTable(typedIn));
        else if (typedIn) leave(left.table); // however long the button was held
      },
      true,
    );
  }
  document.addEventListener(
    "click",
    async (event) => {
      const control = event.target.closest(left.table ? "a, button" : "a");
      if (!event.isTrusted || !control || inTable(control) || performance.now() - left.at > SENT_MS) return;
      if (event.ctrlKey || event.metaKey || event.shiftKey) return; // it opens another tab
      event.preventDefault();
      event.stopImmediatePropagation();
      await pause(SENT_MS);
      const began = performance.now();
      const idle = () => document.querySelector('[data-test-script-state="notRunning"]');
      while (!idle() && performance.now() - began < LONGEST_HOLD_MS) await pause(50);
      control.click();
    },
    true,
  );

  // A number field skips a comma or a Chinese full stop, which would make 25 of "2,5". So it gets a point.
  let commaIn = null;
  document.addEventListener(
    "beforeinput",
    (event) => {
      if (event.target.type !== "number") return;
      event.target.setCustomValidity("");
      if (event.data?.includes(".")) commaIn = null;
      if (!/^\d*[,，。]\d*$/.test(event.data ?? "")) return;
      event.preventDefault();
      document.execCommand("insertText", false, event.data.replace(/\D/, "."));
      commaIn = event.data.includes("。") ? null : event.target;
    },
    true,
  );

  // "1,500" is two numbers, so the field refuses it aloud and passes nothing on.
  function refuseUnclear(event) {
    if (event.target !== commaIn || !/^[1-9]\d{0,2}\.\d{3}$/.test(commaIn.value)) return;
    if (event.type === "keydown" && event.key !== "Enter") return;
    event.stopImmediatePropagation();
    event.preventDefault();
    commaIn.setCustomValidity(document.querySelector("script[data-unclear]").dataset.unclear);
    commaIn.reportValidity();
  }
  for (const type of ["keydown", "focusout"]) document.addEventListener(type, refuseUnclear, true);
})();
