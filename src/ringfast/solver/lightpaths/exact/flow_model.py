"""Any variant without a limit as one compact integer program, of about nodes x distinct arcs variables.

x[root, route] counts the arcs on the trails that start at a root, and costs one where the route passes
over it. e[root, node] counts the root's open trails that end at a node, and costs one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.problem import Problem
from ringfast.solver.engine.branching import Question
from ringfast.solver.engine.model import Model, Term
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, arcs_left, gather, rebuild

from .flows import Flows, odd_nodes


def flow_question(
    problem: Problem, settled: Trails, adms: int, offer: Callable[[Trails], object]
) -> Question:
    """Is there a plan of at most so many ADMs? The model holds the arcs that ``settled`` has left."""
    nodes, (arcs, copies) = problem.nodes, arcs_left(settled, problem.free)
    flows, allowed = Flows.of(problem, arcs), adms - len(problem.arcs)
    open_root, open_end = np.nonzero(~np.eye(nodes, dtype=bool))
    x, e = np.arange(len(flows.root)), len(flows.root) + np.arange(len(open_root))
    cost = np.r_[flows.passes, np.ones(len(e))]

    # Rows: each root's flow at each node; each arc's copies; open ends at each node; the cost.
    carried, opened = nodes * nodes, nodes * nodes + len(arcs)
    model = Model.of(
        cost=cost,
        upper=np.r_[copies[flows.arc], np.full(len(e), allowed)],
        row_lower=np.r_[np.zeros(carried), copies, odd_nodes(nodes, arcs, copies), 0],
        row_upper=np.r_[np.zeros(carried), copies, np.full(nodes, np.inf), allowed],
        terms=[
            Term(flows.root * nodes + flows.termination, x),
            Term(flows.root * nodes + flows.origin, x, -1),
            Term(open_root * nodes + open_end, e, -1),
            Term(open_root * nodes + open_root, e),
            Term(carried + flows.arc, x),
            Term(opened + open_root, e),
            Term(opened + open_end, e),
            Term(opened + nodes, np.flatnonzero(cost)),
        ],
    )
    return Question(model, adms, len(problem.arcs), lambda found: offer(_trails(settled, flows, found[x])))


def _trails(settled: Trails, flows: Flows, counts: Int64s) -> Trails:
    by_root: dict[int, dict[int, dict[int, int]]] = defaultdict(dict)
    for k in np.flatnonzero(counts):
        by_root[flows.root[k]].setdefault(flows.origin[k], {})[flows.termination[k]] = counts[k]
    found = [trail for root, flow in by_root.items() for trail in _decompose(root, flow)]
    arcs = np.array([arc for stops, _ in found for arc in pairwise(stops)], np.int32).reshape(-1, 2)
    first = np.cumsum([0] + [len(stops) - 1 for stops, _ in found], dtype=np.int32)
    copies = np.array([copies for _, copies in found], np.int32)
    return rebuild(gather(settled.pool, TrailList.of(settled)), arcs, first, copies)


def _decompose(root: int, flow: dict[int, dict[int, int]]) -> Iterator[tuple[list[int], int]]:
    """Split a root's flow into simple cycles and paths from the root, each with its copies."""
    while flow:
        stops = [root if root in flow else next(iter(flow))]
        while stops[-1] in flow and stops[-1] not in stops[:-1]:
            stops.append(next(iter(flow[stops[-1]])))
        if stops[-1] in stops[:-1]:
            stops = stops[stops.index(stops[-1]) :]
        copies = min(flow[origin][end] for origin, end in pairwise(stops))
        for origin, end in pairwise(stops):
            flow[origin][end] -= copies
            if not flow[origin][end]:
                del flow[origin][end]
            if not flow[origin]:
                del flow[origin]
        yield stops, copies
