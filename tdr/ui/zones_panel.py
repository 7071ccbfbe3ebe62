"""No-fly zones: drawing them on the map, and the list beside it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from tdr.edits.zones import drawn_zone, handles, with_handle_at
from tdr.language import joined, phrase, say, sentences, tr
from tdr.model import Zone
from tdr.problem import Problem
from tdr.travel import points_of
from tdr.ui.maps import Event, show_map
from tdr.ui.memo import remembered
from tdr.ui.notices import notice
from tdr.ui.tables import download
from tdr.ui.undo import hear_undo
from tdr.ui.widgets import attempt, bound, show_refusal, uploader
from tdr.ui.workspace import Workspace
from tdr.views.scene import Handling, places_scene
from tdr.views.terrain import zone_state
from tdr.views.words import place_name

REFUSAL, UPLOAD = "zone-edit", "zone-file"
MOST_LISTED = 12  # any other is listed once it is selected on the map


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
        _replace(work, index, with_handle_at(problem, problem.zones[index], event["handle"], event["point"]))
    elif do == "delete" and index is not None:
        work.use_terrain(zones=problem.zones[:index] + problem.zones[index + 1 :])
        work.focus.zone = None


def _replace(work: Workspace, index: int, zone: Zone) -> None:
    zones = work.problem.zones
    work.use_terrain(zones=(*zones[:index], zone, *zones[index + 1 :]))


def zone_list(work: Workspace) -> None:
    problem = work.problem
    show_refusal(REFUSAL, tr("Not changed"))
    show_refusal(UPLOAD, tr("The file was not used"))
    notice("warning", "zones", tr("Please check"), st.session_state.get("zone-warnings", ()) if problem.zones else ())
    if not problem.zones:
        st.caption(tr("There are no zones, so drones may fly anywhere. Draw one on the map, or upload a file."))
        return
    index = _selected(work)
    listed = sorted({*remembered("near-zones", _nearest, problem), *([] if index is None else [index])})
    for each in listed:
        _switch(work, each, selected=each == index)
    if len(listed) < len(problem.zones):
        st.caption(tr("These are the nearest of {count:,} zones.", count=len(problem.zones)))
    st.caption(tr("Click a zone on the map to rename, reshape or delete it."))
    told = [zone for zone in (problem.zones if index is None else [problem.zones[index]]) if zone.remarks]
    lines = (joined([zone.name, sentences(zone.remarks)], ": ", "：") for zone in told)
    notice("info", "zones", tr("How the zones were read"), lines)
    notice("info", "grounded", tr("No drone may fly to these"), remembered("grounded", _grounded, problem))


def _nearest(problem: Problem) -> list[int]:
    def apart(index: int) -> float:
        zone = problem.zones[index]
        return math.dist(zone.centre or zone.rings[0][0], problem.places.depot.point)

    return sorted(range(len(problem.zones)), key=apart)[:MOST_LISTED]


def _switch(work: Workspace, index: int, selected: bool) -> None:
    zone = work.problem.zones[index]

    def field(name: str, value: Any) -> dict[str, Any]:
        def store(new: Any) -> None:
            _replace(work, index, replace(work.problem.zones[index], **{name: new}))

        return bound(f"zone-{name}-{index}", value, store)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.toggle(tr("Zone {number}", number=index + 1), label_visibility="collapsed", **field("on", zone.on))
        with st.container(gap=None, key=f"zone-row-{index}"):
            if selected:
                st.text_input(tr("Name"), max_chars=200, label_visibility="collapsed", **field("name", say(zone.name)))
            else:
                st.text(say(zone.name))
            st.caption(say(zone_state(work.problem, zone)))
    show_refusal(f"zone-name-{index}", tr("Not changed"))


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
