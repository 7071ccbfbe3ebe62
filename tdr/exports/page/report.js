// The app's map and timeline on a page of their own, with no server behind them.
(function (tdr) {
  "use strict";

  tdr.showReport = function (options, scene, handling, day, roads) {
    const { geographic } = options;
    document.getElementById("no-scripts").hidden = true;
    for (const picture of document.querySelectorAll(".picture")) picture.hidden = false;
    const map = L.map("map", {
      crs: geographic ? L.CRS.EPSG3857 : L.CRS.Simple,
      center: [0, 0],
      zoom: 1,
      minZoom: geographic ? 1 : -25,
      maxZoom: geographic ? 19 : 14,
      zoomSnap: 0.05,
      preferCanvas: true,
      zoomControl: false,
      attributionControl: geographic,
      scrollWheelZoom: false,
    });
    tdr.setUp(map, options);
    // Under the map, the timeline can be as long as it needs on paper.
    document.getElementById("timeline").append(document.querySelector(".tdr-day"));
    tdr.draw(null, scene, handling, day, null, roads);

    // A browser prints a canvas as it was last painted, so both are painted again at the size of the page.
    const layOut = (printing) => {
      document.documentElement.classList.toggle("printing", printing);
      map.invalidateSize({ animate: false });
      map.getContainer().style.setProperty("--dock-height", `${document.querySelector(".tdr-dock").offsetHeight}px`);
      tdr.select([], null);
      tdr.showAll();
    };
    window.addEventListener("beforeprint", () => layOut(true));
    window.addEventListener("afterprint", () => layOut(false));
    layOut(false);
  };
})(window.tdr);
