from ringfast._engine.budget import Meter
from ringfast._support.arrays import Int32s

from .columns import Columns

def price_columns(
    columns: Columns, price: Int32s, stiffness: float, limit: int, meter: Meter
) -> Int32s | None: ...
def list_columns(
    columns: Columns, price: Int32s, dearest: int, quota: int, seed: int, meter: Meter
) -> bool: ...
