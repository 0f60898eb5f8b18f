from ..arrays import Int32s
from .budget import Meter
from .pool import ArcPool
from .trails import Trails

def turn_arcs(pool: ArcPool, turns: Int32s) -> Int32s: ...
def balancing_arcs(pool: ArcPool, spare: Int32s | None, meter: Meter) -> Trails: ...
