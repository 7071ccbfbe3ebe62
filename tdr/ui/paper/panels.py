"""The paper's town, under the paper's settings. A visitor's own table and settings play no part here."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

import streamlit as st

from tdr.evaluate import Result, evaluate
from tdr.formats.samples import PAPER_TOWN, table2_plan
from tdr.language import phrase, say, tr
from tdr.model import PAPER_RULES
from tdr.paper import published, stages
from tdr.problem import Problem
from tdr.search.watch import Watch
from tdr.solve import Method
from tdr.studies.baseline import truck_alone
from tdr.studies.compare import Comparison, Study
from tdr.ui.common import plan_panels, progress
from tdr.ui.common.maps import show_map
from tdr.ui.common.notices import show_flaws
from tdr.ui.common.plan_details import details
from tdr.ui.common.tables import show_table
from tdr.ui.common.widgets import worded
from tdr.views.map.plan_scene import plan_scene
from tdr.views.paper import figures
from tdr.views.paper.stages import Step, paper_steps
from tdr.workspace.engine import wait_for_engine
from tdr.workspace.jobs import Job, Steps


@cache
def _town() -> Problem:
    return Problem(PAPER_TOWN.places()).changed(PAPER_RULES)


@cache
def _table2() -> Result:
    return evaluate(_town(), table2_plan())


@cache
def _truck_job() -> Job[Result]:
    def steps(watch: Watch) -> Steps[Result]:
        wait_for_engine(watch)
        result = truck_alone(_town(), "balanced", watch)
        yield lambda: result

    return Job(None, steps)


def _truck_only() -> Result | None:
    """Gives the truck alone on the paper's town. Until the search has found it, gives None and shows progress."""
    job = _truck_job()
    running, result = job.running, job.answer()
    with st.container():
        if running and result is None:
            progress.follow(job, None, phrase("Planning the truck alone"), stoppable=False)
        progress.show_failure(job)
    return result


@cache
def _rerun() -> Comparison:
    return Study(_town(), list(published.BY_K)).by_paper(Watch())


@lru_cache(maxsize=len(published.BY_K))
def _steps(k: int) -> Sequence[Step]:
    run = stages(_town(), k, "balanced", 1)
    return paper_steps(run, evaluate(_town(), run.plan))


def method_panel() -> None:
    map_column, text_column = st.columns([3, 2], gap="medium")
    with text_column:
        k = st.segmented_control(
            tr("Clusters (K)"), list(published.BY_K), default=published.BEST_K, required=True, key="paper-k"
        )
        with st.spinner(tr("Running the method…")):
            steps = _steps(k)
        titles = {number: f"{number}. {say(step.title)}" for number, step in enumerate(steps, 1)}
        stage = st.segmented_control(
            tr("Stage"),
            list(titles),
            format_func=worded(titles),
            default=1,
            required=True,
            width="stretch",
            key="stage",
        )
        step = steps[stage - 1]
        st.subheader(say(step.title), anchor=False)
        st.markdown(say(step.method))
        st.info(say(step.outcome))
        st.caption(tr("This is our own run of the method on the paper's town, so its clusters are not the paper's."))
    with map_column:
        show_map(step.scene, "paper")


def table2_panel() -> None:
    show_flaws(_table2())
    map_column, figures_column = st.columns([5, 2])
    with map_column:
        show_map(plan_scene(_table2()), "paper")
    with figures_column:
        results: dict[Method, Result] = {"paper": _table2()}
        if alone := _truck_only():
            results["truck"] = alone
        plan_panels.headline("paper", results)
        st.caption(
            tr(
                "The paper's best plan, fully timed. The paper does not print its three centres, "
                "so they are fitted to its sortie lengths."
            )
        )
    details("paper", results)


def figures_panel() -> None:
    st.subheader(tr("Its Table 2 plan, three ways"), anchor=False)
    st.caption(
        tr(
            "Published: as printed. Recomputed: the same plan by the paper's own accounting. "
            "Fully timed: until the last drone is back on the truck."
        )
    )
    for column, table in zip(st.columns(2), (figures.time_table, figures.cost_table), strict=True):
        with column:
            show_table(table(_table2()))
    _explain(figures.table2_differences(_table2()))
    st.subheader(tr("Its comparison over K, run again"), anchor=False)
    with st.spinner(tr("Running the method…")):
        rerun = _rerun()
    if alone := _truck_only():
        show_table(figures.rerun_table(rerun, alone))
        _explain(figures.rerun_differences(rerun, alone))


def _explain(texts: Mapping[str, str]) -> None:
    for column, (heading, text) in zip(st.columns(len(texts)), texts.items(), strict=True):
        column.markdown(tr("**{heading}.** {text}", heading=heading, text=text))
