// Draws the scenes of tdr/views/scene.py. A page holds one map: setUp runs once, and draw for each new scene.
(function (tdr) {
  "use strict";

  const LINE_STYLES = {
    truck: { weight: 6, arrow: 10, opacity: 0.5 },
    sortie: { weight: 1.7, arrow: 4, opacity: 0.85 },
    spoke: { weight: 1, arrow: 0, opacity: 0.45 },
  };
  const MOST_NUMBERED_STOPS = 120; // in view at once: more would cover each other
  const MOST_HIDDEN_TIPS = 2;
  const FADED_OPACITY = 0.13;

  let map, legend, thumbnail, bounds;
  let marks = [];
  let lines = [];
  let movedByUser = false;

  tdr.setUp = function (leafletMap, options) {
    map = leafletMap;
    thumbnail = options.thumbnail;
    const container = map.getContainer();
    container.classList.toggle("tdr-thumbnail", thumbnail);
    if (options.tiles) tdr.addStreets(map, options.tiles, thumbnail ? null : options.words.noTiles);
    else tdr.addGrid(map);
    map.on("moveend", sizeMarks);
    const resizes = new ResizeObserver(() => {
      map.invalidateSize();
      if (!movedByUser) showAll();
    });
    resizes.observe(container);
    if (thumbnail) return;

    tdr.addScale(map, Boolean(options.tiles));
    tdr.addButtons(map, options.words, showAll);
    legend = tdr.addLegend(map);
    resizes.observe(legend);
    for (const type of ["pointerdown", "keydown"]) container.addEventListener(type, () => (movedByUser = true), true);
    // The wheel scrolls the page until the map has been clicked: a map this large would otherwise trap it.
    container.addEventListener("pointerdown", () => map.scrollWheelZoom.enable());
    container.addEventListener("pointerleave", () => map.scrollWheelZoom.disable());
  };

  tdr.draw = function (layer, scene) {
    window.feature_group = []; // streamlit-folium would otherwise keep every replaced scene in memory
    const thin = thumbnail || scene.marks.length > 500 ? 0.65 : 1;
    lines = scene.lines.map((line) => {
      const { weight, arrow, opacity } = LINE_STYLES[line.kind];
      const style = { weight: thin * weight, arrow: thumbnail && line.kind !== "truck" ? 0 : thin * arrow, opacity };
      return add(layer, new tdr.ArrowLine(line.points, { ...style, kind: line.kind, color: line.colour }), line);
    });
    marks = scene.marks.map((mark) =>
      add(layer, new tdr.Mark(mark.point, { id: mark.id, shape: mark.shape, color: mark.colour }), mark),
    );
    bounds = L.latLngBounds([...scene.marks.map((mark) => mark.point), ...scene.lines.flatMap((line) => line.points)]);
    if (legend) tdr.fillLegend(legend, scene.legend, LINE_STYLES);
    if (!movedByUser || !map.getBounds().intersects(bounds)) showAll();
    sizeMarks();
  };

  function add(layer, path, item) {
    path.item = item;
    path.usual = { opacity: path.options.opacity };
    path.options.interactive = item.tip.length > 0;
    path.bindTooltip(() => tdr.tooltip([path, ...hiddenBy(path)].map((each) => each.item.tip)), { sticky: true, opacity: 1 });
    if (item.group !== null) path.on({ mouseover: () => highlight(item.group), mouseout: () => highlight(null) });
    return path.addTo(layer);
  }

  // A mark that lies under another cannot be pointed at, so the upper one's tooltip tells of it too.
  function hiddenBy(path) {
    const below = marks.slice(0, Math.max(0, marks.indexOf(path)));
    const pixel = (mark) => map.latLngToLayerPoint(mark.getLatLng());
    return below.filter((mark) => pixel(mark).distanceTo(pixel(path)) < path.getRadius()).slice(0, MOST_HIDDEN_TIPS);
  }

  function highlight(group) {
    for (const path of [...lines, ...marks]) {
      const faded = group !== null && path.item.group !== null && path.item.group !== group;
      path.setStyle(faded ? { opacity: FADED_OPACITY } : path.usual);
    }
  }

  function showAll() {
    if (!bounds) return;
    const margin = thumbnail ? 10 : 26;
    const legendHeight = legend ? legend.offsetHeight : 0;
    map.getContainer().style.setProperty("--legend-height", `${legendHeight}px`);
    map.fitBounds(bounds, {
      paddingTopLeft: [margin, margin],
      paddingBottomRight: [margin, margin + legendHeight],
      maxZoom: map.getMaxZoom() - 2,
      animate: false,
    });
    movedByUser = false;
  }

  // Marks shrink, and stops lose their numbers, while too many are in view.
  function sizeMarks() {
    const view = map.getBounds();
    const inView = marks.filter((mark) => view.contains(mark.getLatLng()));
    const stops = inView.filter((mark) => mark.item.label).length;
    const numbered = stops <= (thumbnail ? 20 : MOST_NUMBERED_STOPS);
    const dot = (thumbnail ? 0.55 : 1) * (inView.length > 1500 ? 2.2 : inView.length > 300 ? 3.2 : 4.5);
    const badge = thumbnail ? 6.5 : stops > 30 ? 8 : 10.5;
    for (const mark of marks) {
      const label = numbered ? mark.item.label : "";
      const standsOut = ["site", "heavy", "unserved"].includes(mark.item.shape);
      const radius = label || mark.item.shape === "depot" ? badge : standsOut ? 1.5 * dot : dot;
      if (radius !== mark.options.radius || label !== mark.options.label) mark.setStyle({ radius, label });
    }
  }
})(window.tdr);
