"""Diving, for free direction: take the LP's surest columns, solve it again on the rest, and so on.

Beliefs choose among columns that were listed beforehand, and on sparse traffic those cannot cover the last
chords. With fixed directions a leftover arc costs little, but a leftover chord costs up to a whole ADM.
"""

from dataclasses import dataclass

import numpy as np

from ringfast._engine.budget import Meter
from ringfast._engine.search import Turn
from ringfast._lightpaths.bounds.duplex import Duplex
from ringfast._lightpaths.packing.columns import Columns
from ringfast._lightpaths.packing.prices import Prices
from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.trail_lists import TrailList
from ringfast._support.arrays import Int32s


@dataclass(frozen=True)
class Diving:
    share: float = 0.15  # of the LP's whole amount, taken in each stage; a third of it gains hardly an ADM
    most_share: float = 0.5  # where the effort allows no more stages
    work: float = 12  # a whole dive takes so many rounds' work, over the share
    rounds: int = 20  # the most for one stage's LP
    tolerance: float = 5e-3  # for each row; sharper prices give no better plan
    noise: float = 0.05  # on each amount, so that dives differ
    slight: float = 0.05  # an amount this near to 0 or 1 is not in doubt
    loosened: tuple[float, float] = (0.4, 0.7)  # the least and most of a plan that is given up to dive again
    cost_noise: float = 0.08  # on each trail's reduced cost, in choosing which


DIVING = Diving()


class Diver:
    """Dives from the LP on all chords. Each is sized to take at most so many steps. Threads may share one."""

    def __init__(self, whole: Duplex, prices: Prices, steps: float) -> None:
        self.whole, self.price, self.columns = whole, prices.price, prices.in_use(0)
        self.share = min(max(DIVING.share, DIVING.work * whole.round_work / steps), DIVING.most_share)

    def afresh(self, turn: Turn[Trails]) -> Trails:
        return self._dive([], self.columns, turn)

    def again(self, turn: Turn[Trails]) -> Trails:
        """Keep the trails of the best plan that the prices like most, and dive on the rest."""
        random = np.random.default_rng([turn.seed, 1])
        listed, costs = self.whole.priced(turn.state, self.price)
        order = np.argsort(costs + random.exponential(DIVING.cost_noise, len(costs)), kind="stable")
        chords = np.cumsum((listed.sizes * listed.copies)[order])
        copies = listed.copies.copy()
        copies[order[chords > (1 - random.uniform(*DIVING.loosened)) * chords[-1]]] = 0
        return self._dive([listed.times(copies)], None, turn)

    def _dive(self, parts: list[TrailList], columns: Columns | None, turn: Turn[Trails]) -> Trails:
        whole, random, meter = self.whole, np.random.default_rng(turn.seed), turn.meter()
        while len(chords := np.flatnonzero(left := whole.left_by(parts)).astype(np.int32)):
            columns = columns or _solved(
                Duplex(whole.pool, whole.split, whole.chords[chords], left[chords]), turn, meter
            )
            packing = _surest(columns, self.share, random)
            rows, first, copies = columns.packed_rows(packing, len(chords))
            parts, columns = [*parts, TrailList(chords[rows], first, copies)], None
            if not packing.any() or meter.spend(0):
                break
        return whole.with_the_rest_alone(parts)


def _surest(columns: Columns, share: float, random: np.random.Generator) -> Int32s:
    amount, room = columns.amounts(), columns.capacity.copy()
    used = np.flatnonzero(amount > DIVING.slight).astype(np.int32)
    order = used[np.argsort(DIVING.noise * random.random(len(used)) - amount[used], kind="stable")]
    copies = columns.pack(order, amount[order].clip(1).astype(np.int32), room)
    # Whatever the LP is sure of costs nothing, so it does not count against the share.
    doubtful = np.cumsum((copies[order] > 0) & (amount[order] < 1 - DIVING.slight))
    copies[order[doubtful > 1 + share * amount.sum()]] = 0
    return copies


def _solved(relaxation: Duplex, turn: Turn[Trails], meter: Meter) -> Columns:
    prices = Prices(relaxation)
    prices.improve(
        lambda: prices.rounds >= DIVING.rounds or prices.within(DIVING.tolerance), turn.team, meter
    )
    return prices.columns
