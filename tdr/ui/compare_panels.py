"""A comparison over K: the verdict, a map for each K, the charts and the table."""

import altair as alt
import streamlit as st

from tdr.studies.compare import Comparison, KRuns
from tdr.ui import navigation
from tdr.ui.maps import show_map
from tdr.ui.notices import notice
from tdr.ui.tables import download_table, show_table
from tdr.ui.workspace import Compared, Workspace
from tdr.views import charts
from tdr.views.comparison import comparison_table, k_name, luck_sentence, saving_sentence, verdict
from tdr.views.plan_scene import plan_scene
from tdr.views.words import flaw, hours, money

CARDS_IN_A_ROW = 4


def headline(comparison: Comparison) -> None:
    with st.container(gap=None):
        st.header(verdict(comparison), anchor=False)
        st.markdown(f"{saving_sentence(comparison)} {luck_sentence(comparison)}")


def cards(work: Workspace, compared: Compared) -> None:
    rows = compared.comparison.rows
    for first in range(0, len(rows), CARDS_IN_A_ROW):
        for column, runs in zip(st.columns(CARDS_IN_A_ROW), rows[first:], strict=False):
            with column:
                if _card(runs, best=runs is compared.comparison.best and runs.typical.legal):
                    work.open_run(compared, runs)
                    navigation.go_to(navigation.PLAN)


def _card(runs: KRuns, best: bool) -> bool:
    """Returns whether its plan is to be opened."""
    result = runs.typical
    with st.container(border=True, gap="xsmall", key=f"{'best' if best else 'card'}-{runs.k}"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.markdown(
                f"**{k_name(runs.k)}**" + (" &nbsp;:blue-badge[:material/star: Best]" if best else ""), width="stretch"
            )
            opened = st.button("Open", key=f"open-{runs.k}", type="primary" if best else "secondary", size="small")
        show_map(plan_scene(result), f"thumbnail-{runs.k}", thumbnail=True)
        st.markdown(f"{hours(result.time_h)} · {money(result.cost)}", text_alignment="center")
        if text := flaw(result):
            st.badge(text, icon=":material/error:", color="orange" if result.legal else "red")
    return opened


def figures(comparison: Comparison) -> None:
    titled: dict[str, alt.Chart | alt.LayerChart] = {
        charts.TIME_TITLE: charts.time_chart(comparison),
        charts.COST_TITLE: charts.cost_chart(comparison),
        "Every run": charts.runs_chart(comparison),
    }
    for column, (title, chart) in zip(st.columns(len(titled), gap="medium"), titled.items(), strict=True):
        with column.container(gap="xsmall"):
            st.markdown(f"**{title}**")
            st.altair_chart(chart, width="stretch")
    st.caption(
        "The maps, bars and table show each K's median run; the line on a bar spans all of its runs. "
        "On the maps, the dark line is the truck, rings are its launch stops, and each colour is a sortie."
    )
    table = comparison_table(comparison)
    show_table(table)
    download_table("Download the table", table, "comparison.csv")
    notes = (f"{k_name(row.k)}: {note}" for row in comparison.rows for note in row.typical.plan.notes)
    notice("info", "notes", "Notes on these plans", notes)
