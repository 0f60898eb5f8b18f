from ringfast._support.arrays import Int32s
from ringfast.solver.engine.budget import Meter

def match_chains(nodes: int, chains: Int32s, meter: Meter) -> tuple[Int32s, int]: ...
