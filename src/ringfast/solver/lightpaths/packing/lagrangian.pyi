from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.team import Team

from .columns import Columns

def ascend(
    columns: Columns,
    price: Floats,
    minimum: Floats,
    penalty: float,
    sweeps: int,
    meter: Meter,
    team: Team | None = None,
    most: Int32s | None = None,
    most_fall: float = ...,
) -> tuple[Floats, float]: ...
def whole_prices(price: Floats, scale: int, dearest: int) -> Int32s: ...
