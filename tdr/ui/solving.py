"""The choices that steer a solver."""

from collections.abc import Callable

import streamlit as st

from tdr.model import OBJECTIVES
from tdr.search.budget import default_seconds
from tdr.solve import LARGEST_SEED, METHODS, PAPER_KS
from tdr.ui.widgets import after_changes, bound_to
from tdr.ui.workspace import Workspace
from tdr.views.words import METHOD_NAMES, OBJECTIVE_NAMES

MOST_SEEDS = 30
LONGEST_SEARCH_S = 3600


def plan_choices(work: Workspace) -> None:
    _start_button(work, "Make the plan", ":material/route:", work.make_plan)
    _objective(work)
    _paper_rules(work, disabled=work.method != "joint")
    with st.expander("Method and search"):
        st.selectbox("Method", METHODS, format_func=METHOD_NAMES.__getitem__, **bound_to(work, "method"))
        st.number_input(
            "Launch stops (K)",
            min_value=1,
            value=None,
            placeholder=f"Best of {PAPER_KS[0]} to {PAPER_KS[-1]}" if work.method == "paper" else "Any number",
            disabled=work.method == "truck",
            help="At how many places the truck stops to launch drones. The joint search may use fewer.",
            **bound_to(work, "k"),
        )
        _search_time(work)
        st.number_input(
            "Seed", 0, LARGEST_SEED, help="Another seed makes other random choices.", **bound_to(work, "seed")
        )


def compare_choices(work: Workspace) -> None:
    _start_button(work, "Compare", ":material/bar_chart:", work.make_comparison)
    largest_k = max(12, len(work.problem.places.customers) // 20, work.k_range[1])
    st.slider("Launch stops (K)", 1, largest_k, **bound_to(work, "k_range"))
    _objective(work)
    _paper_rules(work)
    with st.expander("Search"):
        _search_time(work)
        st.number_input(
            "Runs for each K",
            1,
            MOST_SEEDS,
            help="Of the paper's method. Each run has its own seed, and their spread shows how much is luck.",
            **bound_to(work, "seeds"),
        )


def _start_button(work: Workspace, label: str, icon: str, start: Callable[[], None]) -> None:
    st.button(
        label, icon=icon, type="primary", width="stretch", disabled=work.draft is not None, **after_changes(start)
    )


def _paper_rules(work: Workspace, disabled: bool = False) -> None:
    st.toggle(
        "Keep to the paper's rules",
        help="Holds the joint search to the rules of the paper's method: a sortie's deliveries and pickups together "
        "fit the payload, and a drone is recovered at most 2 stops after its launch.",
        disabled=disabled,
        **bound_to(work, "paper_rules"),
    )


def _search_time(work: Workspace) -> None:
    st.number_input(
        "Search time (s)",
        1,
        LONGEST_SEARCH_S,
        value=None,
        placeholder=f"{default_seconds(len(work.problem.places.customers)):g}",
        **bound_to(work, "seconds"),
    )


def _objective(work: Workspace) -> None:
    st.selectbox(
        "Aim for the least",
        OBJECTIVES,
        format_func=OBJECTIVE_NAMES.__getitem__,
        help="Time and cost together are judged by cost × time.",
        **bound_to(work, "objective"),
    )


def warn_if_outdated(work: Workspace, stale: bool, text: str) -> None:
    if work.draft:
        st.warning("The table has edits with errors. Correct or discard them under Customers.", icon=":material/edit:")
    elif stale:
        st.warning(text, icon=":material/history:")
