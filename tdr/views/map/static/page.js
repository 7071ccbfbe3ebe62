// The page around the map: its theme, and the events that we send it.
window.tdr = window.tdr || {};

(function (tdr) {
  "use strict";

  const MOST_UNHEARD = 50;
  const INK = "#1f2937";
  const LEAST_LIGHTNESS_IN_THE_DARK = 110; // of 255

  // Text reaches the page through textContent only, because it may come from an uploaded file.
  tdr.element = function (tag, className, parent, text = "") {
    const made = L.DomUtil.create(tag, className, parent);
    made.textContent = text;
    return made;
  };

  tdr.button = function (parent, className, text, onClick) {
    const button = tdr.element("button", className, parent, text);
    button.addEventListener("click", onClick);
    return button;
  };

  // Streamlit keeps only a component's latest value, so each value repeats the events before it.
  const sender = Math.random().toString(36).slice(2);
  let events = [];
  let sent = 0;
  let unheardSelection = 0; // the number of its event
  tdr.send = function (event) {
    events = [...events, { ...event, number: ++sent }].slice(-MOST_UNHEARD);
    if (event.do === "select") unheardSelection = sent;
    window.Streamlit?.setComponentValue({ sender, events });
  };

  // An answer that the page made before it heard of the latest selection must not take that selection back.
  tdr.adopt = function (handling) {
    const [heardSender, heardNumber] = handling.heard;
    if (heardSender === sender && heardNumber >= unheardSelection) unheardSelection = 0;
    const { selected, group, zone } = unheardSelection ? tdr.handling : handling;
    tdr.handling = { ...handling, selected, group, zone };
  };

  tdr.dark = false;
  tdr.paper = () => (tdr.dark ? "#161b22" : "#ffffff");

  // A colour keeps its hue in the dark theme, and is only made light enough to see.
  tdr.ink = function (colour = INK) {
    if (!tdr.dark) return colour;
    if (colour === INK) return "#e5e9f0";
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    const lightness = 0.3 * red + 0.59 * green + 0.11 * blue;
    const share = Math.max(0, (LEAST_LIGHTNESS_IN_THE_DARK - lightness) / (255 - lightness));
    return `rgb(${[red, green, blue].map((channel) => Math.round(channel + (255 - channel) * share))})`;
  };

  // Streamlit sends a frame its arguments again when the theme changes.
  tdr.followTheme = function (repaint) {
    const look = () => {
      const holder = window.frameElement?.parentElement;
      const dark = Boolean(holder) && getComputedStyle(holder).colorScheme === "dark";
      if (dark === tdr.dark) return;
      tdr.dark = dark;
      document.documentElement.classList.toggle("tdr-dark", dark);
      repaint();
    };
    window.addEventListener("message", look);
    look();
  };
})(window.tdr);
