"""Travel as data: how far and how long between places, and along which path."""

from tdr.travel.base import Floats, Travel, points_of
from tdr.travel.flat import FlatMap
from tdr.travel.straight import StraightTravel

__all__ = ["FlatMap", "Floats", "StraightTravel", "Travel", "points_of"]
