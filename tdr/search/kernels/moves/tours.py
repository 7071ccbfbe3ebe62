"""Moves that cut routes between stops and join them otherwise: too large a change for insertions to find.

Sorties within a piece go with it. Those that are away at a cut are lifted.
"""

from tdr.search.kernels.draws import any_customer, near_customer, uniform
from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import LAUNCH, NONE, RECOVER, STALE, Search
from tdr.search.kernels.legs import drive_min
from tdr.search.kernels.links import (
    edit,
    event_of,
    first_at_stop,
    last_at_stop,
    link,
    reverse_flight,
    start_of,
    touch_truck,
    type_at,
    typical_type,
)
from tdr.search.kernels.timing import time_route
from tdr.search.kernels.trial import lift

LOOKS = 12  # random cuts that are looked at for one that does not lengthen the drive by much
LONGEST_PIECE = 30  # stops
DRONE_TOLERANCE = 1.5  # typical legs


@kernel
def _cut_near(s: Search, customer: int, after: bool) -> int:
    """The event before the leg that follows, or precedes, the customer's stop. NONE if there is no such leg."""
    event = event_of(s, customer)
    truck = s.nodes[event].truck
    if truck == NONE:
        return NONE
    if s.trucks[truck].passes == STALE:
        time_route(s, truck)
    cut = last_at_stop(s, event) if after else s.nodes[first_at_stop(s, event)].prev
    return NONE if cut == NONE or s.nodes[cut].next == NONE else cut


@kernel
def _drive(s: Search, event: int, other: int) -> float:
    return drive_min(s, type_at(s, event), s.nodes[event].place, s.nodes[other].place)


@kernel
def _tolerated_min(s: Search) -> float:
    """Draws how much a cut may lengthen the drive. With drones, a longer drive can be part of a shorter day."""
    return s.rules.spacing_min * (DRONE_TOLERANCE * (typical_type(s).drones > 0) + 3 * s.state.temperature) * uniform(s)


@kernel
def _note_crossing(s: Search, cut: int, found: int) -> int:
    """Adds the sorties that are away at a cut to the list in `scratch`, and returns its new length."""
    rank, unseen = s.nodes[cut].rank, s.nodes[cut].away
    while unseen:
        node = s.nodes[cut]
        if node.kind == LAUNCH and s.nodes[node.mate].rank > rank:
            s.scratch[found].at = node.sortie
            found += 1
            unseen -= 1
        cut = node.prev
    return found


@kernel
def _paste(s: Search, after: int, first: int, last: int, backwards: bool) -> int:
    """Links a piece on after an event, and returns its new last event. Sorties with one end in it are then lifted."""
    truck, at = s.nodes[after].truck, last if backwards else first
    while True:
        node = edit(s, at)
        following = node.prev if backwards else node.next
        node.truck = truck
        link(s, after, at)
        if at == (first if backwards else last):
            return at
        after, at = at, following


@kernel
def _turn_sorties_round(s: Search, first: int, last: int) -> None:
    """Swaps each launch with its recovery in a piece that was pasted backwards, and turns the flight round."""
    at, beyond = first, s.nodes[last].next
    s.state.mark += 1
    while at != beyond:
        node = s.nodes[at]
        if node.kind == RECOVER:
            node.seen = s.state.mark
        elif node.kind == LAUNCH and s.nodes[node.mate].seen == s.state.mark:
            recover = s.nodes[node.mate]
            before_recover, before_launch = recover.prev, node.prev
            after_recover, after_launch = recover.next, node.next
            node.place, recover.place = recover.place, node.place
            link(s, before_recover, at)
            if after_recover == at:
                link(s, at, node.mate)
            else:
                link(s, at, after_recover)
                link(s, before_launch, node.mate)
            link(s, node.mate, after_launch)
            reverse_flight(s, node.sortie, node.cargo, recover.cargo)
            at = node.mate
        at = s.nodes[at].next


@kernel
def _lift_noted(s: Search, found: int) -> None:
    for index in range(found):
        lift(s, s.scratch[index].at)


@kernel
def exchange_legs(s: Search, seed: int) -> None:
    """2-opt: on one route, the part between two cuts is turned round; two routes swap their ends."""
    for _ in range(LOOKS):
        side = uniform(s) < 0.5
        other = near_customer(s, seed, s.rules.neighbours)
        one, two = _cut_near(s, seed, side), _cut_near(s, other, side)
        if one != NONE and two != NONE and s.nodes[one].truck != s.nodes[two].truck:
            two = _cut_near(s, other, not side)
        elif one != NONE and uniform(s) < 0.1:  # the depot is in nobody's list of neighbours
            start = start_of(s, s.nodes[one].truck)
            two = last_at_stop(s, start) if side else s.nodes[first_at_stop(s, start + 1)].prev
        seed = any_customer(s)
        if one == NONE or two == NONE or one == two:
            continue
        if s.nodes[one].rank > s.nodes[two].rank:
            one, two = two, one
        past_one, past_two = s.nodes[one].next, s.nodes[two].next
        limit_min = s.nodes[one].next_leg + s.nodes[two].next_leg + _tolerated_min(s)
        if s.nodes[one].truck != s.nodes[two].truck:
            if _drive(s, one, past_two) + _drive(s, two, past_one) <= limit_min:
                _swap_ends(s, one, two)
                return
        elif s.nodes[two].stop - s.nodes[one].stop > 1 and (
            _drive(s, one, two) + _drive(s, past_one, past_two) <= limit_min
        ):
            found = _note_crossing(s, two, _note_crossing(s, one, 0))
            link(s, _paste(s, one, past_one, two, True), past_two)
            _turn_sorties_round(s, s.nodes[one].next, s.nodes[past_two].prev)
            touch_truck(s, s.nodes[one].truck)
            _lift_noted(s, found)
            return


@kernel
def _swap_ends(s: Search, one: int, two: int) -> None:
    found = _note_crossing(s, two, _note_crossing(s, one, 0))
    end_one, end_two = start_of(s, s.nodes[one].truck) + 1, start_of(s, s.nodes[two].truck) + 1
    first_one, last_one = s.nodes[one].next, s.nodes[end_one].prev
    first_two, last_two = s.nodes[two].next, s.nodes[end_two].prev
    link(s, one if first_two == end_two else _paste(s, one, first_two, last_two, False), end_one)
    link(s, two if first_one == end_one else _paste(s, two, first_one, last_one, False), end_two)
    touch_truck(s, s.nodes[one].truck)
    touch_truck(s, s.nodes[two].truck)
    _lift_noted(s, found)


@kernel
def move_piece(s: Search, seed: int) -> None:
    """Or-opt: a run of stops goes to another leg, either way round. Each new leg but one joins near neighbours."""
    for _ in range(LOOKS):
        before = _cut_near(s, seed, False)
        other = near_customer(s, seed, s.rules.neighbours)
        backwards = uniform(s) < 0.5
        target = _cut_near(s, other, not backwards)
        seed = any_customer(s)
        if before == NONE or target == NONE or target == before:
            continue
        first, past_target = s.nodes[before].next, s.nodes[target].next
        limit_min = s.nodes[before].next_leg + s.nodes[target].next_leg + _tolerated_min(s)
        limit_min -= _drive(s, first, past_target) if backwards else _drive(s, target, first)
        last = last_at_stop(s, first)
        for stops in range(LONGEST_PIECE):
            beyond = s.nodes[last].next
            if beyond == NONE or last == target:
                break
            new_min = _drive(s, before, beyond) + (
                _drive(s, target, last) if backwards else _drive(s, last, past_target)
            )
            if stops and new_min <= limit_min + s.nodes[last].next_leg:
                found = _note_crossing(s, target, _note_crossing(s, last, _note_crossing(s, before, 0)))
                touch_truck(s, s.nodes[before].truck)
                touch_truck(s, s.nodes[target].truck)
                link(s, _paste(s, target, first, last, backwards), past_target)
                link(s, before, beyond)
                if backwards:
                    _turn_sorties_round(s, s.nodes[target].next, s.nodes[past_target].prev)
                _lift_noted(s, found)
                return
            last = last_at_stop(s, beyond)
