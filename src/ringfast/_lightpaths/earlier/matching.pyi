from ringfast._engine.budget import Meter
from ringfast._support.arrays import Int32s

def match_chains(nodes: int, chains: Int32s, meter: Meter) -> tuple[Int32s, int]: ...
