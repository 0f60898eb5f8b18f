from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.engine.budget import Meter

from .columns import Columns

class Beliefs:
    choice_count: int
    row_count: int
    entry_count: int
    def __init__(
        self,
        columns: Columns,
        chosen: Int32s,
        room: Int32s,
        price: Floats,
        sharpness: float,
        rise: float,
        seed: int,
        meter: Meter,
    ) -> None: ...
    def propagate(self, sweeps: int, reinforcement: float, cool: bool, meter: Meter) -> None: ...
    def shake(self, noise: float) -> None: ...
    def settle(self) -> None: ...
    def doubts(self, margin: float) -> int: ...
    def packing(self) -> Int32s: ...
