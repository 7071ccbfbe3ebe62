import json
from xml.etree import ElementTree

import pytest
import shapely

from tdr.exports.geojson import plan_geojson
from tdr.exports.globe import cut_line
from tdr.exports.kml import plan_kml
from tdr.model import Zone
from tests.exports.flights import HOME, box, flight


def test_geojson_is_cut_at_the_date_line():
    home = (179.986, HOME[1])
    features = json.loads(plan_geojson(flight(Zone("Wall", (box(1, -0.5, 1.5, 0.5, home),)), home=home)))["features"]
    shapes = {each["properties"]["kind"]: shapely.geometry.shape(each["geometry"]) for each in features}
    for kind in ("no_fly", "sortie"):
        parts = shapely.get_parts(shapes[kind])
        assert len(parts) > 1
        assert all(-180 <= west <= east <= 180 and east - west < 1 for west, _, east, _ in shapely.bounds(parts))


def test_a_line_is_cut_where_it_crosses():
    assert cut_line([(179, 0), (-177, 4)]) == [[(179, 0), (180, 1)], [(-180, 1), (-177, 4)]]


@pytest.mark.parametrize("step", [1, -1])
def test_kml_outlines_run_anticlockwise(step):
    root = ElementTree.fromstring(plan_kml(flight(Zone("Wall", (box(1, -0.5, 1.5, 0.5)[::step],)))))
    corners = root.findtext(".//{*}outerBoundaryIs//{*}coordinates").split()
    assert shapely.LinearRing([tuple(map(float, corner.split(","))) for corner in corners]).is_ccw
