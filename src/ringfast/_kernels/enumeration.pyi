from ..arrays import Int32s
from .budget import Meter
from .columns import Columns

def list_columns(
    columns: Columns, price: Int32s, dearest: int, quota: int, seed: int, meter: Meter
) -> bool: ...
