"""The whole problem as one integer program on HiGHS: what a user would write without ringfast.

It shares no code with the solver, so the tests also use it as an oracle. x[root, route] counts the arcs
on the trails from a root, at one ADM where the route passes over it. e[root, node] counts the root's
open trails that end at a node, at one ADM each. Every lightpath costs one more.
"""

import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse


def solve_compact(
    nodes: int, arcs: NDArray[Any], *, split: bool = True, free: bool = False, seconds: float = 60
) -> tuple[int | None, int]:
    """Return the ADMs of the best plan found, if any, and the proven bound."""
    cost, matrix, rhs = _build(nodes, arcs, split, free)
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "time_limit": float(seconds), "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    count, every = len(cost), np.arange(len(cost), dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.full(count, rhs.sum()))
    highs.changeColsCost(count, every, cost)
    highs.changeColsIntegrality(count, every, np.ones(count, dtype=np.uint8))
    highs.addRows(len(rhs), rhs, rhs, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    info = highs.getInfo()
    best = len(arcs) + round(info.objective_function_value) if info.primal_solution_status == 2 else None
    return best, len(arcs) + math.ceil(max(info.mip_dual_bound, 0) - 1e-6)


def _build(nodes: int, arcs: NDArray[Any], split: bool, free: bool) -> tuple[Any, sparse.csr_array, Any]:
    pairs, copies = np.unique(np.sort(arcs, axis=1) if free else arcs, axis=0, return_counts=True)
    routes = np.vstack([pairs, pairs[:, ::-1]]) if free else pairs
    root, route = np.indices((nodes, len(routes))).reshape(2, -1)
    origin, end = routes[route].T
    passes = (root != origin) & ((root - origin) % nodes < (end - origin) % nodes)
    root, route, origin, end, passes = (part[split | ~passes] for part in (root, route, origin, end, passes))
    open_root, open_end = np.nonzero(~np.eye(nodes, dtype=bool))
    x, e = np.arange(len(root)), len(root) + np.arange(len(open_root))
    entries = [
        (root * nodes + end, x, 1),
        (root * nodes + origin, x, -1),
        (open_root * nodes + open_end, e, -1),
        (open_root * nodes + open_root, e, 1),
        (nodes * nodes + route % len(pairs), x, 1),
    ]
    rows, columns, values = np.hstack([np.broadcast_arrays(*entry) for entry in entries])
    cost = np.r_[passes, np.ones(len(e))]
    return cost, sparse.csr_array((values, (rows, columns))), np.r_[np.zeros(nodes * nodes), copies]
