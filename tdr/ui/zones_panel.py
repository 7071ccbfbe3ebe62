"""No-fly zones: drawing them on the map, and the list beside it."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from tdr.edits.zones import drawn_zone, handles, with_handle_at
from tdr.language import joined, phrase, say, sentences, tr
from tdr.model import Zone
from tdr.problem import Problem
from tdr.travel import points_of
from tdr.ui.maps import Event, show_map
from tdr.ui.memo import remembered
from tdr.ui.notices import notice
from tdr.ui.tables import ROW_PX, download
from tdr.ui.undo import hear_undo
from tdr.ui.widgets import attempt, show_refusal, uploader
from tdr.ui.workspace import Workspace
from tdr.views.scene import Handling, places_scene
from tdr.views.terrain import zone_state
from tdr.views.words import place_name

REFUSAL, UPLOAD = "zone-edit", "zone-file"
MOST_ROWS_SHOWN = 8


def _selected(work: Workspace) -> int | None:
    index = work.focus.zone
    return index if index is not None and 0 <= index < len(work.problem.zones) else None


def zones_map(work: Workspace) -> None:
    problem, index = work.problem, _selected(work)
    grips = [] if index is None else handles(problem, problem.zones[index])
    show_map(
        remembered("places-scene", places_scene, problem),
        "terrain",
        handling=Handling("zones", work.table_name, zone=index, handles=grips),
        on_event=lambda event: attempt(REFUSAL, partial(_hear, work, event)),
    )


def _hear(work: Workspace, event: Event) -> None:
    problem, do, index = work.problem, event["do"], _selected(work)
    hear_undo(work, event)
    if do == "select":
        work.focus.zone = event.get("zone")
    elif do == "draw":
        work.use_terrain(zones=(*problem.zones, drawn_zone(problem, event["points"], event["kind"] == "circle")))
        work.focus.zone = len(problem.zones)
    elif do == "reshape" and index is not None:
        _replace(work, {index: with_handle_at(problem, problem.zones[index], event["handle"], event["point"])})
    elif do == "delete" and index is not None:
        work.use_terrain(zones=problem.zones[:index] + problem.zones[index + 1 :])
        work.focus.zone = None


def _replace(work: Workspace, changed: dict[int, Zone]) -> None:
    work.use_terrain(zones=tuple(changed.get(index, zone) for index, zone in enumerate(work.problem.zones)))


def zone_list(work: Workspace) -> None:
    problem = work.problem
    show_refusal(REFUSAL, tr("Not changed"))
    show_refusal(UPLOAD, tr("The file was not used"))
    notice("warning", "zones", tr("Please check"), st.session_state.get("zone-warnings", ()) if problem.zones else ())
    if not problem.zones:
        st.caption(tr("There are no zones, so drones may fly anywhere. Draw one on the map, or upload a file."))
        return
    key = f"zones-{work.history.steps}"  # an editor that is given other rows would apply its old edits to them

    def take_edits() -> None:
        edits = st.session_state[key]["edited_rows"]
        changes = {
            int(row): {name: value for name, value in cells.items() if value is not None}
            for row, cells in edits.items()
        }
        _replace(work, {row: replace(problem.zones[row], **cells) for row, cells in changes.items()})

    st.data_editor(
        pd.DataFrame(
            [(zone.on, say(zone.name), say(zone_state(problem, zone))) for zone in problem.zones],
            columns=["on", "name", "state"],
        ),
        key=key,
        hide_index=True,
        column_config={
            "on": st.column_config.CheckboxColumn(tr("On"), width=50),
            "name": st.column_config.TextColumn(tr("Name"), required=True, max_chars=200),
            "state": st.column_config.TextColumn(tr("State"), disabled=True),
        },
        row_height=ROW_PX,
        height="content" if len(problem.zones) <= MOST_ROWS_SHOWN else ROW_PX * MOST_ROWS_SHOWN + ROW_PX // 2,
        on_change=attempt,
        args=(REFUSAL, take_edits),
    )
    st.caption(tr("Click a zone on the map to reshape or delete it."))
    index = _selected(work)
    told = [zone for zone in (problem.zones if index is None else [problem.zones[index]]) if zone.remarks]
    lines = (joined([zone.name, sentences(zone.remarks)], ": ", "：") for zone in told)
    notice("info", "zones", tr("How the zones were read"), lines)
    notice("info", "grounded", tr("No drone may fly to these"), remembered("grounded", _grounded, problem))


def _grounded(problem: Problem) -> list[str]:
    rows = problem.places.rows
    reasons = replace(problem, roads=None).travel.why_no_drone(points_of(rows))
    return [phrase("{name}: {text}", name=place_name(rows[index]), text=reason) for index, reason in reasons.items()]


def zone_files(work: Workspace) -> None:
    from tdr.files.zone_file import read_zones, zones_geojson  # loads shapely

    def load(_name: str, data: bytes) -> None:
        reading = read_zones(data, work.problem.places)
        work.use_terrain(zones=tuple(dict.fromkeys([*work.problem.zones, *reading.zones])))
        st.session_state["zone-warnings"] = reading.warnings

    problem = work.problem
    with st.container(gap="xsmall", key="zone-upload"):
        uploader(UPLOAD, tr("Add no-fly zones from a file"), ("geojson", "json", "kml", "kmz"), load)
        st.caption(tr("GeoJSON, KML, ED-269 or ED-318."))
        if problem.zones:
            with st.container(horizontal=True, gap="xsmall"):
                data = remembered("zone-file", zones_geojson, problem.zones, problem.places.geographic)
                download(tr("Download"), data, "no-fly.geojson")
                st.button(tr("Remove all"), on_click=partial(work.use_terrain, zones=()))
