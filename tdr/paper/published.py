"""The figures that the paper prints in section 3.2. They are shown beside ours; no solver reads them."""

from collections.abc import Mapping
from dataclasses import dataclass

from tdr.evaluate import CostItems, TimeItems

CITATION = (
    'Liu Guoliang, Liu Huaqiong and Xu Hongyan, "Truck-drone collaborative distribution and pickup route '
    'optimization", Journal of Shandong Jiaotong University 32(4), 2024, 20-28.'
)


@dataclass(frozen=True)
class Figures:
    time_h: float
    cost: float  # yuan


BY_K: Mapping[int, Figures] = {
    3: Figures(1.597, 199.216),
    4: Figures(1.708, 212.837),
    5: Figures(1.800, 215.620),
    6: Figures(1.646, 200.336),
}
TRUCK_ONLY = Figures(6.650, 227.273)

# Its best plan, which is Table 2.
BEST_K = 3
TIME_ITEMS = TimeItems(driving_h=0.312, launching_h=0.800, serving_h=0.150, recovering_h=0.200, waiting_h=0.135)
COST_ITEMS = CostItems(wage=41.522, drone_dispatch=96, truck_dispatch=12, drone_running=39.414, truck_running=10.280)
