"""Any variant as one compact integer program, of about nodes x distinct arcs variables.

x[root, route] counts the arcs on the trails that start at a root, and costs one where the route passes
over it. e[root, node] counts the root's open trails that end at a node, and costs one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ringfast._engine.highs import Model
from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.segments import passing_over
from ringfast._lightpaths.trails.trail_lists import TrailList, arcs_left, gather, rebuild
from ringfast._support.arrays import Int32s, Int64s
from ringfast._support.counting import surplus


class FlowModel(NamedTuple):
    """It is feasible exactly if some plan has at most the ADMs that it was built for."""

    model: Model
    flows: Int32s  # root, origin and termination of each x
    settled: Trails

    @staticmethod
    def size(settled: Trails, free: bool) -> int:
        return settled.pool.nodes * (
            int(np.count_nonzero(settled.remaining())) * (1 + free) + settled.pool.nodes
        )

    @classmethod
    def build(cls, settled: Trails, adms: int, split: bool, free: bool) -> FlowModel:
        """The model of the arcs that ``settled`` has left."""
        from scipy.sparse import csc_array

        nodes, (chords, copies) = settled.pool.nodes, arcs_left(settled, free)
        routes = np.vstack([chords, chords[:, ::-1]]) if free else chords
        root, route = np.indices((nodes, len(routes))).reshape(2, -1)
        flows = np.column_stack([root, routes[route]]).astype(np.int32)
        passes = passing_over(flows, flows[:, 0])
        usable = split | ~passes
        flows, route, passes = flows[usable], route[usable], passes[usable]
        root, origin, end = flows.T.astype(np.int64)
        open_root, open_end = np.nonzero(~np.eye(nodes, dtype=bool))
        x, e = np.arange(len(root)), len(root) + np.arange(len(open_root))
        cost = np.r_[passes, np.ones(len(e))]

        # Rows: each root's flow at each node; each chord's copies; open ends at each node; the cost.
        carried, opened = nodes * nodes, nodes * nodes + len(chords)
        terms: list[tuple[Any, Any, Any]] = [
            (root * nodes + end, x, 1),
            (root * nodes + origin, x, -1),
            (open_root * nodes + open_end, e, -1),
            (open_root * nodes + open_root, e, 1),
            (carried + route % len(chords), x, 1),
            (opened + open_root, e, 1),
            (opened + open_end, e, 1),
            (opened + nodes, np.flatnonzero(cost), 1),
        ]
        rows, columns, values = np.hstack([np.broadcast_arrays(*term) for term in terms])
        matrix = csc_array((values.astype(float), (rows, columns)), (opened + nodes + 1, len(cost)))
        odd = surplus(nodes, np.repeat(chords, copies % 2, axis=0)) % 2  # parity cuts: the LP misses them
        allowed = adms - settled.pool.lightpaths
        model = Model(
            cost=cost,
            upper=np.r_[copies[route % len(chords)], np.full(len(e), allowed)].astype(float),
            row_lower=np.r_[np.zeros(carried), copies, odd, 0],
            row_upper=np.r_[np.zeros(carried), copies, np.full(nodes, np.inf), allowed],
            first=matrix.indptr.astype(np.int32),
            rows=matrix.indices.astype(np.int32),
            values=matrix.data,
        )
        return cls(model, flows, settled)

    def adms(self, solution: Int64s) -> int:
        return self.settled.pool.lightpaths + int(self.model.cost @ solution)

    def trails(self, solution: Int64s) -> Trails:
        flows: dict[int, dict[int, dict[int, int]]] = defaultdict(dict)
        for k in np.flatnonzero(solution[: len(self.flows)]):
            root, origin, termination = self.flows[k].tolist()
            flows[root].setdefault(origin, {})[termination] = int(solution[k])
        found = [trail for root, flow in flows.items() for trail in _decompose(root, flow)]
        arcs = np.array([arc for stops, _ in found for arc in pairwise(stops)], np.int32).reshape(-1, 2)
        first = np.cumsum([0] + [len(stops) - 1 for stops, _ in found], dtype=np.int32)
        copies = np.array([copies for _, copies in found], np.int32)
        return rebuild(gather(self.settled.pool, TrailList.of(self.settled)), arcs, first, copies)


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
