"""The price of serving one more customer by truck, or on a sortie that already flies. Nothing here changes the plan.

Each function makes an offer, and the state keeps the best.
"""

import math
from typing import Any

from tdr.search.kernels.draws import uniform
from tdr.search.kernels.jit import inlined, kernel
from tdr.search.kernels.layout import JOIN, NONE, RIDE, SLACK, Search
from tdr.search.kernels.legs import drive_min, fly_km
from tdr.search.kernels.links import launch_of, may_carry, type_at
from tdr.search.kernels.sortie import in_reach, overload_kg, summarise, timing_of
from tdr.search.kernels.timing import drones_can_wait, make_priceable
from tdr.search.kernels.value import price_of_timing


@kernel
def offer(s: Search, way: int, price: float, score: float, after: int, place: int) -> bool:
    """Keeps an offer if it is the best so far. Now and then it overlooks one, which varies the greedy choice."""
    state = s.state
    if score >= state.score or score <= state.floor or uniform(s) < state.blink:
        return False
    state.way, state.price, state.score, state.after, state.place = way, price, score, after, place
    return True


@kernel
def can_carry(s: Search, truck: Any, before: Any, after: Any, delivery_kg: float, pickup_kg: float) -> bool:
    """Whether the truck has room for a delivery until just past `before`, and a pickup from just past `after`."""
    peak_kg = max(before.before_kg + delivery_kg, after.after_kg + pickup_kg)
    return truck.delivery_kg + peak_kg <= s.types[truck.type].capacity_kg + SLACK


@kernel
def _price_of_link(
    s: Search, work_min: float, origin: Any, target: Any, gap_min: float, window: tuple[float, float, float]
) -> float:
    """Prices `work_min` more for the courier, where one event must start `gap_min` after another.

    `window` is the origin's new earliest and latest start, and the target's new earliest.
    """
    head_min = max(origin.head_min, window[0])
    reached_min = max(head_min + gap_min, window[2])
    if head_min > min(window[1], origin.late_min) + SLACK or reached_min > target.late_min + SLACK:
        return math.inf
    return price_of_timing(
        s,
        s.trucks[origin.truck],
        work_min,
        max(reached_min + target.tail_min, head_min + origin.tail_min),
        origin.lead_min + gap_min + target.tail_min,
        min(window[1], target.late_min - gap_min) - origin.lead_min,
    )


@inlined
def price_ride(s: Search, customer: int, after: int, per_min: float) -> None:
    """Offers a new stop on the leg after an event. The route must be priceable; `per_min` is its `slope`."""
    node, truck_type = s.nodes[after], type_at(s, after)
    following, truck = s.nodes[node.next], s.trucks[node.truck]
    there_min = drive_min(s, truck_type, node.place, customer)
    on_min = drive_min(s, truck_type, customer, following.place)
    detour_min = there_min + on_min - node.next_leg
    # Most legs fail this floor: the drive, and the work beyond what the leg's slack can absorb.
    work_min = detour_min + s.nodes[customer].work_min
    slack_min = truck.lead_min - node.lead_min - node.work_min - node.next_leg - following.tail_min
    floor = s.state.per_cost * truck_type.drive_cost_per_min * detour_min + s.state.work_bias * work_min
    if floor + per_min * max(work_min - slack_min, 0.0) < s.state.score:
        _price_stop(s, customer, after, there_min, on_min)


@kernel
def _price_stop(s: Search, customer: int, after: int, there_min: float, on_min: float) -> None:
    state, node, ours = s.state, s.nodes[after], s.nodes[customer]
    following, truck = s.nodes[node.next], s.trucks[node.truck]
    detour_min = there_min + on_min - node.next_leg
    price = state.per_cost * s.types[truck.type].drive_cost_per_min * detour_min
    bias = state.work_bias * (detour_min + ours.work_min)
    if price + bias >= state.score or not can_carry(s, truck, node, node, ours.delivery_kg, ours.pickup_kg):
        return
    if node.rank < truck.first_open:
        return
    there_min += node.work_min
    on_min += ours.work_min
    window = 0.0, ours.closes_min - there_min, ours.opens_min + on_min
    price += _price_of_link(s, detour_min + ours.work_min, node, following, there_min + on_min, window)
    if price + bias >= state.score or (node.away and state.clear_legs_only):
        return
    if drones_can_wait(s, after, detour_min + ours.work_min, 1 + (node.place == following.place), NONE):
        offer(s, RIDE, price, price + bias, after, customer)


@kernel
def price_join(s: Search, customer: int, at_sortie: int) -> None:
    """Offers the customer each position in a sortie."""
    rules, state, sortie, ours = s.rules, s.state, s.sorties[at_sortie], s.nodes[customer]
    launch, recover = s.nodes[launch_of(s, at_sortie)], s.nodes[launch_of(s, at_sortie) + 1]
    if sortie.count >= rules.max_parcels or launch.truck == NONE or state.clear_legs_only:
        return
    if sortie.sealed or not may_carry(s, launch.truck, customer):
        return
    if customer == state.must_move and s.kept_nodes[customer].sortie == at_sortie:
        return
    truck, truck_type = s.trucks[launch.truck], s.types[sortie.type]
    peak_kg = sortie.peak_kg + ours.delivery_kg + ours.pickup_kg
    if not rules.total_load:
        peak_kg = max(sortie.delivery_kg + ours.delivery_kg, sortie.pickup_kg + ours.pickup_kg, sortie.peak_kg)
    least_price = _price_of_load(s, sortie, peak_kg)
    if least_price >= state.score or truck.delivery_kg + ours.delivery_kg > truck_type.capacity_kg + SLACK:
        return
    make_priceable(s, launch.truck)
    if not can_carry(s, truck, s.nodes[launch.prev], recover, ours.delivery_kg, ours.pickup_kg):
        return
    per_min = state.per_cost * truck_type.fly_cost_per_min
    reach_km = truck_type.battery / sortie.out_battery if sortie.out_battery else math.inf
    spare_km = reach_km - (sortie.out_km + sortie.inner_km + sortie.back_km)
    longest_lag_min = truck_type.launch_min + truck_type.endurance_min
    after, following, origin, leg_km = NONE, sortie.first, launch.place, sortie.out_km
    before_kg, after_kg = sortie.delivery_kg, sortie.peak_kg
    while True:
        target = recover.place if following == NONE else following
        more_km = fly_km(s, origin, customer) + fly_km(s, customer, target) - leg_km
        more_min = more_km * truck_type.fly_min_per_km + truck_type.drop_min
        price, bias = per_min * more_min, state.flight_bias * more_min
        if price + bias + least_price < state.score:
            if not rules.total_load:
                peak_kg = max(before_kg + ours.delivery_kg, after_kg + ours.pickup_kg)
            price += _price_of_load(s, sortie, peak_kg)
            if price + bias >= state.score:
                pass
            elif truck_type.walk_flights:
                price += _price_by_walking(s, customer, at_sortie, after, following)
            elif more_km > spare_km + SLACK or launch.lag_min + more_min > longest_lag_min + SLACK:
                price = math.inf
            else:
                price += _price_of_link(s, 0.0, launch, recover, launch.lag_min + more_min, (0.0, math.inf, 0.0))
            offer(s, JOIN, price, price + bias, after, at_sortie)
        if following == NONE:
            return
        node = s.nodes[following]
        after, origin, following = following, following, node.next
        before_kg, after_kg = node.before_kg, node.after_kg
        leg_km = sortie.back_km if following == NONE else node.next_leg


@kernel
def _price_of_load(s: Search, sortie: Any, peak_kg: float) -> float:
    more_kg = overload_kg(s.types[sortie.type], peak_kg) - sortie.overload_kg
    if more_kg <= 0:
        return 0.0
    return math.inf if s.state.limit == math.inf else s.state.per_overload_kg * more_kg  # a first plan is legal


@kernel
def _price_by_walking(s: Search, customer: int, at_sortie: int, after: int, following: int) -> float:
    """Prices the timing of a sortie with one more customer, by linking it in for a moment, unrecorded."""
    sortie, longer, node = s.sorties[at_sortie], s.sorties[s.rules.sorties], s.nodes[customer]
    launch, recover = s.nodes[launch_of(s, at_sortie)], s.nodes[launch_of(s, at_sortie) + 1]
    node.prev, node.next = after, following
    _bridge(s, after, customer)
    _bridge(s, customer, following)
    summarise(s, longer, customer if after == NONE else sortie.first, sortie.type)
    _bridge(s, after, following)
    node.prev = node.next = NONE
    summarise(s, sortie, sortie.first, sortie.type)
    out_km, back_km = fly_km(s, launch.place, longer.first), fly_km(s, longer.last, recover.place)
    if not (longer.on_time and in_reach(s, longer, out_km, back_km)):
        return math.inf
    opens_min, closes_min, lag_min, back_min = timing_of(s, longer, out_km, back_km)
    return _price_of_link(s, 0.0, launch, recover, lag_min, (opens_min, closes_min, back_min))


@kernel
def _bridge(s: Search, customer: int, following: int) -> None:
    if customer != NONE:
        s.nodes[customer].next = following
    if following != NONE:
        s.nodes[following].prev = customer
