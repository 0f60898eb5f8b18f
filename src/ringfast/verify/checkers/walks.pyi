from ringfast._support.arrays import Int64s

def heaviest_walks(
    first: Int64s, arcs: Int64s, end_price: Int64s, toll: int | None, most_sweeps: int
) -> tuple[int, int] | None: ...
