// Drawing a no-fly zone, and the handles that reshape one.
(function (tdr) {
  "use strict";

  const CLOSING_PX = 10; // a click this near the first or the last corner ends a polygon
  const STYLE = { color: "#dc2626", weight: 2, dashArray: "5 5", fillOpacity: 0.08, interactive: false };

  let sketch, grips;
  let corners = [];
  let shownHandles = "[]";

  tdr.setUpZones = function () {
    sketch = L.layerGroup().addTo(tdr.map);
    grips = L.layerGroup().addTo(tdr.map);
  };

  tdr.dropSketch = function () {
    corners = [];
    sketch.clearLayers();
  };

  // True once the zone is whole.
  tdr.addCorner = function (kind, latlng) {
    const pixel = (point) => tdr.map.latLngToContainerPoint(point);
    const isAt = (corner) => corner && pixel(corner).distanceTo(pixel(latlng)) <= CLOSING_PX;
    const again = isAt(corners[0]) || isAt(corners.at(-1));
    if (!again) corners.push(latlng);
    if (kind === "circle" ? corners.length < 2 : !again || corners.length < 3) {
      tdr.sketchTo(kind, latlng);
      return false;
    }
    tdr.send({ do: "draw", kind, points: corners.map(tdr.eastNorth) });
    tdr.dropSketch();
    return true;
  };

  tdr.sketchTo = function (kind, latlng) {
    if (!corners.length) return;
    sketch.clearLayers();
    const radius = tdr.map.distance(corners[0], latlng);
    (kind === "circle" ? L.circle(corners[0], { ...STYLE, radius }) : L.polygon([...corners, latlng], STYLE)).addTo(sketch);
    L.circleMarker(corners[0], { ...STYLE, radius: 6, dashArray: null }).addTo(sketch);
  };

  tdr.showHandles = function () {
    const { handles } = tdr.handling;
    if (JSON.stringify(handles) === shownHandles) return;
    shownHandles = JSON.stringify(handles);
    grips.clearLayers();
    handles.forEach(([east, north], handle) => {
      const icon = L.divIcon({ className: handle ? "tdr-handle" : "tdr-handle tdr-handle-whole", iconSize: [12, 12] });
      const grip = L.marker([north, east], { icon, draggable: true, keyboard: false }).addTo(grips);
      grip.on("dragend", () => {
        shownHandles = null; // it goes back if the page refuses the change
        tdr.send({ do: "reshape", handle, point: tdr.eastNorth(grip.getLatLng()) });
      });
    });
  };
})(window.tdr);
