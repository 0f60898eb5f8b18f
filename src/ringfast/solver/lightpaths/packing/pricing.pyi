from collections.abc import Callable

from ringfast._support.arrays import Int32s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.team import Team

from .columns import Columns

class Paths: ...

class Query:
    def __init__(self, dearest: int, quota: int, most: int, seed: int, stride: int = 1) -> None: ...

class ColumnSearch:
    def __init__(self, new_paths: Callable[[], Paths], cuts: Int32s) -> None: ...
    def price(
        self, columns: Columns, query: Query, penalty: float, team: Team, meter: Meter
    ) -> Int32s | None: ...
    def sample(self, columns: Columns, query: Query, team: Team, meter: Meter) -> None: ...
    def list_all(self, columns: Columns, query: Query, meter: Meter) -> bool: ...
