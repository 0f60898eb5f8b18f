"""Iterative matching: take out valid closed chains, then join the rest by one matching after another."""

from collections.abc import Iterator

import numpy as np

from .._kernels.budget import Budget, Meter
from .._kernels.long_chains import take_valid_closed
from .._kernels.pool import ArcPool
from .._kernels.short_closed import take_closed_pairs, take_closed_triples
from .._kernels.splitting import split_trails
from .._kernels.trails import Trails
from ..arrays import Int32s
from ..plan import Assignment
from .chains import chains_of, coloured, merged
from .rounding import round_trails
from .trail_lists import complete


def iterative_matching(nodes: int, arcs: Int32s, budget: Budget) -> Iterator[Assignment]:
    """Yield ever better plans without splits. The last is within 3/2 of the best such plan."""
    meter = Meter(budget)
    trails = Trails(ArcPool(nodes, arcs))
    take_closed_pairs(trails)
    take_closed_triples(trails)
    take_valid_closed(trails, meter)
    unmatched = round_trails(complete(trails, split=False))
    yield unmatched
    if budget.spent():
        return
    apart, _ = split_trails(trails, np.arange(trails.open_trails, dtype=np.int32), trails.open_trails)
    assignment = coloured(nodes, merged(nodes, chains_of(nodes, apart), meter))
    if assignment.adms < unmatched.adms:
        yield assignment
