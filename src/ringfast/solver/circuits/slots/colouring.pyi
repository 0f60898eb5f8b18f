from ringfast._support.arrays import Int32s, Int64s

class Colouring:
    def __init__(
        self, capacity: int, hops: int, segments: int, kept: tuple[Int32s, Int64s, Int64s, Int32s]
    ) -> None: ...

def colour(
    colouring: Colouring, adms: Int32s, segments: Int32s, usable: Int32s, first: Int64s
) -> Int32s | None: ...
