from ..arrays import Int32s, Int64s
from .budget import Meter
from .pool import ArcPool

def even_out(pool: ArcPool, spare: Int64s, seed: int, meter: Meter) -> Int32s: ...
