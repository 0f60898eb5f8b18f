from ringfast._support.arrays import Int32s
from ringfast.solver.lightpaths.packing.pricing import Paths

from .graph import Graph

class ShortWalks(Paths):
    def __init__(self, graph: Graph, token: Int32s, bonus: int, diving: bool) -> None: ...
