"""The choices that steer a solver, and the one place where the app runs one."""

from collections.abc import Callable

import streamlit as st

from tdr.model import OBJECTIVES, InputError
from tdr.solve import LARGEST_SEED, METHODS, PAPER_KS
from tdr.ui.notices import notice
from tdr.ui.widgets import bound_to
from tdr.ui.workspace import Workspace
from tdr.views.words import METHOD_NAMES, OBJECTIVE_NAMES

MOST_SEEDS = 30


def plan_choices(work: Workspace) -> bool:
    """Returns whether a plan was asked for."""
    asked = _start_button(work, "Make the plan", ":material/route:")
    st.selectbox("Method", METHODS, format_func=METHOD_NAMES.__getitem__, **bound_to(work, "method"))
    _objective(work)
    k_column, seed_column = st.columns([3, 2], gap="xsmall")
    k_column.number_input(
        "Launch stops (K)",
        min_value=1,
        value=None,
        placeholder=f"Best of {PAPER_KS[0]} to {PAPER_KS[-1]}",
        disabled=work.method == "truck",
        help="At how many places the truck stops to launch drones.",
        **bound_to(work, "k"),
    )
    seed_column.number_input(
        "Seed", 0, LARGEST_SEED, help="Another seed makes other random choices.", **bound_to(work, "seed")
    )
    return asked


def compare_choices(work: Workspace) -> bool:
    """Returns whether a comparison was asked for."""
    asked = _start_button(work, "Compare", ":material/bar_chart:")
    largest_k = max(12, len(work.problem.places.customers) // 20, work.k_range[1])
    st.slider("Launch stops (K)", 1, largest_k, **bound_to(work, "k_range"))
    st.number_input(
        "Runs for each K",
        1,
        MOST_SEEDS,
        help="Each run has its own seed. Their spread shows how much is luck.",
        **bound_to(work, "seeds"),
    )
    _objective(work)
    return asked


def _start_button(work: Workspace, label: str, icon: str) -> bool:
    return st.button(label, icon=icon, type="primary", width="stretch", disabled=work.draft is not None)


def _objective(work: Workspace) -> None:
    st.selectbox(
        "Aim for the least",
        OBJECTIVES,
        format_func=OBJECTIVE_NAMES.__getitem__,
        help="Time and cost together are judged by cost × time.",
        **bound_to(work, "objective"),
    )


def run(job: Callable[[], None], waiting_text: str) -> bool:
    """Returns whether the job was done."""
    try:
        with st.spinner(waiting_text, show_time=True):
            job()
    except InputError as error:
        notice("error", "solver", "That could not be done", error.faults)
        return False
    return True


def warn_if_outdated(work: Workspace, stale: bool, text: str) -> None:
    if work.draft:
        st.warning("The table has edits with errors. Correct or discard them under Customers.", icon=":material/edit:")
    elif stale:
        st.warning(text, icon=":material/history:")
