from ringfast._engine.budget import Meter
from ringfast._lightpaths.bounds.columns import Columns
from ringfast._support.arrays import Floats, Int32s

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
