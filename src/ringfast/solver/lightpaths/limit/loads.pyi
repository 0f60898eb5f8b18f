import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.trails.pool import ArcPool

def heaviest_run(nodes: int, low: Int32s, high: Int32s) -> tuple[int, int, int]: ...
def cover(low: Int32s, needed: Int32s) -> NDArray[np.bool_]: ...
def even_out(pool: ArcPool, spare: Int64s, seed: int, meter: Meter) -> Int32s: ...
