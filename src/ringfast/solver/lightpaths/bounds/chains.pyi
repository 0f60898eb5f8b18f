from ringfast.solver.lightpaths.packing.pricing import Paths

from .graph import Graph

class Laps(Paths):
    def __init__(self, graph: Graph, whole: bool = False, arc_worth: int = 1, gap_cost: int = 1) -> None: ...
