from ringfast._support.arrays import Floats, Int32s

class Knapsack:
    def __init__(self, sites: int, hubs: int, table: Int32s, most: Floats, capacity: list[float]) -> None: ...
