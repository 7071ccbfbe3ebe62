"""What is planned and what a plan is: immutable values, with no behaviour beyond validation."""

from tdr.model.clock import format_clock, parse_clock
from tdr.model.errors import Fault, InputError
from tdr.model.fleet import Truck, TruckType
from tdr.model.objective import OBJECTIVES, Objective, objective_value, rank
from tdr.model.pins import Pins
from tdr.model.places import Place, Places, Point
from tdr.model.plan import Action, Plan, Revision, Route, Sortie, Stop
from tdr.model.settings import PAPER_RULES, Settings
from tdr.model.zones import Zone

TOLERANCE = 1e-6  # by this much a plan may pass a limit, in the limit's own unit

__all__ = [
    "OBJECTIVES",
    "PAPER_RULES",
    "TOLERANCE",
    "Action",
    "Fault",
    "InputError",
    "Objective",
    "Pins",
    "Place",
    "Places",
    "Plan",
    "Point",
    "Revision",
    "Route",
    "Settings",
    "Sortie",
    "Stop",
    "Truck",
    "TruckType",
    "Zone",
    "format_clock",
    "objective_value",
    "parse_clock",
    "rank",
]
