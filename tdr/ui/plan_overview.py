"""The top of the Plan page: the map and the figures beside it, which follow a search as it runs."""

import streamlit as st

from tdr.studies.planned import Planned
from tdr.ui import plan_panels, solving
from tdr.ui.maps import show_map
from tdr.ui.notices import show_flaws
from tdr.ui.progress import show_failure, show_progress
from tdr.ui.widgets import after_changes
from tdr.ui.workspace import Workspace
from tdr.views.plan_scene import plan_scene
from tdr.views.progress import refresh_s
from tdr.views.scene import places_scene
from tdr.views.words import gap_sentence, rules_sentence


def overview(work: Workspace, searching: bool) -> None:
    st.fragment(_draw, run_every=refresh_s(work.problem) if searching else None)(work, searching)


def _draw(work: Workspace, searching: bool) -> None:
    if searching != work.is_planning:
        st.rerun()
    planned = work.planned
    # The map must keep its place among the page's elements to keep its zoom, so what comes and goes has a container.
    with st.container():
        if planned and not searching:  # a notice would move Stop from under the pointer
            show_flaws(planned.result)
    map_column, figures_column = st.columns([5, 2])
    with map_column:
        show_map(plan_scene(planned.result) if planned else places_scene(work.problem), "plan")
    with figures_column:
        with st.container(gap="xsmall"):
            st.container(key="plan-name").text(planned.table_name if planned else work.table_name)
            _status(work, planned, searching)
        if planned:
            plan_panels.headline(planned.method, planned.results, _remarks(planned))


def _status(work: Workspace, planned: Planned | None, searching: bool) -> None:
    current = planned if planned and planned.request == work.plan_request else None
    quick = current is not None and current.method != current.request.method
    if searching and work.plan_job:
        show_progress(work.plan_job, "Searching" if current else "Planning")
        if quick:
            st.caption("This is a quick plan, by the paper's method. A better one is coming.")
        return
    show_failure(work.plan_job)
    solving.warn_if_outdated(
        work, work.plan_is_stale, "The input has changed since this plan was made. Make the plan again."
    )
    if current and current.request.method != "paper" and not work.draft:
        st.button(
            "Search longer",
            icon=":material/more_time:",
            width="stretch",
            help="Goes on from this plan for twice the search time. The plan can only get better.",
            **after_changes(work.search_longer),
        )
        if quick:
            st.caption("This plan is by the paper's method. The joint search has not bettered it yet.")


def _remarks(planned: Planned) -> list[str]:
    asked, gap = planned.request, planned.gap
    remarks = [] if gap is None else [gap_sentence(gap, asked.objective)]
    if "joint" in planned.results:
        remarks.append(rules_sentence(asked.searched))
    if asked.paper_k != asked.k:
        remarks.append(f"To save time, the paper's method tried only K = {asked.paper_k}.")
    return remarks
