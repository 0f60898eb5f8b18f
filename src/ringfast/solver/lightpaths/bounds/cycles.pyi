from ringfast._support.arrays import Int32s
from ringfast.solver.lightpaths.packing.pricing import Paths

from .graph import Graph

class CyclesAndPaths(Paths):
    def __init__(self, graph: Graph, surplus: Int32s) -> None: ...
