"""The price of overloading a drone. A plan that has an overload is searched on, but never reported.

The price saws up and down. While it is low, overloads let customers pass between full sorties; as it rises, they are
driven out. Any fixed price does worse at one or the other.
"""

from tdr.search.kernels.draws import uniform
from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import Search

# Strictness is the price of a whole payload too much, in sorties.
LENIENT, STRICT, STRICTEST = 1.9, 4.5, 1e5
RISE = 20  # in one period, times the number of customers
CLOSING_RISE = 1.2


@kernel
def adjust_strictness(s: Search) -> None:
    state = s.state
    if state.legal_trials and state.strictness > STRICT and not state.closing:
        state.strictness = LENIENT * (1 + uniform(s))
    else:
        rise = max(1 + RISE / max(state.seeds, 1), CLOSING_RISE * state.closing)
        state.strictness = min(state.strictness * rise, STRICTEST)
    state.legal_trials = 0
