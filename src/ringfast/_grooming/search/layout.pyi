from ringfast._grooming.kinds import Kinds
from ringfast._support.arrays import Floats, Int32s

class Layout:
    adm_count: int
    lit: int
    waiting: int
    def __init__(
        self, kinds: Kinds, room: Int32s, position: Floats, wavelengths: int, pieces: int
    ) -> None: ...
