"""What the two compact models share: a variable for each root and each way to route each distinct arc."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.counting import surplus
from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.trails.segments import passing_over


class Flows(NamedTuple):
    """Flow k counts the copies of arc ``arc[k]`` that run this way, in trails or wavelengths of this root."""

    root: Int64s
    origin: Int64s
    termination: Int64s
    arc: Int64s
    passes: NDArray[np.bool_]  # over its root, which takes a split

    @classmethod
    def of(cls, problem: Problem, arcs: Int32s) -> Flows:
        routes = np.vstack([arcs, arcs[:, ::-1]]) if problem.free else arcs
        root, route = np.indices((problem.nodes, len(routes))).reshape(2, -1)
        table = np.column_stack([root, routes[route]]).astype(np.int32)
        passes = passing_over(table, table[:, 0])
        usable = problem.split | ~passes
        root, origin, termination = table[usable].T.astype(np.int64)
        return cls(root, origin, termination, route[usable] % len(arcs), passes[usable])


def model_size(problem: Problem, distinct_arcs: int) -> int:
    """About how many variables either model has."""
    return problem.nodes * (distinct_arcs * (1 + problem.free) + problem.nodes)


def odd_nodes(nodes: int, arcs: Int32s, copies: Int64s) -> Int64s:
    """1 where the degree is odd. Every plan has an open end there, but the models' LPs miss that."""
    return surplus(nodes, np.repeat(arcs, copies % 2, axis=0)) % 2
