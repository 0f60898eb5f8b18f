from ..arrays import Int32s
from .budget import Meter

def match_chains(nodes: int, chains: Int32s, meter: Meter) -> tuple[Int32s, int]: ...
