"""The main loop: disturb the plan, put it together again, and keep the result by the rule of simulated annealing."""

import math

from tdr.search.kernels.chance import any_customer, below, uniform
from tdr.search.kernels.flights import cross_flights, relaunch, trade_strings
from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import NONE, Search
from tdr.search.kernels.links import is_loose
from tdr.search.kernels.recreate import lean, recreate, sort_waiting
from tdr.search.kernels.ruin import call_absent, dissolve_sortie, open_sortie, remove_strings
from tdr.search.kernels.stops import change_turn, move_drone_work, offer_sites
from tdr.search.kernels.tours import exchange_legs, move_piece
from tdr.search.kernels.trial import keep, keeps_pins, settle, undo
from tdr.search.kernels.value import reweigh

PERIOD = 128  # trials between two adjustments of the weights
REPAIRS = 3


@kernel
def anneal(s: Search, trials: int, temperature: float) -> None:
    """The temperature is in typical legs."""
    state = s.state
    state.temperature = temperature
    for _ in range(trials):
        if state.iterations % int(state.k46) == 0:
            _adapt(s)
        state.iterations += 1
        state.limit = state.value - state.temperature * state.unit * math.log(uniform(s))
        state.spare = state.parked = 0
        lean(s)
        _disturb(s)
        if state.edited_nodes and settle(s, REPAIRS):
            sort_waiting(s, s.rules.drones > 0 and uniform(s) < state.k16)
            if recreate(s) and (not state.pins or keeps_pins(s)):
                state.absent -= state.spare
                keep(s)
        undo(s)
        state.legal_trials += not state.overloaded


@kernel
def _adapt(s: Search) -> None:
    """Overloading a drone gets ever dearer until the plan is legal, and then cheap again."""
    state = s.state
    too_strict = state.strictness > state.k18
    if state.closing:
        state.strictness = min(state.strictness * 1.2, 1e5)
    elif state.legal_trials and too_strict:
        state.strictness = state.k17 * (1 + uniform(s))
    else:
        state.strictness = min(state.strictness * (1 + state.k32 / max(state.seeds, 1) ** state.k43), 1e5)
    state.legal_trials = state.missing = 0
    reweigh(s)
    mending = too_strict and state.overloaded
    for index in range(state.seeds if mending or state.absent > s.rules.customers - state.seeds else 0):
        customer = s.seeds[index].at
        sortie, place = s.nodes[customer].sortie, s.places[customer]
        absent = is_loose(s, customer) and place.may_ride + place.may_fly > 0
        if absent or (mending and sortie != NONE and s.sorties[sortie].overload_kg > 0):
            s.missing[state.missing].at = customer
            state.missing += 1


@kernel
def _disturb(s: Search) -> None:
    state, rules = s.state, s.rules
    seed = any_customer(s)
    count = 1 + int(uniform(s) ** state.k33 * state.k19)
    if state.missing and uniform(s) < 0.3:
        seed = s.missing[below(s, state.missing)].at
        if is_loose(s, seed):
            call_absent(s, seed)
            remove_strings(s, any_customer(s) if uniform(s) < 0.3 else seed, count - 1)
            if rules.near_sites and s.places[seed].may_fly and uniform(s) < 0.5:
                offer_sites(s, seed)
            return
    if s.nodes[seed].sortie != NONE and rules.max_parcels > 1 and uniform(s) < state.k34:
        trade_strings(s, seed)
        return
    draw = uniform(s)
    if draw < state.k23:
        if uniform(s) < 0.5:
            exchange_legs(s, seed)
        else:
            move_piece(s, seed)
        if state.waiting and uniform(s) < state.k29:
            remove_strings(s, _waiting_customer(s), count // 3)
        return
    flown = s.nodes[seed].sortie != NONE
    if flown and uniform(s) < state.k24:
        draw = uniform(s)
        if draw < 0.35:
            move_drone_work(s, seed)
        elif draw < 0.55:
            change_turn(s, seed)
        elif draw < 0.8 and rules.max_parcels > 1:
            cross_flights(s, seed)
        else:
            relaunch(s, seed)
            count = count // 3 if draw < 0.9 else 0
            remove_strings(s, seed, count)
            if rules.near_sites and uniform(s) < state.k25:
                offer_sites(s, seed)
        return
    draw = uniform(s)
    if flown and draw < state.k26:
        dissolve_sortie(s, seed)
        count //= 2
    if rules.drones and uniform(s) < state.k27:
        open_sortie(s, seed)
        count //= 2
    remove_strings(s, seed, count)
    if rules.near_sites and uniform(s) < state.k28:
        offer_sites(s, seed)


@kernel
def _waiting_customer(s: Search) -> int:
    node = s.waiting[below(s, s.state.waiting)].node
    return node if node < s.rules.customers else s.nodes[node].cargo
