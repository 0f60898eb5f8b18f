from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.engine.budget import Meter

from .columns import Columns

def ascend(
    columns: Columns,
    price: Floats,
    minimum: Floats,
    penalty: float,
    sweeps: int,
    meter: Meter,
    most: Int32s | None = None,
) -> tuple[Floats, float]: ...
