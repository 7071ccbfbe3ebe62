"""Points that cannot be where the table puts them, or hardly."""

import math
from statistics import median_low

from tdr.files.meaning.findings import Findings
from tdr.language import phrase
from tdr.model import Point

KM_PER_DEGREE = 111.2
NEVER_FAR_KM = 50
FAR_TIMES = 10  # the distance from the middle within which three quarters of the places lie


def check_outliers(points: dict[int, Point], geographic: bool, findings: Findings) -> list[int]:
    """Warns of far-off points. Returns the rows whose latitude and longitude are swapped, which is a fault."""
    if not points:
        return []
    middle_x, middle_y = (median_low(axis) for axis in zip(*points.values(), strict=True))

    def away_km(x: float, y: float) -> float:
        if not geographic:
            return math.hypot(x - middle_x, y - middle_y)
        east = ((x - middle_x + 180) % 360 - 180) * math.cos(math.radians(middle_y))
        return KM_PER_DEGREE * math.hypot(east, y - middle_y)

    distances_km = {row: away_km(*point) for row, point in points.items()}
    far_km = max(NEVER_FAR_KM, FAR_TIMES * sorted(distances_km.values())[3 * (len(points) - 1) // 4])
    swapped = []
    for row, (x, y) in points.items():
        is_far = distances_km[row] > far_km
        if geographic and (abs(x) <= 90 < abs(y) <= 180 or (is_far and away_km(y, x) <= far_km)):
            findings.fault(phrase("Its latitude and longitude look swapped. Exchange the two."), row)
            swapped.append(row)
        elif is_far and not (geographic and (abs(x) > 180 or abs(y) > 90)):
            findings.warn(
                phrase("It lies {km:,.0f} km from most other places. Check its coordinates.", km=distances_km[row]), row
            )
    return swapped
