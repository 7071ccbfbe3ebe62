"""A scene as folium objects.

folium runs its output through Jinja and writes tooltips as HTML, so a customer's name could run as code. It is
therefore given no text: our own scripts get the scene as JSON, and put text on the page only as text.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import folium
from branca.element import MacroElement
from folium.template import Template
from xstatic.pkg import leaflet

from tdr.views.scene import Scene

_LEAFLET, _STATIC = Path(leaflet.BASE_DIR), Path(__file__).parent / "static"
SCRIPTS = (_LEAFLET / "leaflet.js", *(_STATIC / name for name in ("shapes.js", "controls.js", "scene.js")))
STYLES = (_LEAFLET / "leaflet.css", _STATIC / "map.css")

STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


class _Call(MacroElement):
    """Calls a function of static/scene.js with the parent layer and some data."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "tdr.{{ this.function }}({{ this._parent.get_name() }}, JSON.parse({{ this.literal }}));"
        "{% endmacro %}"
    )

    def __init__(self, function: str, data: dict[str, Any]) -> None:
        super().__init__()
        self.function = function
        self.literal = json.dumps(json.dumps(data, separators=(",", ":"), allow_nan=False))
        # "{" starts Jinja, "<" can end a script, and streamlit-folium rewrites what follows "_".
        for character in "{<_":
            self.literal = self.literal.replace(character, f"\\u{ord(character):04x}")


def base_map(geographic: bool, url_of: Callable[[Path], str], *, thumbnail: bool = False) -> folium.Map:
    """The empty map. It holds nothing of the scene, because a browser that is given another one loses its zoom.

    `url_of` says where the browser finds each of SCRIPTS and STYLES. A thumbnail has tooltips, but does not move.
    """
    moves = not thumbnail
    base = folium.Map(
        tiles=None,
        crs="EPSG3857" if geographic else "Simple",
        prefer_canvas=True,
        zoom_control=False,
        attribution_control=geographic,
        zoom_snap=0.05,
        minZoom=1 if geographic else -25,  # folium drops min_zoom from a map without tiles
        maxZoom=19 if geographic else 14,
        dragging=moves,
        scroll_wheel_zoom=False,
        double_click_zoom=moves,
        touch_zoom=moves,
        box_zoom=moves,
        keyboard=moves,
    )
    base.default_js = [(path.name, url_of(path)) for path in SCRIPTS]
    base.default_css = [(path.name, url_of(path)) for path in STYLES]
    words = {
        "zoomIn": "Zoom in",
        "zoomOut": "Zoom out",
        "showAll": "Show everything",
        "noTiles": "The street map could not be loaded.",
    }
    options = {"tiles": STREET_TILES if geographic else None, "thumbnail": thumbnail, "words": words}
    _Call("setUp", options).add_to(base)
    return base


def scene_layer(scene: Scene) -> folium.FeatureGroup:
    layer = folium.FeatureGroup(control=False)
    _Call("draw", scene.data()).add_to(layer)
    return layer
