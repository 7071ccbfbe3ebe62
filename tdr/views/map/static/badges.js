// Keeps numbered badges off each other. One whose place is taken stands at the nearest free spot, on a leader line.
(function (tdr) {
  "use strict";

  const MARGIN_PX = 1.5; // for a badge's outline
  const RING_PX = 5; // between the rings of spots that are tried, and about that between the spots on one

  function* spotsAround(home) {
    for (let ring = 1; ; ring++) {
      for (let step = 0; step < 6 * ring; step++) {
        const angle = (Math.PI * step) / (3 * ring);
        yield home.add([ring * RING_PX * Math.cos(angle), -ring * RING_PX * Math.sin(angle)]).round();
      }
    }
  }

  // `marks` stand at their places, and the earlier of two stays there. `size` is that of the map's uncovered part.
  // Returns the leader lines. Its time grows with the square of the marks, so give it only those in view.
  tdr.spreadBadges = function (map, marks, size) {
    const taken = [];
    const take = ({ x, y }, px) =>
      taken.every((other) => (other.x - x) ** 2 + (other.y - y) ** 2 >= (other.px + px) ** 2) && taken.push({ x, y, px });
    const badges = marks.map((mark) => ({
      mark,
      home: map.latLngToContainerPoint(mark.item.point),
      px: mark.getRadius() * tdr.reachOf(mark.item.shape) + MARGIN_PX,
    }));
    // All that can stay are settled first, so that one which moves pushes no other away.
    const crowded = badges.filter(({ home, px }) => !take(home, px));
    for (const { mark, home, px } of crowded) {
      const frame = L.bounds([px, px], size.subtract([px, px]));
      for (const spot of spotsAround(home)) {
        const frameIsFull = spot.distanceTo(home) > size.x + size.y;
        if (!(frame.contains(spot) || frameIsFull) || !take(spot, px)) continue;
        mark.setLatLng(map.containerPointToLatLng(spot));
        break;
      }
    }
    return crowded.map(({ mark }) => [mark.item.point, mark.getLatLng()]);
  };
})(window.tdr);
