from ..arrays import Int32s
from .pool import ArcPool

def join_trails(
    pool: ArcPool, steps: Int32s, first: Int32s, copies: Int32s, free: bool
) -> tuple[Int32s, Int32s]: ...
