from ringfast._support.arrays import Int32s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.trails.pool import ArcPool

def join_trails(
    pool: ArcPool, steps: Int32s, first: Int32s, copies: Int32s, free: bool
) -> tuple[Int32s, Int32s]: ...

class Exchange:
    def __init__(
        self, nodes: int, node: Int32s, bounds: Int32s, split: bool, free: bool, seed: int
    ) -> None: ...
    def pieces(self) -> tuple[Int32s, Int32s, Int32s]: ...
    def run(self, meter: Meter, target: int, temperature: float = 0, lap_weight: float = 0) -> None: ...
