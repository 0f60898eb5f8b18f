"""Trail exchange as a move of the search."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringfast._engine.search import Turn
from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.trail_lists import TrailList, gather, rebuild
from ringfast._support.arrays import Int32s

from .swaps import Exchange, join_trails

COPIES = 4  # of each trail take part, or more while that adds few arcs
FEW_ARCS = 4000
MOST_ARCS = 1_200_000  # setting up cannot be interrupted, so it must stay brief
WARM = (0.17, 0.15, 0.13, 0.11, 0.09, 0.0)  # temperatures that keep most of the start
HOT = (0.3, 0.26, 0.23, 0.21, 0.19, 0.17, 0.15, 0.13, 0.1)  # and ones that melt it


@dataclass(frozen=True)
class Exchanger:
    """``settled`` counts the leading trails that never move: the opposite pairs, where those are safe."""

    split: bool
    free: bool
    settled: int
    steps: float
    temperatures: Sequence[float] = (0.0,)
    lap_weight: float = 0.0

    def __call__(self, turn: Turn) -> Trails:
        return self.improve(turn.trails, turn)

    def improve(self, trails: Trails, turn: Turn) -> Trails:
        if turn.budget.spent():
            return trails
        pool = trails.pool
        listed = TrailList.of(trails)
        moving = listed.times(self._moving_copies(listed, turn.seed))
        arcs = int(moving.copies @ moving.sizes.astype(np.int64))
        if not arcs:
            return trails
        state = Exchange(pool.nodes, *join_trails(pool, *moving, self.free), self.split, self.free, turn.seed)
        kept = gather(pool, listed.times(listed.copies - moving.copies))
        target = turn.target - arcs - kept.adms
        for temperature in self.temperatures:
            state.run(turn.meter(self.steps / len(self.temperatures)), target, temperature, self.lap_weight)
        origin, termination, first = state.pieces()
        turn.meter().spend(60 * arcs + 4 * len(listed.steps) + 50_000)
        return rebuild(kept, np.column_stack([origin, termination]), first, np.ones_like(first[1:]))

    def _moving_copies(self, listed: TrailList, seed: int) -> Int32s:
        copies = np.minimum(listed.copies, max(COPIES, FEW_ARCS // len(listed.steps)))
        copies[: self.settled] = 0
        if copies @ listed.sizes.astype(np.int64) > MOST_ARCS:
            order = np.random.default_rng(seed).permutation(len(copies))
            copies[order[np.cumsum((copies * listed.sizes)[order], dtype=np.int64) > MOST_ARCS]] = 0
        return copies
