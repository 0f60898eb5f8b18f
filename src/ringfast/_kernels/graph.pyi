from ..arrays import Int32s
from .trails import Trails

class Graph:
    nodes: int
    edges: int
    rows: int
    split: bool
    scale: int
    capacity: Int32s
    key: Int32s
    def __init__(self, trails: Trails, split: bool) -> None: ...
    def ends(self) -> tuple[Int32s, Int32s]: ...
    def surpluses(self) -> Int32s: ...
