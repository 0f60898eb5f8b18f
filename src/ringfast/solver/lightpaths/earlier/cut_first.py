"""Cut-First: split every arc that passes over one node, and colour the line that is left."""

import math
from collections.abc import Iterator

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.counting import link_loads, surplus
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget
from ringfast.solver.lightpaths.trails.cuts import affordable
from ringfast.solver.lightpaths.trails.segments import passing_over, split_at, whole

from .line import colour_line

UNTIMED_WORK = 20_000_000  # arcs over all cuts: a few seconds


def cut_first(nodes: int, arcs: Int32s, budget: Budget) -> Iterator[Assignment]:
    """Yield ever better plans, each in as many wavelengths as the link load."""
    splits = link_loads(nodes, arcs) - np.bincount(arcs[:, 0], minlength=nodes)
    least_adms = len(arcs) + surplus(nodes, arcs).clip(0).sum() + splits
    lightpaths, best = whole(arcs), math.inf
    for cut in affordable(np.argsort(splits, kind="stable"), len(arcs), UNTIMED_WORK, budget):
        if least_adms[cut] >= best:
            return  # nor can any later cut do better
        assignment = cut_at(nodes, lightpaths, cut)
        if assignment.adms < best:
            best = assignment.adms
            yield assignment


def cut_at(nodes: int, lightpaths: Int32s, cut: int) -> Assignment:
    """The ring becomes a line from 0 to ``nodes``, both of whose ends are the cut."""
    segments, _ = split_at(lightpaths, passing_over(lightpaths, cut), cut)
    start, end = (segments[:, 1] - cut) % nodes, (segments[:, 2] - cut - 1) % nodes + 1
    segments[:, 3], extents, adms = colour_line(nodes + 1, start, end)
    counted_twice = np.count_nonzero(extents[:, 1] - extents[:, 0] == nodes)
    return Assignment(segments, adms - int(counted_twice), len(extents))
