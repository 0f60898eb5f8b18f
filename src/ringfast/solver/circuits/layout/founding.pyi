from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.circuits.kinds import Kinds

from .layout import Layout

def new_layout(
    kinds: Kinds, room: Int32s, position: Floats, wavelengths: int, pieces: int, levels: Int32s | None
) -> Layout: ...
