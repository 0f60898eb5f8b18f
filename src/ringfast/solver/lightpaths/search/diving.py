"""Diving: fix the LP's surest columns, solve it again on the rest, and so on.

Unlike beliefs, a dive finds its columns as it goes. So it can cover the last chords of free direction, each
of which would cost up to a whole ADM, and it needs no more memory than the LP.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.solver.engine.search import Turn
from ringfast.solver.lightpaths.bounds.duplex import Duplex
from ringfast.solver.lightpaths.bounds.on_graph import OnGraph
from ringfast.solver.lightpaths.packing.lagrangian import ascend
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.packing.pricing import ColumnSearch, Query
from ringfast.solver.lightpaths.packing.tuning import PARTS, ROUNDS
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList

from .fixing import DuplexFixing, Fixing


@dataclass(frozen=True)
class Diving:
    free_share: float = 0.04  # of the LP's whole amount, taken in each stage; any less gains little
    fixed_share: float = 0.2  # which does about as well as beliefs
    unsplit_share: float = 0.13  # likewise
    most_share: float = 0.5  # where the effort allows no more stages
    work: float = 0.8  # a whole dive takes so many rounds' work, over the share
    tail: float = 0.025  # of the edges: the last stages take as many columns as if the LP's amount were this
    first_rounds: int = 3  # after much of a plan is kept at once; a stage has one
    penalty: float = 0.15
    sweeps: int = 10
    most_fall: float = 0.08  # of a price in a round: a chord with no columns left must not draw all others
    dearest: float = 0.02  # the reduced cost of a new column, ...
    idle_cost: float = 0.06  # ... and of an unused one that is kept
    sparse: float = 1  # chords to a node, below which long trails matter and every root gets a look
    lowering: float = 0.75  # the minimum price falls as this power of the edges left
    loosened: tuple[float, float] = (0.7, 1.0)  # the least and most of a plan that is given up to dive again
    cost_noise: float = 0.08  # on each trail's reduced cost, in choosing which


DIVING = Diving()


def share_for(prices: Prices, steps: float) -> float:
    """The share with which a dive takes about so many steps."""
    return DIVING.work * prices.round_steps / max(steps, 1)


class Diver:
    """Dives from these prices, fixing this share of the LP's amount in each stage. Threads may share one."""

    def __init__(self, prices: Prices, share: float) -> None:
        assert isinstance(prices.relaxation, OnGraph)
        self.whole, self.share, self.min_price = (
            prices.relaxation,
            min(share, DIVING.most_share),
            prices.min_price.value,
        )
        self.price, self.columns = prices.price, prices.in_use(0)

    def afresh(self, turn: Turn[Trails]) -> Trails:
        return _Dive(self, None, turn).finish()

    def again(self, turn: Turn[Trails]) -> Trails:
        """Keep the trails of the best plan that the prices like most, and dive near it on the rest."""
        assert isinstance(self.whole, Duplex)
        random = np.random.default_rng([turn.seed, 1])
        listed, costs = self.whole.priced(turn.state, self.price)
        order = np.argsort(costs + random.exponential(DIVING.cost_noise, len(costs)), kind="stable")
        chords = np.cumsum((listed.sizes * listed.copies)[order])
        copies = listed.copies.copy()
        copies[order[chords > (1 - random.uniform(*DIVING.loosened)) * chords[-1]]] = 0
        trail_of = np.zeros(self.whole.edges, np.int32)
        trail_of[listed.steps] = np.repeat(np.arange(len(copies)), listed.sizes)
        dive = _Dive(self, trail_of, turn)
        dive.fixing.fix_trails(*listed.times(copies))
        for _ in range(DIVING.first_rounds):
            dive.solve_rest()
        return dive.finish()


class _Dive:
    """The LP on the chords that are left keeps the rows of the whole, with less room in them."""

    def __init__(self, diver: Diver, trail_of: Int32s | None, turn: Turn[Trails]) -> None:
        self.diver, self.team, self.meter, self.seed = diver, turn.team, turn.meter(), turn.seed >> 1
        self.rest, self.price, self.columns = diver.whole.for_a_dive(), diver.price, diver.columns
        self.fixing = (DuplexFixing if isinstance(self.rest, Duplex) else Fixing)(
            self.rest, trail_of, turn.seed
        )
        self.search = ColumnSearch(self.rest.new_paths, self.rest.cuts(PARTS.count(self.rest.round_work)))
        self.penalty = DIVING.penalty / max(1.0, float(self.rest.capacity.mean()))

    def finish(self) -> Trails:
        fixing, share = self.fixing, self.diver.share
        least = max(1.0, DIVING.tail * share * self.rest.edges)
        while fixing.fix_surest(self.columns, share, least) >= least / 4 and fixing.left:
            if self.meter.spend(0):
                fixing.fix_surest(self.columns, 1, self.columns.count)
                break
            self.solve_rest()
        return self.diver.whole.completed(TrailList(*fixing.trails()))

    def solve_rest(self) -> None:
        rest, left, price, self.seed = self.rest, self.fixing.left, self.price, self.seed + 1
        rest.drop_full_rows()
        rest.set_prices(rest.whole(price), self.team)
        self.columns = columns = self.columns.in_use(price, DIVING.idle_cost, self.seed, rest.capacity)
        stride = rest.stride if left > DIVING.sparse * rest.views else 1
        quota = 1 + ROUNDS.traced * left // rest.views
        query = Query(int(DIVING.dearest * rest.scale), quota, left, self.seed, stride)
        rest.adapt(self.search.price(columns, query, self.penalty, self.team, self.meter) is not None)
        least = rest.least_prices(self.diver.min_price * (left / rest.edges) ** DIVING.lowering)
        self.price, _ = ascend(
            columns, price, least, self.penalty, DIVING.sweeps, self.meter, self.team, None, DIVING.most_fall
        )
        self.meter.spend(ROUNDS.upkeep(columns.size, columns.rows))
