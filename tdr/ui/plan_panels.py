"""A plan's headline figures, and its details."""

from collections.abc import Mapping, Sequence

import streamlit as st

from tdr.evaluate import Result
from tdr.files.plan_file import plan_json
from tdr.solve import METHODS, Method
from tdr.ui.notices import notice
from tdr.ui.tables import download, download_table, show_table
from tdr.views import plan_tables
from tdr.views.savings import savings
from tdr.views.words import CURRENCY, METHOD_NAMES, clock, counted, flaw, hours, money


def headline(shown: Method, results: Mapping[Method, Result], remarks: Sequence[str] = ()) -> None:
    """The figures of one method's plan, beside those of the others. The remarks must be our own words."""
    result = results[shown]
    saved = None if shown == "truck" else savings(result, results.get("truck"))
    with st.container(horizontal=True, gap="medium"):
        _figure("Time", hours(result.time_h), saved.time_share if saved else None)
        _figure("Cost", money(result.cost, result.problem), saved.cost_share if saved else None)
    if text := flaw(result):
        st.badge(text, icon=":material/error:", color="orange" if result.legal else "red")
    else:
        st.badge("Everyone served, no rule broken", icon=":material/check_circle:", color="green")
    with st.container(key="rivals", gap="xsmall"):
        if len(results) > 1:
            st.markdown(_rivals(shown, results))
        if remarks:
            st.caption(" ".join(remarks))
    st.markdown(_summary(result))
    notice("info", "notes", "Notes on this plan", result.plan.notes)


def _figure(label: str, value: str, saved_share: float | None) -> None:
    if saved_share is None:
        st.metric(label, value, width="content")
    else:
        st.metric(label, value, f"{-saved_share:+.0%}", "inverse", delta_description="vs truck", width="content")


def _rivals(shown: Method, results: Mapping[Method, Result]) -> str:
    """A Markdown table. A flaw stands under its plan's name, since it can make the figures look better."""
    lines = [f"| | Hours | {CURRENCY.title()} |", "|---|--:|--:|"]
    for method in filter(results.__contains__, METHODS):
        result, bold = results[method], "**" * (method == shown)
        cells = (METHOD_NAMES[method], f"{result.time_h:,.2f}", f"{result.cost:,.1f}")
        lines.append("".join(f"| {bold}{cell}{bold} " for cell in cells) + "|")
        if method != shown and (text := flaw(result)):
            lines.append(f"| :red[↳ {text}] | | |")
    return "\n".join(lines)


def _summary(result: Result) -> str:
    stops = [stop for route in result.routes for stop in route.stops]
    by_truck = counted(sum(stop.served for stop in stops), "customer", "customers")
    lines = [
        f":material/schedule: **{clock(result, 0)} to {clock(result, 60 * result.time_h)}**",
        f":material/local_shipping: **{by_truck} by truck**  \n{result.truck_km:,.1f} km",
    ]
    if result.sorties:
        flown = counted(result.customers_flown, "customer", "customers")
        sorties = counted(len(result.sorties), "sortie", "sorties")
        launch_stops = counted(len({stop.place.id for stop in stops if stop.launched}), "launch stop", "launch stops")
        drones = counted(len(result.drone_timelines), "drone", "drones")
        lines.append(
            f":material/drone: **{flown} by drone**  \n"
            f"{result.drone_km:,.1f} km in {sorties}  \n{drones}, {launch_stops}"
        )
    return "\n\n".join(lines)


def details(shown: Method, results: Mapping[Method, Result]) -> None:
    result = results[shown]
    rivals = {METHOD_NAMES[method]: results[method] for method in METHODS if method in results and method != shown}
    tables = {
        "Stops": (plan_tables.stop_table(result), "stops.csv"),
        "Sorties": (plan_tables.sortie_table(result), "sorties.csv"),
        "Customers": (plan_tables.customer_table(result), "visits.csv"),
    }
    breakdown, *tabs = st.tabs(["Time and cost", *tables])
    time_table, cost_table = plan_tables.time_table(result, rivals), plan_tables.cost_table(result, rivals)
    for column, table in zip(breakdown.columns(2), (time_table, cost_table), strict=True):
        with column:
            show_table(table)
    for tab, (table, _) in zip(tabs, tables.values(), strict=True):
        with tab:
            if table.rows:
                show_table(table)
            else:
                st.caption("This plan has none.")
    with st.container(horizontal=True):
        download("Plan file", plan_json(result), "plan.json")
        for title, (table, file_name) in tables.items():
            download_table(title, table, file_name)
        download_table("Time", time_table, "time.csv")
        download_table("Cost", cost_table, "cost.csv")
