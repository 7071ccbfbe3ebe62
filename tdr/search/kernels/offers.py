"""Which positions are worth pricing for a customer or a sortie: those near it, and those that this trial has freed."""

import math
from typing import Any

from tdr.search.kernels.draws import neighbour
from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import ANYHOW, FLY, JOIN, NONE, OPEN, RIDE, SLACK, TABLE, Search
from tdr.search.kernels.links import event_of, first_at_stop, last_at_stop, may_carry, start_of
from tdr.search.kernels.pricing import price_join, price_launch, price_ride
from tdr.search.kernels.sortie_figures import summarise
from tdr.search.kernels.timing import make_priceable
from tdr.search.kernels.value import least_price_of_work, slope

SHORT_ROUTE = 32  # stops: up to here, pricing every leg is as quick as choosing some
NEAR_STOPS = 10  # on a longer route, the legs next to this many neighbours are priced
NEAR_CUSTOMERS = 24  # whose trucks and sorties are near, up to so many of each:
NEAR_TRUCKS, NEAR_SORTIES = 4, 10


@kernel
def find_offer(s: Search, customer: int, sortie: int, wish: int, everywhere: bool) -> bool:
    """Finds the best position for a loose customer or, if `sortie` is not NONE, for the lifted sortie it starts."""
    rules, state, place = s.rules, s.state, s.places[customer]
    state.way, state.score, state.nearby = NONE, math.inf, 0
    joins = sortie == NONE and place.may_fly != 0 and rules.max_parcels > 1 and wish in (ANYHOW, FLY, JOIN)
    state.visit += 1
    if rules.trucks == 1 or everywhere:
        for truck in range(rules.trucks):
            if s.trucks[truck].used:
                _add_truck(s, truck)
    if joins or rules.trucks > 1:
        _look_around(s, customer, joins, NONE if everywhere else state.home)
    if state.home == NONE or everywhere:
        _add_spare_truck(s)
    else:
        _add_truck(s, state.home)
    if sortie == NONE and place.may_ride and wish in (ANYHOW, RIDE):
        for index in range(state.nearby):
            _price_legs(s, customer, s.nearby[index].at, everywhere)
    if sortie != NONE or (place.may_fly and wish in (ANYHOW, FLY, OPEN)):
        summary = s.sorties[rules.customers if sortie == NONE else sortie]
        s.sorties[rules.customers].type = NONE  # the spare slot holds nothing yet
        for index in range(state.nearby):
            truck = s.nearby[index].at
            if summary.type != s.trucks[truck].type:
                summarise(s, summary, customer, s.trucks[truck].type)
            if state.limit < math.inf or summary.overload_kg == 0:  # a first plan is legal
                price_launch(s, summary, truck)
    return state.way != NONE


@kernel
def _add_truck(s: Search, truck: int) -> None:
    if s.trucks[truck].seen != s.state.visit:
        s.trucks[truck].seen = s.state.visit
        s.nearby[s.state.nearby].at = truck
        s.state.nearby += 1


@kernel
def _add_spare_truck(s: Search) -> None:
    if s.state.nearby < s.rules.trucks:
        for truck in range(s.rules.trucks):
            if not (s.trucks[truck].used or s.trucks[truck].closed):
                _add_truck(s, truck)
                return


@kernel
def _look_around(s: Search, customer: int, joins: bool, home: int) -> None:
    """Lists the trucks nearby, and prices joining the sorties nearby."""
    state = s.state
    sorties = 0
    for rank in range(1, min(s.rules.neighbours, NEAR_CUSTOMERS)):
        other = neighbour(s, customer, rank)
        sortie = s.nodes[other].sortie
        if sortie != NONE and s.sorties[sortie].seen == state.visit:
            continue
        truck = s.nodes[event_of(s, other)].truck
        if home != NONE and truck != home:
            continue
        if truck != NONE and state.nearby < NEAR_TRUCKS:
            _add_truck(s, truck)
        elif truck != NONE and not joins:
            break
        if sortie != NONE:
            s.sorties[sortie].seen = state.visit
            sorties += 1
            if joins:
                price_join(s, customer, sortie)
            if sorties >= NEAR_SORTIES:
                break
    for index in range(state.edited_sorties if joins else 0):
        sortie = s.edited_sorties[index].at
        if s.sorties[sortie].seen != state.visit:
            price_join(s, customer, sortie)
    for index in range(state.edited_trucks):
        if s.trucks[s.edited_trucks[index].at].used:
            _add_truck(s, s.edited_trucks[index].at)


@kernel
def _price_legs(s: Search, customer: int, at_truck: int, everywhere: bool) -> None:
    truck, truck_type, start = s.trucks[at_truck], s.types[s.trucks[at_truck].type], start_of(s, at_truck)
    if truck.delivery_kg + s.nodes[customer].delivery_kg > truck_type.capacity_kg + SLACK:
        return
    if not may_carry(s, at_truck, customer):
        return
    if customer == s.state.must_move and s.kept_nodes[customer].truck == at_truck:
        return
    # Where a detour can be a short cut, this floor does not hold.
    if s.rules.geometry != TABLE and least_price_of_work(s, truck, s.nodes[customer].work_min) >= s.state.score:
        return
    make_priceable(s, at_truck)
    found, per_min = 0, slope(s, truck)
    if truck.stops > SHORT_ROUTE and not everywhere:
        s.state.mark += 1
        for rank in range(1, s.rules.neighbours):
            event = event_of(s, neighbour(s, customer, rank))
            if s.nodes[event].truck == at_truck:
                _price_leg_once(s, truck_type, customer, s.nodes[first_at_stop(s, event)].prev, per_min)
                _price_leg_once(s, truck_type, customer, last_at_stop(s, event), per_min)
                found += 1
                if found == NEAR_STOPS:
                    break
    if found:
        _price_leg_once(s, truck_type, customer, last_at_stop(s, start), per_min)
        _price_leg_once(s, truck_type, customer, s.nodes[first_at_stop(s, start + 1)].prev, per_min)
        return
    at = start
    while at != start + 1:
        node = s.nodes[at]
        if node.place != s.nodes[node.next].place or node.place >= s.rules.first_site:  # a site can be visited twice
            price_ride(s, truck_type, customer, at, per_min)
        at = node.next


@kernel
def _price_leg_once(s: Search, truck_type: Any, customer: int, after: int, per_min: float) -> None:
    if after != NONE and s.nodes[after].next != NONE and s.nodes[after].seen != s.state.mark:
        s.nodes[after].seen = s.state.mark
        price_ride(s, truck_type, customer, after, per_min)
