"""Where drones may not fly."""

from dataclasses import dataclass

from tdr.model.places import Point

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
