from ringfast._lightpaths.packing.pricing import Paths
from ringfast._support.arrays import Int32s

from .graph import Graph

class CyclesAndPaths(Paths):
    def __init__(self, graph: Graph, surplus: Int32s) -> None: ...
