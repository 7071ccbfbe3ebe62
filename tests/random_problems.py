"""Seeded problems that mix the values which the columns and the settings declare to be worth trying."""

import random

from tdr.model import Place, Places, Settings
from tdr.model.places import COLUMNS
from tdr.model.settings import SETTINGS
from tdr.problem import Problem


def _worth_trying(key, default):
    values = [not default] if isinstance(default, bool) else [each for each in SETTINGS[key].choices if each != default]
    return SETTINGS[key].tries or values


CHOICES = {key: values for key, default in Settings().flat().items() if (values := _worth_trying(key, default))}


def random_problem(seed, customers=None):
    rng = random.Random(seed)
    geographic, windows = rng.random() < 0.25, rng.random() < 0.4

    def point():
        x, y = rng.uniform(0, 10), rng.uniform(0, 10)
        return (117 + x / 90, 36 + y / 111) if geographic else (x, y)

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    def cell(column):
        value = rng.choice(column.tries)
        return sometimes(0.2, value) if column.default is None else value

    hours = (sometimes(0.3, 490), sometimes(0.4, 640)) if windows else (None, None)
    rows = [Place("D", "depot", *point(), earliest_min=hours[0], latest_min=hours[1])]
    for number in range(customers or rng.randint(1, 14)):
        opens = rng.randint(480, 560)
        rows.append(
            Place(
                f"C{number}",
                "customer",
                *point(),
                **{column.attribute: cell(column) for column in COLUMNS.values() if column.tries},
                earliest_min=sometimes(0.5 * windows, opens),
                latest_min=sometimes(0.5 * windows, opens + rng.randint(5, 60)),
            )
        )
    rows += [Place(f"P{number}", "site", *point()) for number in range(rng.choice([0, 0, 1, 3]))]
    changes = {key: rng.choice(values) for key, values in CHOICES.items() if rng.random() < 0.3}
    return Problem(Places(tuple(rows), geographic)).changed(changes)
