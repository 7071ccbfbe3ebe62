"""Whether a trial has kept the planner's pins and, during the day, all that has started."""

from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import LAUNCH, NONE, RECOVER, SERVE, Search
from tdr.search.kernels.links import launch_of, may_carry, start_of


@kernel
def keeps_pins(s: Search) -> bool:
    for index in range(s.state.edited_nodes):
        at = s.edited_nodes[index].at
        node, kept = s.nodes[at], s.kept_nodes[at]
        if node.kind == SERVE and s.places[at].pinned and (node.sortie != kept.sortie or node.truck != kept.truck):
            return False
        if (node.kind == LAUNCH or node.kind == RECOVER) and not _sortie_keeps_pins(s, launch_of(s, node.sortie)):
            return False
    for index in range(s.state.edited_trucks):
        truck = s.edited_trucks[index].at
        if truck < s.rules.needed_trucks and s.kept_trucks[truck].used and not s.trucks[truck].used:
            return False
        if not (_keeps_turns(s, truck) and _keeps_past(s, truck)):
            return False
    return True


@kernel
def _sortie_keeps_pins(s: Search, launch: int) -> bool:
    same_truck, customer = s.nodes[launch].truck == s.kept_nodes[launch].truck, s.nodes[launch].cargo
    sealed = s.sorties[s.nodes[launch].sortie].sealed
    if sealed and customer != s.kept_nodes[launch].cargo:
        return False
    while customer != NONE:
        place = s.places[customer]
        if sealed and s.nodes[customer].next != s.kept_nodes[customer].next:
            return False
        if not may_carry(s, s.nodes[launch].truck, customer):
            return False
        lands_right = place.lands_at == NONE or place.lands_at == s.nodes[launch + 1].place
        if place.pinned and not (same_truck and lands_right):
            return False
        customer = s.nodes[customer].next
    return True


@kernel
def _keeps_past(s: Search, at_truck: int) -> bool:
    truck, at = s.trucks[at_truck], start_of(s, at_truck)
    for _ in range(truck.past):
        if s.nodes[at].next != s.kept_nodes[at].next:
            return False
        at = s.nodes[at].next
        if s.nodes[at].place != s.kept_nodes[at].place:
            return False
    return not truck.departed or truck.bound_for == NONE or s.nodes[s.nodes[at].next].place == truck.bound_for


@kernel
def _keeps_turns(s: Search, truck: int) -> bool:
    """Whether a route reaches its pinned stops in the same order, and its truck has the parcels that it serves."""
    at, kept, reached = start_of(s, truck), _next_turn(s, start_of(s, truck), NONE), NONE
    while at != NONE:
        place = s.nodes[at].place
        if s.nodes[at].kind == SERVE and not may_carry(s, truck, at):
            return False
        if s.places[place].in_turn and place != reached:
            if kept == NONE or s.kept_nodes[kept].place != place:
                return False
            kept, reached = _next_turn(s, kept, place), place
        at = s.nodes[at].next
    return kept == NONE


@kernel
def _next_turn(s: Search, at: int, reached: int) -> int:
    """Finds the next event at a pinned stop other than `reached`, in the route as it was before the trial."""
    while at != NONE and (s.kept_nodes[at].place == reached or not s.places[s.kept_nodes[at].place].in_turn):
        at = s.kept_nodes[at].next
    return at
