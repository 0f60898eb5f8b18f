from ..arrays import Floats, Int32s
from .budget import Meter
from .columns import Columns

WIDEST_ROW: int

class Beliefs:
    def __init__(
        self, columns: Columns, choices: Int32s, room: Int32s, price: Floats, sharpness: float, seed: int
    ) -> None: ...
    def propagate(self, sweeps: int, reinforcement: float, meter: Meter) -> Floats: ...
