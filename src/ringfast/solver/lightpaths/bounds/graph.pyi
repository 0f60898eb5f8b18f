from ringfast._support.arrays import Int32s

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
    ) -> None: ...
    def set_prices(self, price: Int32s) -> None: ...
