"""The flags for roads and no-fly zones. Every command that takes a table has them."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tdr.cli.flag_groups import flag_group
from tdr.formats.travel_sources import TravelSources


def _flag(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Roads and no-fly zones")


Osrm = Annotated[str | None, _flag("The address of your OSRM routing server.", "URL")]


def _sources(
    roads: Annotated[Path | None, _flag("Trucks keep to the roads of this OpenStreetMap file.", "FILE.osm.pbf")] = None,
    osrm: Osrm = None,
    no_fly: Annotated[Path | None, _flag("No-fly zones: GeoJSON, KML, ED-269 or ED-318.", "FILE")] = None,
) -> TravelSources:
    return TravelSources(roads, osrm, no_fly)


takes_travel = flag_group("sources", _sources)
