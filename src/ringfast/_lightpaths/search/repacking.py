"""Moves that search among the columns which the prices make cheap."""

import math

import numpy as np

from ringfast._engine.budget import Meter
from ringfast._engine.search import Turn
from ringfast._lightpaths.bounds.lagrangian import without_idle
from ringfast._lightpaths.bounds.prices import IDLE, Prices, whole_prices
from ringfast._lightpaths.bounds.pricing import list_columns
from ringfast._lightpaths.exchange.move import Exchanger
from ringfast._lightpaths.trails.pool import Trails
from ringfast._lightpaths.trails.trail_lists import TrailList, complete, gather
from ringfast._support.arrays import Int32s

from .annealing import anneal
from .beliefs import WIDEST_ROW, Beliefs
from .packing import as_trails, fitting, from_trails, loosen, pack

REDUCED_COSTS = (0.02, 0.06, 0.12, 0.16, 0.2, 0.24, 0.3, 0.4, 0.6, 1.0)  # widened until there are enough
QUOTA = 8  # columns for each ending and width: dense traffic has millions at no cost
BELIEF_SHARPNESS = 30
ANNEALING_SHARPNESS = 20
LOSS_CHANCE = math.exp(-9)


class Repacker:
    """The LP's own columns and a sample of the next cheapest, with the search's best packing among them."""

    def __init__(self, prices: Prices, pairs: Trails, per_row: float, steps: float, turn: Turn) -> None:
        graph = prices.graph
        self.pairs, self.pool, self.steps = TrailList.of(pairs), pairs.pool, steps
        self.price, self.unpacked, self.split = prices.price.copy(), prices.unpacked, graph.split
        self.columns = without_idle(
            prices.columns, self.price, IDLE, int(4 * per_row * graph.rows), turn.seed
        )
        enough = self.columns.count + per_row * graph.rows
        price, meter = whole_prices(graph, self.price), turn.meter()
        for cost in REDUCED_COSTS:
            if self.columns.count < enough:
                list_columns(self.columns, price, int(cost * graph.scale), QUOTA, turn.seed, meter)
        self.polish = Exchanger(self.split, False, pairs.count, steps / 16)
        self.packing = self._rounded()

    def adopt(self, trails: Trails) -> None:
        """Start the next moves from these trails. No move may be running."""
        self.packing = from_trails(self.columns, self.pool, *TrailList.of(trails, len(self.pairs.copies)))

    def as_trails(self, packing: Int32s, turn: Turn) -> Trails:
        trails = gather(self.pool, self.pairs, TrailList(*as_trails(self.columns, packing)))
        return self.polish.improve(complete(trails, self.split), turn)

    def by_annealing(self, turn: Turn) -> Trails:
        return self.as_trails(self._annealed(self.packing, self.steps, turn), turn)

    def by_beliefs(self, turn: Turn) -> Trails:
        """Loosen as much of the packing as belief propagation can take, and pack that afresh."""
        kept, room = loosen(self.columns, self.packing, WIDEST_ROW, turn.seed)
        packing = kept + self._believed(room, turn.seed, turn.meter(3 * self.steps))
        return self.as_trails(self._annealed(packing, self.steps / 4, turn) if self.split else packing, turn)

    def _rounded(self) -> Int32s:
        """The LP's amounts rounded down, then up where they fit, the largest fractions first."""
        amount, room = self.columns.amounts() + 1e-3, self.columns.graph.capacity.copy()
        order = np.argsort(-(amount % 1), kind="stable").astype(np.int32)
        floors = pack(self.columns, order, amount[order].astype(np.int32), room)
        return floors + pack(self.columns, order, np.ones_like(order), room)

    def _annealed(self, packing: Int32s, steps: float, turn: Turn) -> Int32s:
        target, meter = self.unpacked - turn.target, turn.meter(steps)
        return anneal(
            self.columns, packing, self.price, ANNEALING_SHARPNESS, LOSS_CHANCE, target, turn.seed, meter
        )

    def _believed(self, room: Int32s, seed: int, meter: Meter) -> Int32s:
        """Pack greedily by the beliefs every few sweeps, reinforcing harder whenever they stall."""
        columns, value = self.columns, self.columns.arrays()[2].astype(np.int64)
        repeats = np.where(columns.reduced_costs(self.price) < IDLE, 3, 1)
        choices = np.repeat(
            np.arange(columns.count, dtype=np.int32), np.minimum(fitting(columns, room), repeats)
        )
        beliefs = Beliefs(columns, choices, room, self.price, BELIEF_SHARPNESS, seed)
        beliefs.propagate(5, 0, meter)
        best = np.zeros(columns.count, np.int32)
        reinforcement, doubts, stale = 0.03, len(choices), 0
        for _ in range(30):
            chance = beliefs.propagate(10, reinforcement, meter)
            likely = np.flatnonzero(chance > 1e-6)
            order = choices[likely[np.argsort(-chance[likely], kind="stable")]]
            packing = pack(columns, order, np.ones_like(order), room.copy())
            best, stale = (packing, 0) if packing @ value > best @ value else (best, stale + 1)
            doubts, earlier = int(np.count_nonzero(np.abs(chance - 0.5) < 0.45)), doubts
            if meter.spend(10 * len(choices) + 20_000) or (stale >= 2 and doubts <= len(room) / 40):
                break
            reinforcement *= 1.6 if doubts > 0.9 * earlier else 1
        return best
