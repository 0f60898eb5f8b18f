from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.solver.engine.budget import Meter

from .knapsack import Knapsack

class SetPricer:
    def __init__(
        self, knapsack: Knapsack, sets: Int32s, most_counts: int, adm_prices: Floats, multiples: Int32s
    ) -> None: ...
    def cover(
        self, prices: Floats, counts: Int32s, scale: float, most_rows: int, meter: Meter
    ) -> tuple[int, Int64s | None]: ...
