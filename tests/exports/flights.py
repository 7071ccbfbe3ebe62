"""Small plans on the globe, laid out in km."""

import math

import numpy as np

from tdr.evaluate import evaluate
from tdr.model import Action, Place, Places, Plan, Route, Sortie, Stop, Zone
from tdr.problem import Problem

HOME = (116.6, 36.4)
KM = np.array([111.195 * math.cos(math.radians(HOME[1])), 111.195])


def at(east_km, north_km, home=HOME):
    lon, lat = (np.array([east_km, north_km]) / KM + home).tolist()
    return (lon + 180) % 360 - 180, lat


def box(west, south, east, north, home=HOME):
    return tuple(at(x, y, home) for x, y in ((west, south), (east, south), (east, north), (west, north)))


WALL = Zone("Wall", (box(1, -0.5, 1.5, 0.5),))


def flight(*zones, ids=("A", "B", "T"), sortie="S1", home=HOME, **changes):
    """From the depot, a drone drops at A after a wait, picks up at B, and meets the truck at T."""
    a, b, t = ids
    rows = (
        Place("D", "depot", *at(0, 0, home)),
        Place(a, "customer", *at(3, 0, home), delivery_kg=2, earliest_min=490, extra={"note": "<b>&</b>"}),
        Place(b, "customer", *at(3, 2, home), pickup_kg=1),
        Place(t, "customer", *at(0, 2, home), delivery_kg=20, service_min=20),
    )
    problem = Problem(Places(rows, True), zones=zones).changed({k.replace("__", "."): v for k, v in changes.items()})
    stops = (Stop("D", (Action("launch", sortie),)), Stop(t, (Action("serve"), Action("recover", sortie))), Stop("D"))
    return evaluate(problem, Plan((Route(stops),), (Sortie(sortie, (a, b)),)))
