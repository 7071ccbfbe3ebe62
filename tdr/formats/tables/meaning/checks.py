"""What is wrong with the places once every cell is read."""

from collections.abc import Mapping

from tdr.formats.limits import MOST_CUSTOMERS, too_many_rows
from tdr.formats.tables.meaning.columns import Roles
from tdr.formats.tables.meaning.findings import Findings
from tdr.formats.tables.meaning.outliers import check_outliers
from tdr.formats.tables.meaning.positions import Positions
from tdr.language import listed, phrase
from tdr.model import Place, format_clock


def check_places(
    places: Mapping[int, Place], positions: Positions, roles: Roles, start_min: int, findings: Findings
) -> list[Place]:
    """Notes what is wrong with the places. Returns those that a map can show."""
    geographic = positions.frame.geographic
    east, north = positions.labels
    on_axis = {"x_km": east, "lon": east, "y_km": north, "lat": north}
    labels = {role: column.label for role, column in roles.items()} | on_axis
    stand_ins = {"latest": labels.get("window"), "pickup_kg": labels.get("delivery_kg")}
    swapped = set(check_outliers(positions.by_row, geographic, findings))
    lost = swapped | (places.keys() - positions.by_row.keys())
    for row, place in places.items():
        for role, message in place.faults(geographic):
            if role in on_axis:
                lost.add(row)
            if role not in on_axis or row not in swapped:
                findings.fault(message, row, labels.get(role) or stand_ins.get(role))
    customers = sum(place.type == "customer" for place in places.values())
    if customers > MOST_CUSTOMERS and not findings.questions:
        raise too_many_rows()
    if closed := [
        row for row, place in places.items() if place.latest_min is not None and place.latest_min < start_min
    ]:
        rows = listed([*map(str, closed[:20]), "..." * (len(closed) > 20)])
        message = phrase(
            "These rows' windows close before the start time, {start}: {rows}. Set an earlier start.",
            start=format_clock(start_min),
            rows=rows,
        )
        findings.warn(message, flags="--set truck.start=HH:MM")
    return [place for row, place in places.items() if row not in lost]
