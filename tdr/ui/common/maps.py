"""A scene on the page, and what the planner does there."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from tdr.evaluate import Result
from tdr.language import say
from tdr.model import Places, Point
from tdr.travel.roads.base import Roads
from tdr.ui.common import session
from tdr.ui.common.memo import remembered
from tdr.views.map.launch_scene import LAUNCH_LEGEND
from tdr.views.map.scene import Handling, Scene, roads_data
from tdr.views.map.timeline import day_data

Event = dict[str, Any]  # "do" names it; static/editing.js and playback.js send them


def show_map(
    scene: Scene,
    key: str,
    *,
    thumbnail: bool = False,
    handling: Handling | None = None,
    day: Result | None = None,
    on_event: Callable[[Event], None] | None = None,
    on_click: Callable[[Point], None] | None = None,
) -> None:
    """Draws a scene. The zoom survives new scenes under the same key, by which static/app.css sets the height.

    `day` is the plan whose timeline is open.
    """
    # Both import folium, which is slow; and streamlit-folium is served only if the server starts before its import.
    from streamlit_folium import st_folium

    from tdr.views.map.leaflet import base_map, scene_layer, script_literal

    def on_earth(point: list[float]) -> Point:
        east, north = point
        return round((east + 180) % 360 - 180 if scene.geographic else east, 6), round(north, 6)

    def roads_literal(roads: Roads, places: Places) -> str:
        return script_literal(roads_data(roads, places), stamped=True)

    def hear() -> None:
        for event in _new_events(key):
            if "point" in event:
                event["point"] = on_earth(event["point"])
            event["points"] = [on_earth(point) for point in event.get("points", ())]
            if on_click and event["do"] == "point":
                on_click(event["point"])
            elif on_event:
                on_event(event)

    handling = replace(handling or Handling("point" if on_click else None), heard=_last_heard(key))
    terrain = None if thumbnail else scene.terrain
    layer = scene_layer(
        remembered(f"map-{key}", lambda scene: script_literal(scene.data(), stamped=True), scene),
        script_literal(handling.data()),
        remembered("day", lambda day: script_literal(day_data(day), stamped=True), day) if day else "null",
        script_literal(_tiles(scene)),
        remembered("roads", roads_literal, terrain.roads, terrain.places) if terrain and terrain.roads else "null",
    )
    with st.container(key=f"map-{key}"):
        st_folium(
            base_map(scene.geographic, _url_of, thumbnail=thumbnail),
            feature_group_to_add=layer,
            key=key,
            height=220 if thumbnail else 600,
            use_container_width=True,
            returned_objects=[],
            on_change=hear,
        )


def launch_legend() -> None:
    """Draws one legend for a row of thumbnails of `launch_scene`. static/app.css has the symbols."""
    entries = (f'<span><i class="{symbol}"></i>{escape(say(text))}</span>' for symbol, text in LAUNCH_LEGEND.items())
    st.html(f'<div class="launch-legend">{"".join(entries)}</div>')


def _tiles(scene: Scene) -> dict[str, Any] | None:
    if not scene.geographic:
        return None
    easts, norths = zip(*(mark.point for mark in scene.marks), strict=True)
    return session.workspace().base_map.data((min(easts), min(norths)), (max(easts), max(norths)))


def _last_heard(key: str) -> tuple[str | None, int]:
    sender, number = st.session_state.get(f"{key}-heard", (None, 0))
    return sender, number


def _new_events(key: str) -> list[Event]:
    value = st.session_state[key] or {}
    sender, heard = _last_heard(key)
    events = [event for event in value.get("events", ()) if value["sender"] != sender or event["number"] > heard]
    if events:
        st.session_state[f"{key}-heard"] = value["sender"], events[-1]["number"]
    return [dict(event) for event in events]


def _url_of(asset: Path) -> str:
    """Serves a file by declaring its folder as a component, so that the map needs no other host."""
    folder = declare_component(asset.parent.name, path=asset.parent)
    return f"../{folder.name}/{asset.name}"
