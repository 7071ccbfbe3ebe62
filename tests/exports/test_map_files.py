"""GPX, KML and GeoJSON."""

from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest

from tdr.exports import EXPORTS
from tdr.language import speaking
from tdr.views.words import clock
from tests.exports.flights import WALL, flight
from tests.scenario.cases import on_roads


def placemarks(result):
    marks = ElementTree.fromstring(EXPORTS["kml"](result)).findall(".//{*}Placemark")
    return {mark.findtext("{*}name"): mark for mark in marks}


def test_gpx_follows_the_roads(tmp_path):
    result = on_roads(tmp_path).day_plan.result
    gpx = gpxpy.parse(EXPORTS["gpx"](result).decode())
    assert gpx.tracks[0].length_2d() / 1000 == pytest.approx(result.truck_km, rel=0.005)
    assert [point.name for point in gpx.routes[0].points] == [stop.at for stop in result.plan.routes[0].stops]


def test_both_show_the_detour_and_the_times():
    result = flight(WALL)
    gpx, marks = gpxpy.parse(EXPORTS["gpx"](result).decode()), placemarks(result)
    track = gpx.tracks[1]
    assert track.length_2d() / 1000 == pytest.approx(result.drone_km, rel=0.005) and result.drone_km > 8.2
    line = [pair.split(",") for pair in marks["S1"].findtext(".//{*}coordinates").split()]
    assert np.allclose(np.array(line, float), [(p.longitude, p.latitude) for p in track.segments[0].points], rtol=0)
    assert clock(result, result.sorties[0].back_min) in track.description
    assert "S1 at 08:10" in gpx.waypoints[1].description and "S1 at 08:10" in marks["A"].findtext("{*}description")
    assert marks["Wall"].find(".//{*}outerBoundaryIs") is not None


def test_names_stay_text():
    result = flight(ids=("<i>&amp;]]>张", "a\r\n\tb", "bell\x07"))
    names = ["<i>&amp;]]>张", "a\r\n\tb", "bell\\u0007"]
    points = ElementTree.fromstring(EXPORTS["gpx"](result)).findall("{*}wpt")
    assert [point.findtext("{*}name") for point in points[1:]] == names == list(placemarks(result))[-3:]
    assert "&lt;b&gt;&amp;&lt;/b&gt;" in placemarks(result)[names[0]].findtext("{*}description")


@pytest.mark.parametrize(("kind", "mark"), [("gpx", "请勿使用"), ("kml", "请勿使用"), ("geojson", '"legal": false')])
def test_an_illegal_plan_is_marked_in_the_spoken_language(kind, mark):
    illegal = flight(drone__payload_kg=1)
    with speaking("zh"):
        bad, good = EXPORTS[kind](illegal).decode(), EXPORTS[kind](flight()).decode()
    assert mark in bad and mark not in good
    assert illegal.broken[0].message.said_in("zh") in bad
