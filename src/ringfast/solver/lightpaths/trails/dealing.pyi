from ringfast._support.arrays import Int32s

from .pool import ArcPool

def deal_lightpaths(pool: ArcPool, steps: Int32s, first: Int32s, copies: Int32s) -> Int32s: ...
