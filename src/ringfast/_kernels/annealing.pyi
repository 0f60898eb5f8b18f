from ..arrays import Floats, Int32s
from .budget import Meter
from .columns import Columns

def anneal(
    columns: Columns,
    copies: Int32s,
    price: Floats,
    sharpness: float,
    loss_chance: float,
    target: int,
    seed: int,
    meter: Meter,
) -> Int32s: ...
