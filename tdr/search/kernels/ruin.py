"""Moves that take customers and sorties out, around a seed customer.

Strings follow Christiaens and Vanden Berghe's SISR. Here a sortie is a tour too, and a long route may lose several.
"""

from tdr.search.kernels.chance import below, near_customer, neighbour, uniform
from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import ANYHOW, NONE, OPEN, SERVE, Search
from tdr.search.kernels.links import (
    chain,
    edit,
    event_of,
    ground,
    is_loose,
    launch_of,
    reverse_flight,
    touch_sortie,
)
from tdr.search.kernels.recreate import dissolve
from tdr.search.kernels.stops import take_out
from tdr.search.kernels.trial import lift, set_aside


@kernel
def remove_strings(s: Search, seed: int, count: int) -> None:
    """About `count` customers, in strings from the tours that pass near the seed."""
    state = s.state
    longest = 1 + below(s, int(state.k8))
    state.visit += 1
    goal = state.waiting + count
    for rank in range(s.rules.neighbours):
        if state.waiting >= goal:
            return
        customer = neighbour(s, seed, rank)
        node = s.nodes[customer]
        if is_loose(s, customer):
            if not node.edited and state.spare < 3:
                call_absent(s, customer)
            continue
        tour_seen = s.trucks[node.truck].seen if node.sortie == NONE else s.sorties[node.sortie].seen
        if tour_seen == state.visit and uniform(s) > state.k9:
            continue
        if node.sortie == NONE:
            s.trucks[node.truck].seen = state.visit if s.rules.trucks > 1 else 0
        else:
            s.sorties[node.sortie].seen = state.visit
        _remove_string(s, customer, 1 + below(s, longest), goal)


@kernel
def call_absent(s: Search, customer: int) -> None:
    """Gives a customer that the plan leaves out another chance."""
    place = s.places[customer]
    if place.may_ride or place.may_fly:
        edit(s, customer)
        set_aside(s, customer, ANYHOW)
        s.state.spare += 1


@kernel
def _step(s: Search, customer: int, forwards: bool) -> int:
    """The next customer that the same vehicle serves."""
    at = s.nodes[customer].next if forwards else s.nodes[customer].prev
    while at != NONE and s.nodes[at].kind != SERVE:
        at = s.nodes[at].next if forwards else s.nodes[at].prev
    return at


@kernel
def _remove_string(s: Search, customer: int, length: int, goal: int) -> None:
    """A string through the customer. Half the time, a part in its middle is spared."""
    spared = 1 + below(s, 3) if length > 1 and uniform(s) < s.state.k10 else 0
    spared_from = 1 + below(s, length - 1)
    for _ in range(below(s, length + spared)):
        earlier = _step(s, customer, False)
        if earlier != NONE:
            customer = earlier
    for index in range(length + spared):
        following = _step(s, customer, True)
        if not (spared_from <= index < spared_from + spared or s.places[customer].pinned):
            take_out(s, customer)
        if following == NONE or s.state.waiting > goal + 4:
            return
        customer = following


@kernel
def dissolve_sortie(s: Search, seed: int) -> None:
    """Its customers go to other sorties or the truck: the plan may need one sortie fewer."""
    if s.nodes[seed].sortie != NONE:
        dissolve(s, s.nodes[seed].sortie)


@kernel
def open_sortie(s: Search, seed: int) -> None:
    """Makes the seed start a new sortie, which no customer alone would pay for, and frees truck customers to fill it."""
    if is_loose(s, seed) or not s.places[seed].may_fly or s.places[seed].pinned:
        return
    take_out(s, seed)
    s.waiting[s.state.waiting - 1].wish = OPEN
    wanted = below(s, 1 + int(min(s.rules.max_parcels - 1, s.state.k11)))
    for rank in range(1, s.rules.neighbours):
        other = neighbour(s, seed, rank)
        if wanted and s.nodes[other].truck != NONE and s.places[other].may_fly and uniform(s) < 0.7:
            take_out(s, other)
            wanted -= 1


@kernel
def relaunch(s: Search, seed: int) -> None:
    """Lifts a sortie or three, which may then be flown the other way round, or from another of their customers."""
    for again in range(1 + below(s, 3)):
        customer = near_customer(s, seed, s.rules.neighbours) if again else seed
        sortie = s.nodes[customer].sortie
        if sortie == NONE or s.nodes[event_of(s, customer)].truck == NONE:
            continue
        launch, recover = s.nodes[launch_of(s, sortie)], s.nodes[launch_of(s, sortie) + 1]
        if launch.cargo != customer and uniform(s) < 0.3:
            first, last, before = launch.cargo, recover.cargo, s.nodes[customer].prev
            chain(s, sortie, last, first)
            chain(s, sortie, NONE, customer)
            chain(s, sortie, before, NONE)
            touch_sortie(s, sortie)
        if uniform(s) < 0.4:
            reverse_flight(s, sortie, launch.cargo, recover.cargo)
        lift(s, sortie)


@kernel
def cross_flights(s: Search, seed: int) -> None:
    """Makes a neighbour follow the seed: by turning part of their sortie round, or by swapping two sorties' ends."""
    other = near_customer(s, seed, 12)
    ours, theirs = s.nodes[seed].sortie, s.nodes[other].sortie
    if ours == NONE or theirs == NONE or s.nodes[seed].next == other or seed == other:
        return
    if ours == theirs:
        at = seed
        while at != NONE and at != other:
            at = s.nodes[at].next
        if at == other:
            reverse_flight(s, ours, s.nodes[seed].next, other)
        else:
            reverse_flight(s, ours, other, s.nodes[seed].prev)
        return
    if uniform(s) < 0.5:
        reverse_flight(s, theirs, s.nodes[launch_of(s, theirs)].cargo, s.nodes[launch_of(s, theirs) + 1].cargo)
    our_end, their_last = s.nodes[seed].next, s.nodes[other].prev
    if our_end == NONE and their_last == NONE:
        ground(s, theirs)
    _graft(s, ours, seed, other)
    _graft(s, theirs, their_last, our_end)
    if uniform(s) < 0.7:
        lift(s, ours)
        lift(s, theirs)


@kernel
def _graft(s: Search, sortie: int, after: int, customer: int) -> None:
    """Ends a sortie with the chain of customers that starts at this one."""
    while True:
        chain(s, sortie, after, customer)
        if customer == NONE:
            break
        s.nodes[customer].sortie = sortie
        after, customer = customer, s.nodes[customer].next
    touch_sortie(s, sortie)
