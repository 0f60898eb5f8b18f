"""How many cuts of the ring a method may try."""

from collections.abc import Iterator

from ringfast._support.arrays import Int64s
from ringfast.solver.engine.budget import Budget


def affordable(cuts: Int64s, arcs: int, work: int, budget: Budget) -> Iterator[int]:
    """The cuts in order: always the first, then as many as the time limit allows.

    With no time limit, each cut costs its arcs and nodes, and together they may cost ``work``.
    """
    most = len(cuts) if budget.timed else max(1, work // (arcs + len(cuts)))
    for cut in cuts[:most]:
        yield int(cut)
        if budget.spent():
            return
