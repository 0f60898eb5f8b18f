from ringfast._support.arrays import Int32s
from ringfast.solver.lightpaths.packing.pricing import Paths

from .graph import Graph

LANES: int

class Walks(Paths):
    def __init__(self, graph: Graph, token: Int32s, split: bool, bonus: int) -> None: ...

def oriented(nodes: int, chords: Int32s, steps: Int32s, first: Int32s) -> Int32s: ...
