"""The bounds that take only counting."""

import numpy as np

from ringfast.model.certificate import COUNTING, DEFICIENCY, PARITY, Bound
from ringfast.model.counting import surplus
from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails


def simple_bound(problem: Problem) -> Bound:
    """The paper's bound |A| + def(A); with free direction, |A| + half the nodes of odd degree."""
    excess = surplus(problem.nodes, problem.arcs)
    if problem.free:
        return Bound(len(problem.arcs) + int(np.count_nonzero(excess & 1)) // 2, PARITY)
    return Bound(len(problem.arcs) + int(excess.clip(0).sum()), DEFICIENCY)


def deficiency_bound(pool: ArcPool) -> Bound:
    """The paper's bound, from a pool that has counted already."""
    return Bound(pool.lightpaths + pool.deficiency, DEFICIENCY)


def counting_bound(pairs: Trails) -> Bound:
    """The best bound on the packing that needs no shortest paths. ``pairs`` holds the opposite arcs."""
    origin, termination, _ = pairs.pool.edge_arrays()
    left, deficiency = pairs.remaining(), pairs.pool.deficiency
    arcs, blue = int(left.sum()), int(left[termination < origin].sum())
    most = min(blue, arcs - blue + deficiency, (arcs + 2 * deficiency) // 3)
    return Bound(pairs.pool.lightpaths + blue + deficiency - most, COUNTING)
