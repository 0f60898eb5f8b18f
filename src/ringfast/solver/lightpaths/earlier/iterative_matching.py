"""Iterative matching: take out valid closed chains, then join the rest by one matching after another."""

from collections.abc import Iterator

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.paper.long_chains import take_valid_closed
from ringfast.solver.lightpaths.paper.short_chains import take_closed_pairs, take_closed_triples
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.segments import whole
from ringfast.solver.lightpaths.trails.splitting import split_trails
from ringfast.solver.lightpaths.trails.trail_lists import complete

from .chains import Chains, chains_of, coloured, merged

CLOSED_CHAIN_STEPS = 500_000_000  # a second or two; only rings of very many arcs need more


def iterative_matching(nodes: int, arcs: Int32s, budget: Budget) -> Iterator[Assignment]:
    """Yield ever better plans without splits. The last is within 3/2 of the best such plan."""
    alone = whole(arcs)
    alone[:, 3] = alone[:, 0]
    first = coloured(nodes, Chains(alone, arcs))
    yield first
    if not budget.spent():
        assignment = coloured(nodes, merged(nodes, _closed_or_alone(nodes, arcs, budget), Meter(budget)))
        if assignment.adms < first.adms:
            yield assignment


def _closed_or_alone(nodes: int, arcs: Int32s, budget: Budget) -> Chains:
    """Valid closed chains until no more are found, and every other arc as a chain of its own."""
    trails = Trails(ArcPool(nodes, arcs))
    take_closed_pairs(trails)
    take_closed_triples(trails)
    take_valid_closed(trails, Meter(budget, CLOSED_CHAIN_STEPS))
    trails = complete(trails, split=False)
    segments, _ = split_trails(trails, np.arange(trails.open_trails, dtype=np.int32), trails.open_trails)
    return chains_of(nodes, segments)
