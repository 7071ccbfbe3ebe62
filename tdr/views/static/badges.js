// Keeps numbered badges off each other. One whose place is taken stands at the nearest free spot, on a leader line.
(function (tdr) {
  "use strict";

  const GAP_PX = 1.5;
  const RING_PX = 5; // between the rings of spots that are tried, and between the spots on one
  const DEPOT_CORNER = 1.3; // in radii

  const reach = (mark) => mark.getRadius() * (mark.item.shape === "depot" ? DEPOT_CORNER : 1) + GAP_PX;

  function* spotsAround(home) {
    yield home;
    for (let ring = 1; ; ring++) {
      for (let step = 0; step < 6 * ring; step++) {
        const angle = (Math.PI * step) / (3 * ring);
        yield home.add([ring * RING_PX * Math.cos(angle), -ring * RING_PX * Math.sin(angle)]).round();
      }
    }
  }

  // The first badges keep their places. Returns the leader lines.
  tdr.spreadBadges = function (map, badges) {
    const homes = badges.map((mark) => map.latLngToContainerPoint(mark.item.point));
    const frame = L.bounds([0, 0], map.getSize());
    const taken = [];
    const leaders = [];
    const take = (mark, spot) => {
      const px = reach(mark);
      const free = taken.every((other) => Math.hypot(other.x - spot.x, other.y - spot.y) >= other.px + px);
      return free && taken.push({ x: spot.x, y: spot.y, px });
    };
    // All that can stay are settled first, so that a badge which moves pushes no other away.
    const crowded = badges.map((mark, index) => [mark, homes[index]]).filter(([mark, home]) => !take(mark, home));
    for (const [mark, home] of crowded) {
      const inner = L.bounds(frame.min.add([reach(mark), reach(mark)]), frame.max.subtract([reach(mark), reach(mark)]));
      for (const spot of spotsAround(home)) {
        const frameIsFull = spot.distanceTo(home) > frame.max.x + frame.max.y;
        if (!(inner.contains(spot) || frameIsFull) || !take(mark, spot)) continue;
        mark.setLatLng(map.containerPointToLatLng(spot));
        leaders.push([mark.item.point, mark.getLatLng()]);
        break;
      }
    }
    return leaders;
  };
})(window.tdr);
