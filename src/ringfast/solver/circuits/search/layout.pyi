from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.circuits.kinds import Kinds

class Layout:
    adm_count: int
    lit: int
    waiting: int
    def __init__(
        self, kinds: Kinds, room: Int32s, position: Floats, wavelengths: int, pieces: int
    ) -> None: ...
