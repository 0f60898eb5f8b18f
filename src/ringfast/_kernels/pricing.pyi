from ..arrays import Int32s
from .budget import Meter
from .columns import Columns

def price_columns(
    columns: Columns, price: Int32s, stiffness: float, limit: int, meter: Meter
) -> Int32s | None: ...
