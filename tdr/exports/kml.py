"""A plan as KML 2.2, for map viewers. docs/missions.md describes it."""

import html
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from tdr.evaluate import Result
from tdr.exports import labels
from tdr.exports.globe import closed, lat_lon, need_degrees
from tdr.language import say, tr
from tdr.model import Point
from tdr.problem import Problem

FORMAT, VERSION = "tdr-kml", 1
_COLOURS = {"truck": "b27200", "sortie": "009fe6", "no_fly": "2020d0"}  # blue, green, red: KML's order


def plan_kml(result: Result) -> bytes:
    need_degrees(result, "KML")
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _feature(root, "Document", labels.title(result), labels.remarks(result))
    for kind, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=kind)
        line = SubElement(style, "LineStyle")
        SubElement(line, "color").text = f"ff{colour}"
        SubElement(line, "width").text = "4" if kind == "truck" else "2"
        SubElement(SubElement(style, "PolyStyle"), "color").text = f"40{colour}"
    SubElement(SubElement(SubElement(document, "ExtendedData"), "Data", name=FORMAT), "value").text = str(VERSION)
    folder = _feature(document, "Folder", tr("Routes and sorties"))
    for label in labels.line_labels(result):
        shape = SubElement(_feature(folder, "Placemark", label.name, label.notes, label.kind), "LineString")
        SubElement(shape, "tessellate").text = "1"
        _coordinates(shape, label.points)
    folder = _feature(document, "Folder", tr("Depot, customers and sites"))
    for label in labels.place_labels(result):
        _coordinates(SubElement(_feature(folder, "Placemark", label.name, label.notes), "Point"), label.points)
    if result.problem.avoided_zones:
        _zones(_feature(document, "Folder", tr("No-fly zones that are avoided")), result.problem)
    return labels.xml_bytes(f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n')


def _zones(folder: Element, problem: Problem) -> None:
    from tdr.travel.airspace.zone_shapes import outlines  # loads shapely

    for zone in problem.avoided_zones:
        shapes = SubElement(_feature(folder, "Placemark", say(zone.name), zone.remarks, "no_fly"), "MultiGeometry")
        for rings in outlines(zone, True):
            polygon = SubElement(shapes, "Polygon")
            for number, ring in enumerate(rings):
                boundary = SubElement(polygon, "innerBoundaryIs" if number else "outerBoundaryIs")
                _coordinates(SubElement(boundary, "LinearRing"), closed(ring, is_hole=number > 0))


def _feature(parent: Element, tag: str, name: str, notes: Iterable[str] = (), style: str = "") -> Element:
    feature = SubElement(parent, tag)
    SubElement(feature, "name").text = name
    if description := "<br>".join(html.escape(say(note)) for note in notes):  # viewers read it as HTML
        SubElement(feature, "description").text = description
    if style:
        SubElement(feature, "styleUrl").text = f"#{style}"
    return feature


def _coordinates(shape: Element, points: Iterable[Point]) -> None:
    SubElement(shape, "coordinates").text = " ".join(f"{lon:.7f},{lat:.7f}" for lat, lon in map(lat_lon, points))
