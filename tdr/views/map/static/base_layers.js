// What lies under a scene: a street map or squared paper, and the roads of a file.
(function (tdr) {
  "use strict";

  const ROAD_WEIGHTS = [3, 2, 1.3]; // by rank
  const ROAD_INK = "#8a97a8";

  let streets, roads, notice;
  let shownStreets = "null";
  let shownRoads = null;

  // Tiles in GCJ-02 are moved under the map, by the shift that is known nearest to its middle.
  // Leaflet has no public way to offset a layer, so this overrides the two places where it asks where the map is.
  const ShiftedTiles = L.TileLayer.extend({
    shifted({ lat, lng }) {
      const apart = ([north, east]) => Math.hypot(north - lat, east - lng);
      const [, , north, east] = this.options.shifts.reduce((best, each) => (apart(each) < apart(best) ? each : best));
      return L.latLng(lat + north, lng + east);
    },
    _setZoomTransform(level, centre, zoom) {
      L.TileLayer.prototype._setZoomTransform.call(this, level, this.shifted(centre), zoom);
    },
    _getTiledPixelBounds(centre) {
      return L.TileLayer.prototype._getTiledPixelBounds.call(this, this.shifted(centre));
    },
    _onMoveEnd() {
      if (this._map && !this._map._animatingZoom) this._setZoomTransforms(this._map.getCenter(), this._map.getZoom());
      L.TileLayer.prototype._onMoveEnd.call(this);
    },
  });

  tdr.setUpBaseLayers = function (map, geographic, failureText) {
    streets = L.layerGroup().addTo(map);
    roads = L.layerGroup().addTo(map);
    map.createPane("roads").style.zIndex = 250; // over the tiles
    map.attributionControl?.setPrefix(false);
    notice = Object.assign(tdr.element("div", "tdr-notice", null, failureText), { hidden: true });
    if (failureText) Object.assign(L.control({ position: "bottomright" }), { onAdd: () => notice }).addTo(map);
    if (!geographic) addGrid(map);
  };

  tdr.showBaseLayers = function (tiles, network) {
    if (JSON.stringify(tiles) !== shownStreets) showStreets(tiles);
    shownStreets = JSON.stringify(tiles);
    if (network?.stamp === shownRoads?.stamp) return;
    shownRoads = network && { stamp: network.stamp };
    roads.clearLayers();
    if (!network) return;
    const renderer = L.canvas({ pane: "roads" }).addTo(roads);
    network.ranks.forEach((lines, rank) => {
      const style = { color: ROAD_INK, opacity: 0.65, weight: ROAD_WEIGHTS[rank], attribution: network.credit };
      if (lines.length) L.polyline(lines, { ...style, renderer, interactive: false }).addTo(roads);
    });
  };

  function showStreets(tiles) {
    streets.clearLayers();
    notice.hidden = true;
    if (!tiles) return;
    const { urls, subdomains, credit, closestZoom, shifts } = tiles;
    const Tiles = shifts.length ? ShiftedTiles : L.TileLayer;
    for (const url of urls) {
      const options = { subdomains, shifts, attribution: credit, maxNativeZoom: closestZoom, maxZoom: 19 };
      // OpenStreetMap refuses requests that do not say which site they are for.
      const layer = new Tiles(url, { ...options, className: "tdr-streets", referrerPolicy: "strict-origin" });
      layer.on({ loading: () => (notice.hidden = true), tileerror: () => (notice.hidden = !streets.hasLayer(layer)) });
      layer.addTo(streets);
    }
  }

  // Squared paper for a plane, with lines at round numbers of km.
  function addGrid(map) {
    const renderer = L.svg({ pane: "tilePane" });
    const grid = L.polyline([], { renderer, color: "#8a97a8", opacity: 0.18, weight: 1, interactive: false }).addTo(map);
    map.on("moveend", () => {
      const leastKm = 40 / map.options.crs.scale(map.getZoom());
      const power = 10 ** Math.floor(Math.log10(leastKm));
      const stepKm = power * [1, 2, 5, 10].find((times) => times * power >= leastKm);
      const view = map.getBounds().pad(0.2);
      const [south, west, north, east] = [view.getSouth(), view.getWest(), view.getNorth(), view.getEast()];
      const lines = [];
      for (let x = stepKm * Math.ceil(west / stepKm); x < east; x += stepKm) lines.push([[south, x], [north, x]]);
      for (let y = stepKm * Math.ceil(south / stepKm); y < north; y += stepKm) lines.push([[y, west], [y, east]]);
      grid.setLatLngs(lines);
    });
  }
})(window.tdr);
