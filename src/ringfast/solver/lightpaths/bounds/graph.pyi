from ringfast._support.arrays import Int32s
from ringfast.solver.engine.team import Team

class Graph:
    def __init__(
        self,
        nodes: int,
        origin: Int32s,
        termination: Int32s,
        edge_rows: int,
        rows: int,
        scale: int,
        cheapest_first: bool = False,
        position: Int32s | None = None,
    ) -> None: ...
    def copy(self) -> Graph: ...
    def set_prices(self, price: Int32s, team: Team) -> None: ...
    def keep(self, room: Int32s) -> None: ...
