"""Trail exchange as a move of the search."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.solver.engine.search import Turn
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, gather, rebuild

from .swaps import Exchange, join_trails

COPIES = 4  # of each trail take part, or more while that adds few arcs
FEW_ARCS = 4000
MOST_ARCS = 1_200_000  # setting up cannot be interrupted, so it must stay brief
SET_UP, SET_UP_PER_ARC = 50_000, 60  # steps that the kernel does not count
KEPT_PER_MOVING = 15  # arcs that stay put are so much cheaper to set up
WARM = (0.17, 0.15, 0.13, 0.11, 0.09, 0.0)  # temperatures that keep most of the start
HOT = (0.3, 0.26, 0.23, 0.21, 0.19, 0.17, 0.15, 0.13, 0.1)  # and ones that melt it


@dataclass(frozen=True)
class Exchanger:
    """``settled`` counts the leading trails that never move: the opposite pairs, where those are safe.

    ``lengths`` makes some links count as several. That changes no trail's ADMs, only which routes are short.
    """

    split: bool
    free: bool
    settled: int
    steps: float
    temperatures: Sequence[float] = (0.0,)
    lap_weight: float = 0.0
    lengths: Int32s | None = None

    def __call__(self, turn: Turn[Trails]) -> Trails:
        return self.improve(turn.state, turn)

    def improve(self, trails: Trails, turn: Turn[Trails]) -> Trails:
        if turn.budget.spent():
            return trails
        pool = trails.pool
        listed = TrailList.of(trails)
        moving = listed.times(self._moving_copies(listed, turn.seed))
        arcs = int(moving.copies @ moving.sizes.astype(np.int64))
        if not arcs:
            return trails
        visits, bounds = join_trails(pool, *moving, self.free)
        place = None if self.lengths is None else np.r_[0, self.lengths].cumsum(dtype=np.int32)
        nodes, visits = (pool.nodes, visits) if place is None else (int(place[-1]), place[visits])
        state = Exchange(nodes, visits, bounds, self.split, self.free, turn.seed)
        kept = gather(pool, listed.times(listed.copies - moving.copies))
        target = turn.target - arcs - kept.adms
        for temperature in self.temperatures:
            state.run(turn.meter(self.steps / len(self.temperatures)), target, temperature, self.lap_weight)
        origin, termination, first = state.pieces()
        ends = np.column_stack([origin, termination])
        ends = ends if place is None else np.searchsorted(place, ends).astype(np.int32)
        turn.meter().spend(SET_UP_PER_ARC * (arcs + len(listed.steps) // KEPT_PER_MOVING) + SET_UP)
        return rebuild(kept, ends, first, np.ones_like(first[1:]))

    def _moving_copies(self, listed: TrailList, seed: int) -> Int32s:
        copies = np.minimum(listed.copies, max(COPIES, FEW_ARCS // len(listed.steps)))
        copies[: self.settled] = 0
        if copies @ listed.sizes.astype(np.int64) > MOST_ARCS:
            order = np.random.default_rng(seed).permutation(len(copies))
            copies[order[np.cumsum((copies * listed.sizes)[order], dtype=np.int64) > MOST_ARCS]] = 0
        return copies
