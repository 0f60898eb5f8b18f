from ringfast._engine.budget import Meter
from ringfast._support.arrays import Int32s

def untangle(
    nodes: int, arcs: Int32s, after: Int32s, limit: int, split: bool, enough: int, seed: int, meter: Meter
) -> tuple[Int32s, int]: ...
