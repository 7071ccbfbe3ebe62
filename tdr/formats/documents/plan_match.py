"""Whether a plan belongs to a table."""

import hashlib
import json

from tdr.formats.tables.meaning.findings import quoted
from tdr.language import phrase
from tdr.model import Fault, InputError, Places, Plan


def fingerprint_of(places: Places) -> str:
    """Hashes the ids, types, positions and weights, in a way that ignores the order of the rows."""
    rows = sorted(
        (place.id, place.type, *(round(n, 6) + 0.0 for n in (*place.point, place.delivery_kg, place.pickup_kg)))
        for place in places.rows
    )
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16]


def check_match(plan: Plan, fingerprint: str | None, places: Places) -> list[Fault]:
    """Raises InputError if most of the plan's ids are unknown. A few are for `evaluate` to name as broken rules."""
    named = {stop.at for route in plan.routes for stop in route.stops} - {site.id for site in plan.sites}
    named |= {name for sortie in plan.sorties for name in sortie.customers} | plan.unserved.keys()
    unknown = sorted(named - places.by_id.keys())
    if len(unknown) > len(named) / 2:
        raise InputError(
            phrase(
                "The plan belongs to another table: this one lacks {unknown:,} of its {named:,} places, such as "
                "{examples}. Give the table that it was made for.",
                unknown=len(unknown),
                named=len(named),
                examples=quoted(unknown[:3]),
            )
        )
    if fingerprint not in (None, fingerprint_of(places)):
        return [
            Fault(phrase("The plan was made for another table, or this one's places or weights have changed since."))
        ]
    return []
