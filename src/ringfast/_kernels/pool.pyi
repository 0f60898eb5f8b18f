from ..arrays import Int32s

class ArcPool:
    nodes: int
    lightpaths: int
    edges: int
    deficiency: int
    dense: bool
    def __init__(self, nodes: int, arcs: Int32s, dense: bool = True) -> None: ...
    def edge_arrays(self) -> tuple[Int32s, Int32s, Int32s]: ...

def find_edges(pool: ArcPool, origin: Int32s, termination: Int32s) -> Int32s: ...
