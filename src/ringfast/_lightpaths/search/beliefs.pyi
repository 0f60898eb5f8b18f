from ringfast._engine.budget import Meter
from ringfast._lightpaths.bounds.columns import Columns
from ringfast._support.arrays import Floats, Int32s

WIDEST_ROW: int

class Beliefs:
    def __init__(
        self, columns: Columns, choices: Int32s, room: Int32s, price: Floats, sharpness: float, seed: int
    ) -> None: ...
    def propagate(self, sweeps: int, reinforcement: float, meter: Meter) -> Floats: ...
