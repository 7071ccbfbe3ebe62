"""Roads and no-fly zones, on the map and in words."""

import math
from collections.abc import Iterator

from tdr.language import Phrase, phrase
from tdr.model import InputError, Zone
from tdr.problem import Problem
from tdr.travel import points_of
from tdr.views.table import Cell, Column, Table
from tdr.views.words import place_name


def zone_state(problem: Problem, zone: Zone) -> Phrase:
    if not zone.on:
        return phrase("Switched off")
    if not (margins_m := [each.drone.margin_m for each in problem.fleet if each.avoids(zone)]):
        return phrase("Drones pass below it: it begins {floor_m:,.0f} m above the ground", floor_m=zone.floor_m)
    return phrase("Avoided, with a margin of {margin_m:g} m", margin_m=max(margins_m))


def gaps_m(problem: Problem) -> dict[str, float]:
    """Measures how far each place is from its road, by id. Gives nothing without roads that can be used."""
    rows = problem.places.rows
    try:
        gaps_km = problem.roads.gaps_km(points_of(rows), problem.places).tolist() if problem.roads else []
    except InputError:
        return {}  # planning gives the reason, and so does Roads and zones
    return {place.id: 1000 * km for place, km in zip(rows, gaps_km, strict=False)}


def gap_words(gap_m: float) -> Phrase:
    return phrase("{gap_m:,.0f} m from its road", gap_m=gap_m) if math.isfinite(gap_m) else phrase("No road is near")


def access_table(problem: Problem) -> Table:
    """Lists the places, the furthest from a road first. Raises InputError if the roads cannot be used."""
    places, gaps = problem.places.rows, gaps_m(problem)
    reasons = problem.travel_of(problem.first_type).why_no_truck(points_of(places))
    order = sorted(range(len(places)), key=lambda at: (at not in reasons, -gaps.get(places[at].id, 0)))

    def rows() -> Iterator[list[Cell]]:
        for at in order:
            gap_m = gaps.get(places[at].id, math.inf)
            yield [place_name(places[at]), gap_m if math.isfinite(gap_m) else None, reasons.get(at)]

    columns = [Column(phrase("Place")), Column(phrase("To its road (m)"), 0), Column(phrase("Why not by truck"))]
    return Table(columns, list(rows()), [places[at].id for at in order])
