"""From a plan to tours, to tours of fewer laps, and back. laps.pyx says what tours are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast.model.counting import count_adms, link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget
from ringfast.solver.lightpaths.trails.cuts import affordable
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.segments import clockwise_order, fuse, split_at, whole
from ringfast.solver.lightpaths.trails.trail_lists import rebuild

from .laps import in_trails, lay_out, thread_trails, trail_ends, undo_splits

THREADING_WORK = 50_000  # trails over all the links at which the ring is opened


class Tours(NamedTuple):
    """Each lightpath's clockwise arc, and the lightpath that comes after it."""

    arcs: Int32s
    after: Int32s

    def before_gaps(self) -> NDArray[np.bool_]:
        return np.asarray(self.arcs[:, 1] != self.arcs[self.after, 0])


def tours_of(nodes: int, segments: Int32s) -> Tours:
    order, following = clockwise_order(nodes, segments)
    onward = np.empty(len(segments), np.int32)
    onward[order] = following
    uncoloured = segments.copy()
    uncoloured[:, 3] = 0
    return Tours(fuse(uncoloured)[:, 1:3].copy(), undo_splits(segments[:, 0].copy(), onward))


def trails_of(pool: ArcPool, plan: Assignment) -> Trails:
    """Trails that cost no more than the plan. With free direction, the pool's arcs may run the other way."""
    arcs, after = tours_of(pool.nodes, plan.segments)
    order, first = in_trails(arcs, after)
    return rebuild(Trails(pool), arcs[order], first, np.ones_like(first[1:]))


def laid_out(nodes: int, tours: Tours) -> Assignment:
    lightpaths = whole(tours.arcs)
    lightpaths[:, 3], cut, wavelengths = lay_out(nodes, *tours)
    segments, second_halves = split_at(lightpaths, cut >= 0, cut[cut >= 0])
    segments[second_halves, 3] += 1
    return Assignment(segments, count_adms(nodes, segments), wavelengths)


def rethreaded(
    nodes: int, tours: Tours, loose: NDArray[np.bool_], limit: int, budget: Budget, effort: float = 1
) -> tuple[Tours, int]:
    """Break the tours after each loose lightpath, and link the trails anew in at most ``limit`` laps.

    Every lightpath before a gap must be loose, and the link load within the limit. Also return the
    tangles that the new links make.
    """
    arcs, after = tours.arcs, tours.after.copy()
    heads = after[loose]
    tails = trail_ends(after, heads)
    closed = arcs[heads, 0] == arcs[tails, 1]
    after[tails[closed]] = heads[closed]
    heads, tails = heads[~closed], tails[~closed]
    trails = np.column_stack([arcs[heads, 0], arcs[tails, 1]])
    idle = limit - link_loads(nodes, arcs)
    fewest = len(arcs) + 1
    for link in affordable(
        np.argsort(-idle, kind="stable"), len(trails), int(effort * THREADING_WORK), budget
    ):
        onward, tangles = _threaded(nodes, trails, link, int(idle[link]))
        if tangles < fewest:
            after[tails], fewest = heads[onward], tangles
        if not fewest:
            break
    return Tours(arcs, after), fewest


def _threaded(nodes: int, trails: Int32s, link: int, idle: int) -> tuple[Int32s, int]:
    """Open the ring at a link with so many idle wavelengths. Return the trail after each, and the tangles."""
    count, idle = len(trails), min(idle, len(trails))
    # An idle wavelength is a trail of no length across the opening.
    start = np.concatenate([(trails[:, 0] - link - 1) % nodes, np.full(idle, nodes, np.int32)])
    end = np.concatenate([(trails[:, 1] - link - 1) % nodes, np.zeros(idle, np.int32)])
    after, tours = thread_trails(nodes + 1, start, end)
    onward = after[:count]
    return np.where(onward < count, onward, after[onward]), int(np.count_nonzero(end < start)) - tours
