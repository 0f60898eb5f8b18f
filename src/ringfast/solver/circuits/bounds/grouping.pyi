from ringfast._support.arrays import Int64s

def group_chunks(
    first: Int64s, sums: Int64s, most: Int64s, fees: Int64s, rates: Int64s
) -> tuple[Int64s, Int64s, Int64s]: ...
