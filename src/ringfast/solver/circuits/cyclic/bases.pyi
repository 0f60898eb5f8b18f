from ringfast._support.arrays import Int32s, Int64s
from ringfast.solver.engine.budget import Meter

from .symmetries import Symmetry
from .traffic import Traffic

def pair_orbits(generators: Int32s, directed: bool) -> tuple[Int32s, Int32s]: ...

class Bases:
    best: Int32s | None
    best_adms: int
    least_waiting: int
    def __init__(
        self, traffic: Traffic, symmetry: Symmetry, orbit: Int32s, kinds: Int64s, seed: int
    ) -> None: ...
    def search(self, meter: Meter, steps: int, enough: int) -> None: ...
