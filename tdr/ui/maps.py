"""A scene on the page."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component

from tdr.model import Point
from tdr.views.scene import Scene


def show_map(
    scene: Scene, key: str, *, thumbnail: bool = False, on_click: Callable[[Point], None] | None = None
) -> None:
    """The zoom survives new scenes under the same key. static/app.css sets the height by the key."""
    # Both import folium, which is slow; and streamlit-folium is served only if the server starts before its import.
    from streamlit_folium import st_folium

    from tdr.views.leaflet import base_map, scene_layer

    def clicked() -> None:
        if on_click and (spot := st.session_state[key].get("last_clicked")):
            on_click(((spot["lng"] + 180) % 360 - 180 if scene.geographic else spot["lng"], spot["lat"]))

    with st.container(key=f"map-{key}"):
        st_folium(
            base_map(scene.geographic, _url_of, thumbnail=thumbnail),
            feature_group_to_add=scene_layer(scene),
            key=key,
            height=220 if thumbnail else 600,
            use_container_width=True,
            returned_objects=["last_clicked"] if on_click else [],
            on_change=clicked if on_click else None,
        )


def _url_of(asset: Path) -> str:
    """Streamlit serves any folder that is declared as a component, so the map needs no other host."""
    folder = declare_component(asset.parent.name, path=asset.parent)
    return f"../{folder.name}/{asset.name}"
