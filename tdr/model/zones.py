"""Where drones may not fly."""

from dataclasses import dataclass

from tdr.language import phrase
from tdr.model.errors import InputError
from tdr.model.places import LARGEST_VALUE, Point

Ring = tuple[Point, ...]  # not closed: its first corner is not repeated


@dataclass(frozen=True)
class Zone:
    """A polygon or a circle, in the coordinates of its table."""

    name: str
    rings: tuple[Ring, ...] = ()  # the outline, and then any holes
    centre: Point | None = None  # of a circle, which has no rings
    radius_km: float = 0.0
    on: bool = True  # the planner's switch
    floor_m: float = 0.0  # above the ground: below this, the zone certainly does not apply
    remarks: tuple[str, ...] = ()  # how its file was read

    def __post_init__(self) -> None:
        if fault := self._fault():
            raise self.refusal(fault)

    @property
    def points(self) -> Ring:
        """Its centre, or all its corners."""
        return (self.centre,) if self.centre is not None else tuple(point for ring in self.rings for point in ring)

    def refusal(self, message: str) -> InputError:
        return InputError(phrase('No-fly zone "{name}": {message}', name=self.name, message=message))

    def _fault(self) -> str | None:
        if bool(self.rings) == (self.centre is not None):
            return phrase("Give it either an outline, or a centre and a radius.")
        if any(len(ring) < 3 for ring in self.rings):
            return phrase("An outline needs at least three corners. Add more.")
        if not all(len(p) == 2 and abs(p[0]) <= LARGEST_VALUE and abs(p[1]) <= LARGEST_VALUE for p in self.points):
            return phrase("One of its coordinates is impossible. Correct it.")
        if self.centre is not None and not 0 < self.radius_km <= LARGEST_VALUE:
            return phrase("Its radius is impossible. Give it a radius above 0.")
        if not 0 <= self.floor_m <= LARGEST_VALUE:
            return phrase("Its floor is impossible. Give it a height of 0 m or more.")
        return None
