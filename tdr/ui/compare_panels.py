"""A comparison over K: the verdict, a map for each K, the charts and the table."""

from collections.abc import Sequence

import altair as alt
import streamlit as st

from tdr.language import phrase, phrase_in, say, sentences, tr
from tdr.studies.compare import Comparison, KRuns
from tdr.ui import navigation
from tdr.ui.compare_job import Compared
from tdr.ui.maps import show_map
from tdr.ui.notices import notice
from tdr.ui.tables import download_table, show_table
from tdr.ui.widgets import bound_choice, worded
from tdr.ui.workspace import Workspace
from tdr.views import charts
from tdr.views.comparison import (
    comparison_table,
    cost_heading,
    k_name,
    paper_sentence,
    row_name,
    saving_sentence,
    verdict,
)
from tdr.views.plan_scene import plan_scene
from tdr.views.words import METHOD_NAMES, flaw, hours, money, rules_sentence

CARDS_IN_A_ROW = 4
_SHORT_NAMES = {"joint": phrase_in("method", "Joint"), "paper": phrase_in("method", "Paper")}


def headline(comparison: Comparison, running: bool) -> None:
    remarks = [rules_sentence(row.typical.problem) for row in comparison.only("joint").rows[:1]]
    if comparison.stopped:
        remarks.append(phrase("The comparison was stopped, so not every K had its full turn."))
    best = verdict(comparison)
    with st.container(gap=None):
        st.header(tr("So far: {verdict}", verdict=best) if running else say(best), anchor=False)
        st.markdown(say(sentences([saving_sentence(comparison), paper_sentence(comparison), *remarks])))


def cards(work: Workspace, compared: Compared) -> None:
    comparison = compared.comparison
    st.segmented_control(
        tr("The maps show"),
        ["joint", "paper"],
        format_func=worded(METHOD_NAMES),
        required=True,
        label_visibility="collapsed",
        **bound_choice(work, "mapped_method"),
    )
    ks = sorted({row.k for row in comparison.rows})
    for first in range(0, len(ks), CARDS_IN_A_ROW):
        for column, k in zip(st.columns(CARDS_IN_A_ROW), ks[first:], strict=False):
            rows = [row for row in comparison.rows if row.k == k]
            mapped = next((row for row in rows if row.method == work.mapped_method), rows[0])
            best = comparison.only(mapped.method).best is mapped and mapped.typical.legal
            with column:
                if _card(mapped, rows, best):
                    work.open_run(compared, mapped)
                    navigation.go_to(navigation.PLAN)


def _card(mapped: KRuns, rows: Sequence[KRuns], best: bool) -> bool:
    """One K: the map of one method, and the figures of both. Returns whether the mapped plan is to be opened."""
    k = mapped.k
    with st.container(border=True, gap="xsmall", key=f"card-{k}"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            badge = " &nbsp;:blue-badge[:material/star: " + tr("Best") + "]" if best else ""
            st.markdown(f"**{k_name(k)}**{badge}", width="stretch")
            opened = st.button(tr("Open"), key=f"open-{k}", type="primary" if best else "secondary", size="small")
        show_map(plan_scene(mapped.typical), f"thumbnail-{k}", thumbnail=True)
        lines = []
        for row in reversed(rows):
            time, cost = hours(row.typical.time_h), money(row.typical.cost, row.typical.problem)
            line = tr("{method}: {time} · {cost}", method=_SHORT_NAMES[row.method], time=time, cost=cost)
            lines.append(f"**{line}**" if row is mapped else line)
            if text := flaw(row.typical):
                lines.append(f":red[↳ {say(text)}]")
        st.markdown("  \n".join(lines), text_alignment="center")
    return opened


def figures(comparison: Comparison) -> None:
    titled: dict[str, alt.Chart | alt.LayerChart] = {
        tr("Time (h)"): charts.time_chart(comparison),
        say(cost_heading(comparison.best.typical.problem)): charts.cost_chart(comparison),
        tr("Every run"): charts.runs_chart(comparison),
    }
    for column, (title, chart) in zip(st.columns(len(titled), gap="medium"), titled.items(), strict=True):
        with column.container(gap="xsmall"):
            st.markdown(f"**{title}**")
            st.altair_chart(chart, width="stretch")
    st.caption(
        tr(
            "For the paper's method, the maps, bars and table show each K's median run, and the line on a bar spans "
            "all of its runs. The joint search may use up to K launch stops. It starts each K from the plan for the "
            "one before, and each K shows the best plan found that fits it. So several K may share one plan. "
            "On the maps, the wide line is the truck, and each colour is a sortie."
        )
    )
    table = comparison_table(comparison)
    show_table(table)
    download_table(tr("Download the table"), table, "comparison.csv")
    notes = (
        phrase("{name}: {text}", name=row_name(row), text=note)
        for row in comparison.rows
        for note in row.typical.plan.notes
    )
    notice("info", "notes", tr("Notes on these plans"), notes)
