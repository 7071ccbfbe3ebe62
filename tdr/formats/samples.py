"""The files that ship with the app."""

from dataclasses import dataclass, replace
from pathlib import Path

from tdr.formats.documents.plan_file import read_plan
from tdr.formats.tables.csv_text import csv_bytes
from tdr.formats.tables.table import read_table
from tdr.language import Phrase, phrase, tr
from tdr.model import Places, Plan, Zone
from tdr.problem import Problem

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries app.py, pages/ and sample_data/ inside the package. A checkout has them beside it.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SAMPLE_FOLDER = APP_FOLDER / "sample_data"


@dataclass(frozen=True)
class Sample:
    title: Phrase
    file_name: str
    zone_file: str | None = None
    road_file: str | None = None

    def places(self) -> Places:
        return read_table((SAMPLE_FOLDER / self.file_name).read_bytes()).places

    def zones(self) -> tuple[Zone, ...]:
        if not self.zone_file:
            return ()
        from tdr.formats.zones.zone_file import read_zones  # loads shapely

        return tuple(read_zones((SAMPLE_FOLDER / self.zone_file).read_bytes(), self.places()).zones)

    def problem(self) -> Problem:
        """With its zones and roads, under the default settings."""
        problem = Problem(self.places(), zones=self.zones())
        if self.road_file:
            from tdr.formats.roads.road_file import read_roads  # loads osmium and scipy

            problem = replace(problem, roads=read_roads(SAMPLE_FOLDER / self.road_file, problem.places))
        return problem


PAPER_TOWN = Sample(phrase("The paper's town"), "paper_town.csv")
TOWNSHIP_WITH_ROADS = Sample(
    phrase("青禾镇, with invented roads and no-fly zones"),
    "invented_township.csv",
    zone_file="invented_township_zones.geojson",
    road_file="invented_township.osm.pbf",
)
SAMPLES = (
    PAPER_TOWN,
    Sample(phrase("A small example"), "small_example.csv"),
    Sample(phrase("青禾镇, an invented township"), "invented_township.csv"),
    TOWNSHIP_WITH_ROADS,
)


def without_sample_terrain(problem: Problem, table_name: str) -> Problem:
    """Takes away the roads and zones that came with the sample of that name, and leaves the planner's own."""
    sample = next((each for each in SAMPLES if each.title == table_name), None)
    if sample is None:
        return problem
    theirs = sample.zones()
    names, shapes = {zone.name for zone in theirs}, {zone.points for zone in theirs}
    zones = tuple(zone for zone in problem.zones if zone.name not in names and zone.points not in shapes)
    roads = problem.roads if problem.roads and problem.roads.name != sample.road_file else None
    return replace(problem, zones=zones, roads=roads)


def table2_plan() -> Plan:
    """The plan that the paper prints for its town."""
    return read_plan((SAMPLE_FOLDER / "paper_table2.json").read_bytes(), geographic=False)


def template_csv(geographic: bool) -> bytes:
    """A table to fill in, with every column and an example of each."""
    columns = ("lat", "lon") if geographic else ("x_km", "y_km")
    on_globe = [(36.42, 116.62), (36.44, 116.63), (36.41, 116.66), (36.43, 116.67)]
    depot, first, second, third = on_globe if geographic else [(0, 0), (1, 2.2), (3.6, -1.1), (4.5, 1.1)]
    return csv_bytes(
        [
            [
                "id",
                "type",
                *columns,
                "delivery_kg",
                "pickup_kg",
                "vehicle",
                "service_min",
                "earliest",
                "latest",
                "name",
            ],
            ["D", "depot", *depot, "", "", "", "", "", "", tr("Depot")],
            ["1", "customer", *first, 2.5, 0, "", "", "", "", tr("A delivery")],
            ["2", "customer", *second, 0, 1.5, "", "", "08:00", "12:00", tr("A morning pickup")],
            ["3", "customer", *third, 4, 0, "truck", 5, "", "", tr("By truck only")],
        ]
    )
