"""A plan in other programs' formats."""

from collections.abc import Callable, Mapping

from tdr.evaluate import Result
from tdr.files.exports.geojson import plan_geojson

# Each raises InputError for a plan that its format cannot hold.
EXPORTS: Mapping[str, Callable[[Result], bytes]] = {"geojson": plan_geojson}
