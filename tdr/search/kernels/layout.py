"""The search's tables.

A route is a linked list of the courier's *events*: START, then serves, launches and recoveries, then END. Each event
has a place, and a run of events at one place is a stop. A sortie is a launch, a recovery, and a linked list of
customers. A customer's node is an event while the truck serves it, and a link of a sortie while a drone does.

Places:  the customers, the depot as a route's start, the depot as its end, the sites.
Nodes:   the customers, START and END of each truck, LAUNCH and RECOVER of each sortie, the PARKs.
Times are minutes after the settings' start.
"""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
UNLOADED = -2  # the carrier of a parcel that is still at the depot
SLACK = 1e-7  # by this much a limit may be passed: well inside the tolerance of `evaluate`

SERVE, LAUNCH, RECOVER, START, END, PARK = range(6)  # a PARK offers a site to sorties, and lasts for one trial
PARKS = 2
PLANE, GLOBE, TABLE = range(3)  # where legs come from
ANYHOW, RIDE, JOIN, OPEN, FLY = range(5)  # how a customer is served. JOIN a sortie, OPEN one, or either: FLY
STALE, TIMED, PRICEABLE = range(3)  # which of a route's passes are up to date


def _record(whole: list[str], real: list[str]) -> np.dtype:
    return np.dtype([(name, np.int64) for name in whole] + [(name, np.float64) for name in real], align=True)


# ---- Read-only, and shared by all threads ----

RULES = _record(  # what holds for the whole problem
    [
        *("customers", "trucks", "places", "geometry"),
        *("first_site", "first_launch", "first_park"),  # where each kind starts
        *("neighbours", "near_sites"),  # the widths of those tables
        *("total_load", "same_stop"),
        "needed_trucks",  # so many of the first trucks stay in use, so that a pinned one keeps its number
        "typical_type",  # its figures steer the search where no route is concerned: the weights, and the mix of moves
    ],
    [
        *("radius_km", "max_parcels", "max_span", "max_launch_stops"),
        *("cost_weight", "time_weight"),  # 1 where the objective counts it, else 0
        "spacing_min",  # the typical drive between neighbours
    ],
)
TRUCK_TYPE = _record(  # a type of truck, with its drone. Kernels call it `drone` where they ask only about that
    ["drones", "on_grid", "walk_flights"],  # walk_flights: no formula prices a longer flight, as with windows
    [
        *("drive_min_per_km", "truck_cost", "wage_per_min", "drive_cost_per_min", "capacity_kg", "shift_min"),
        *("fly_min_per_km", "sortie_cost", "fly_cost_per_min", "payload_kg", "drop_min"),
        *("launch_min", "recover_min", "handling_min"),  # the last is the sum of the two
        *("range_km", "spare_km_per_kg", "battery", "endurance_min"),  # the last two without the reserve
        "hover_min",  # the longest from the start of a launch to the start of its recovery
    ],
)
PLACE = _record(
    [
        *("may_ride", "may_fly", "hosts"),  # hosts: drones may launch and land here
        "pinned",
        "lands_at",  # where this customer's sortie must be recovered, or NONE
        "in_turn",  # each route goes on reaching those of these places that it does, in the same order
        "carrier",  # during the day: the truck that has this customer's parcel, UNLOADED, or NONE if any may serve it
    ],
    ["x", "y", "z"],  # km
)
LEG = _record([], ["drive_min", "fly_km"])
NEAR = np.dtype([("place", np.int32)], align=True)

# ---- The plan being searched ----

NODE = _record(
    [
        *("next", "prev", "kind", "place"),
        "truck",  # NONE unless it is in a route
        "sortie",  # of a launch, a recovery or a flown customer
        "mate",  # a launch's recovery, and the reverse
        "cargo",  # a launch's first customer, and a recovery's last
        *("edited", "seen"),
        *("rank", "stop", "away"),  # events before it; stops before it; drones away after it
    ],
    [
        "next_leg",  # an event's minutes of driving to the next; a flown customer's km
        *("work_min", "opens_min", "closes_min", "delivery_kg", "pickup_kg"),
        "lag_min",  # the least from the start of a launch to the start of its recovery
        "head_min",  # its earliest start
        "lead_min",  # the least from the route's beginning to its start
        "busy_min",  # the same, if the courier never waited
        "tail_min",  # the least from its start to the route's end
        "late_min",  # its latest start
        "since_min",  # the least from the launch being priced to its start
        "net_kg",  # picked up less delivered, once it is done
        *("before_kg", "after_kg"),  # the peak load up to the leg that follows it, and from that leg on
    ],
)
SORTIE = _record(
    # type: whose drone these figures are for. sealed: it has been launched
    ["type", "count", "first", "last", "on_time", "edited", "flown", "seen", "sealed"],
    [
        *("delivery_kg", "pickup_kg", "peak_kg", "overload_kg"),
        *("inner_km", "inner_battery", "inner_min"),  # from reaching the first customer to leaving the last
        *("ready_min", "due_min"),  # the last is left no earlier; the first is reached no later
        *("out_battery", "back_battery"),  # per km
        *("out_km", "back_km", "cost"),
        *("launch_from_min", "recover_from_min"),  # the earliest starts, if it is sealed
    ],
)
TRUCK = _record(
    [
        *("type", "used", "closed", "passes", "edited", "seen", "stops", "launch_stops"),  # closed: another thread's
        *("departed", "grounded"),  # during the day, as are those below. So many of its drones cannot be launched
        "past",  # this many events after its START cannot change
        "bound_for",  # the place of the event after those, or NONE. It counts only if the truck has departed
        "first_open",  # the least rank of an event that new work may follow
    ],
    [
        *("end_min", "lead_min", "busy_min"),  # END's head_min, lead_min and busy_min
        *("latest_begin_min", "delivery_kg", "overload_kg", "cost"),
        "room_min",  # the least spare endurance of its hovering drones
        *("route_min", "time_value", "value"),
    ],
)
LINK = _record(["next", "place", "cargo", "outdated"], [])  # a node, as a stored plan has it
INDEX = _record(["at"], [])
WAITING = _record(["node", "wish"], ["key"])  # a customer or a sortie that is to be put back
CHOICE = _record(["after", "place"], ["km"])  # a stop to launch from: the event before it, and the flight out
MOST_CHOICES = 12
LONGEST_STRETCH = 24  # visits that `resplit` takes at once
STEP = _record(
    ["place", "origin", "flown"],  # a visit; the earlier one that it is best reached from, and who flies meanwhile
    ["price", "drive_min", "work_min", "back_km"],  # the first three from the stretch's start
)

STATE = _record(
    [
        *("random", "iterations", "mark", "visit"),  # the last two count up, so that nothing marked needs clearing
        *("overloaded", "parked", "pins", "home"),
        "must_move",  # a customer that may not go back to where it was, or NONE
        *("edited_nodes", "edited_sorties", "edited_trucks", "outdated"),  # the lengths of those lists
        *("waiting", "nearby", "troubled", "seeds"),  # likewise
        "closing",  # the run is about to end
        *("absent", "best_absent"),  # customers that the plan leaves out
        "spare",  # how many of the waiting customers this trial may leave out
        *("legal_trials", "squarings", "launch_choices", "clear_legs_only"),
        *("way", "after", "place", "recover_after", "recover_place"),  # the best offer so far
        *("priced", "underpriced", "overpriced"),  # insertions made; those that cost more, and less, than offered
    ],
    [
        *("value", "kept_value", "limit"),  # of the plan; before this trial; the most that this trial may reach
        *("best_cost", "best_min"),
        *("per_cost", "per_min", "per_ending", "per_reference_min", "per_overload_kg"),  # the weights of the value
        "wait_share",  # of the wage, that the courier's waiting is charged
        *("unit", "temperature", "strictness"),  # the value of a typical leg; two factors of it
        *("work_bias", "flight_bias", "opening_share", "blink"),  # this trial's random biases
        *("score", "price", "floor"),  # of the best offer: with those biases, and without; offers must score above this
    ],
)


class Search(NamedTuple):
    """One thread's tables. Each default is the type of that table's rows. `rules` and `state` have one row."""

    rules: Any = RULES
    types: Any = TRUCK_TYPE
    places: Any = PLACE
    legs: Any = LEG  # places x places, if the geometry is TABLE
    neighbours: Any = NEAR  # each customer's nearest customers
    near_sites: Any = NEAR  # each place's nearest sites
    state: Any = STATE
    nodes: Any = NODE
    sorties: Any = SORTIE  # a slot for each customer, and then a spare one for pricing
    trucks: Any = TRUCK
    kept_nodes: Any = NODE  # as they were before this trial
    kept_trucks: Any = TRUCK
    best: Any = LINK  # the best legal plan
    edited_nodes: Any = INDEX
    edited_sorties: Any = INDEX
    edited_trucks: Any = INDEX
    outdated: Any = INDEX  # nodes that have changed since the best plan
    nearby: Any = INDEX  # trucks worth pricing
    troubled: Any = INDEX  # customers that are absent, or whose sorties are overloaded
    seeds: Any = INDEX  # the customers that this thread works on
    homes: Any = INDEX  # by customer: the truck to try first in a first plan, or NONE
    marks: Any = INDEX  # by place
    scratch: Any = INDEX  # as long as `nodes`
    waiting: Any = WAITING
    choices: Any = CHOICE
    steps: Any = STEP


TABLES = Search()
