from ringfast._support.arrays import Int32s
from ringfast.solver.engine.budget import Meter

def untangle(
    nodes: int, arcs: Int32s, after: Int32s, limit: int, split: bool, enough: int, seed: int, meter: Meter
) -> tuple[Int32s, int]: ...
