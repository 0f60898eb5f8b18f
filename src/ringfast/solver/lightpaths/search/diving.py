"""Diving, for free direction: take the LP's surest columns, solve it again on the rest, and so on.

Beliefs choose among columns that were listed beforehand, and on sparse traffic those cannot cover the last
chords. With fixed directions a leftover arc costs little, but a leftover chord costs up to a whole ADM.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Floats, Int32s, Int64s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.search import Turn
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.bounds.duplex import Duplex
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList


@dataclass(frozen=True)
class Diving:
    share: float = 0.08  # of the LP's whole amount, taken in each stage; any less gains nothing
    most_share: float = 0.5  # where the effort allows no more stages
    work: float = 1  # a whole dive takes so many rounds' work, over the share
    rounds: int = 1  # for each stage's LP, which starts from the last one's; more give no better plan
    first_rounds: int = 3  # after much of a plan is kept at once
    noise: float = 0.05  # on each amount, so that dives differ
    slight: float = 0.03  # an amount this near to 0 or 1 is not in doubt
    loosened: tuple[float, float] = (0.7, 1.0)  # the least and most of a plan that is given up to dive again
    cost_noise: float = 0.08  # on each trail's reduced cost, in choosing which
    loyalty: float = 0.2  # added to the amount of a column that lies within one trail of that plan


DIVING = Diving()


class Stage(NamedTuple):
    """The LP on the chords that a dive has left. Its chord k is ``chords[k]`` of the whole problem."""

    problem: Duplex
    prices: Prices
    chords: Int32s

    def after(self, taken: TrailList, rounds: int, team: Team, meter: Meter) -> Stage | None:
        """The next stage, unless these trails leave nothing."""
        left = self.problem.left_by([taken])
        if not left.any():
            return None
        rest, new_row = self.problem.rest(left)
        prices = self.prices.carried_to(rest, new_row)
        last = prices.rounds + rounds
        prices.improve(lambda: prices.rounds >= last, team, meter)
        return Stage(rest, prices, self.chords[left > 0])


class Diver:
    """Dives from the LP on all chords. Each is sized to take at most so many steps. Threads may share one."""

    def __init__(self, whole: Duplex, prices: Prices, steps: float) -> None:
        copy = prices.carried_to(whole, np.arange(len(whole.capacity), dtype=np.int32))
        self.whole, self.start = whole, Stage(whole, copy, np.arange(whole.edges, dtype=np.int32))
        self.share = min(max(DIVING.share, DIVING.work * whole.round_work / steps), DIVING.most_share)

    def afresh(self, turn: Turn[Trails]) -> Trails:
        return self._dive([], self.start, np.arange(self.whole.edges), turn)

    def again(self, turn: Turn[Trails]) -> Trails:
        """Keep the trails of the best plan that the prices like most, and dive near it on the rest."""
        random = np.random.default_rng([turn.seed, 1])
        listed, costs = self.whole.priced(turn.state, self.start.prices.price)
        order = np.argsort(costs + random.exponential(DIVING.cost_noise, len(costs)), kind="stable")
        chords = np.cumsum((listed.sizes * listed.copies)[order])
        copies = listed.copies.copy()
        copies[order[chords > (1 - random.uniform(*DIVING.loosened)) * chords[-1]]] = 0
        kept, trail_of = listed.times(copies), np.zeros(self.whole.edges, np.int64)
        trail_of[listed.steps] = np.repeat(np.arange(len(copies)), listed.sizes)
        stage = self.start.after(kept, DIVING.first_rounds, turn.team, turn.meter())
        return self._dive([kept], stage, trail_of, turn)

    def _dive(
        self, parts: list[TrailList], stage: Stage | None, trail_of: Int64s, turn: Turn[Trails]
    ) -> Trails:
        random, meter = np.random.default_rng(turn.seed), turn.meter()
        while stage:
            columns = stage.prices.columns
            favour = DIVING.loyalty * _within_one_trail(columns, trail_of[stage.chords])
            packing = _surest(columns, self.share, favour + DIVING.noise * random.random(columns.count))
            taken = TrailList(*columns.packed_rows(packing, len(stage.chords)))
            parts = [*parts, taken._replace(steps=stage.chords[taken.steps])]
            if not packing.any() or meter.spend(0):
                break
            stage = stage.after(taken, DIVING.rounds, turn.team, meter)
        return self.whole.with_the_rest_alone(parts)


def _within_one_trail(columns: Columns, trail_of: Int64s) -> Bools:
    """Whether each column has several chords, all on one trail. Rows past the chords do not count."""
    entries, first, _ = columns.arrays()
    chord, trail = entries < len(trail_of), trail_of.take(entries, mode="clip")
    if not columns.count:
        return chord
    lowest = np.minimum.reduceat(np.where(chord, trail, np.iinfo(np.int64).max), first[:-1])
    return np.equal(lowest, np.maximum.reduceat(np.where(chord, trail, -1), first[:-1]))


def _surest(columns: Columns, share: float, favour: Floats) -> Int32s:
    amount, room = columns.amounts(), columns.capacity.copy()
    used = np.flatnonzero(amount > DIVING.slight).astype(np.int32)
    order = used[np.argsort(-(amount + favour)[used], kind="stable")]
    copies = columns.pack(order, amount[order].clip(1).astype(np.int32), room)
    # Whatever the LP is sure of costs nothing, so it does not count against the share.
    doubtful = np.cumsum((copies[order] > 0) & (amount[order] < 1 - DIVING.slight))
    copies[order[doubtful > 1 + share * amount.sum()]] = 0
    return copies
