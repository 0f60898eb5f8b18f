"""Prices that bound the packing from above, and so the ADMs from below. docs/proofs.md has the proofs."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringfast._engine.budget import Meter
from ringfast._lightpaths.trails.pool import Trails
from ringfast._support.arrays import Floats, Int32s
from ringfast.certificate import COUNTING, Bound, Certificate

from .columns import Columns, Graph
from .lagrangian import ascend, feasible_value, without_idle
from .pricing import price_columns

NO_COLUMNS = -(2**31)  # a limit on reduced cost that none is under
IDLE = 0.02  # an unused column is dropped once its reduced cost passes this


class Proof(NamedTuple):
    """Whole prices under which every column weighs at least scale times its value."""

    price: Int32s
    scale: int
    total: int  # of capacity times price

    @property
    def most(self) -> float:
        """No packing is worth more."""
        return self.total / self.scale


def counting_bound(pairs: Trails) -> Bound:
    """The best bound that needs no shortest paths. ``pairs`` holds the opposite arcs."""
    origin, termination, _ = pairs.pool.edge_arrays()
    left, deficiency = pairs.remaining(), pairs.pool.deficiency
    arcs, blue = int(left.sum()), int(left[termination < origin].sum())
    most = min(blue, arcs - blue + deficiency, (arcs + 2 * deficiency) // 3)
    return Bound(pairs.pool.lightpaths + blue + deficiency - most, COUNTING)


def whole_prices(graph: Graph, price: Floats) -> Int32s:
    dearest = graph.scale * (1 if graph.split else 2)
    return np.clip(np.ceil(price * graph.scale), 1, dearest).astype(np.int32)


class Prices:
    """The packing LP on the arcs that ``pairs`` has left, solved by generating columns.

    The LP runs in floating point, but only suggests prices. Each proof is made from them in integers.
    """

    def __init__(self, pairs: Trails, split: bool) -> None:
        self.graph = graph = Graph(pairs, split)
        self.capacity = graph.capacity.astype(np.int64)
        origin, termination = graph.ends()
        arcs = self.capacity[: graph.edges]
        extra = arcs[termination < origin].sum() + pairs.pool.deficiency if split else arcs.sum()
        self.unpacked = pairs.pool.lightpaths + int(extra)  # a packing worth v needs v ADMs fewer
        self.columns = Columns(graph, 1)
        self.price = np.zeros(graph.rows)
        self.proof: Proof | None = None
        self.feasible = 0.0  # the LP's optimum is no lower
        self.rounds = 0

    @property
    def error(self) -> float:
        """The most by which the proof can miss the LP's optimum."""
        return self.proof.most - self.feasible if self.proof else math.inf

    @property
    def settled(self) -> bool:
        """Whether the prices are near their best, and the bound can rise no further."""
        return self.error < 0.01 or (self.error < 0.3 and self.feasible % 1 + self.error < 1)

    def improve(self, meter: Meter) -> None:
        self._work_until(lambda: self.settled, meter)

    def sharpen(self, meter: Meter) -> None:
        """Go on past settling: the sharper the proof, the fewer columns branch and bound needs."""
        self._work_until(lambda: self.error < 0.003, meter)

    def _work_until(self, done: Callable[[], bool], meter: Meter) -> None:
        """The meter's limit is looked at between rounds, since half a round is worth nothing."""
        whole_round = meter.unlimited()
        if self.proof is None:
            self._guess(whole_round)
        while not done():
            before = whole_round.steps
            self._round(whole_round)
            if meter.spend(whole_round.steps - before) or whole_round.stopped:
                return

    def bound(self) -> Bound | None:
        if self.proof is None:
            return None
        graph, price, scale = self.graph, self.proof.price.astype(np.int64), self.proof.scale
        adms = self.unpacked - self.proof.total // scale
        if not graph.split:
            shares = np.column_stack([*graph.ends(), scale - price])
            return Bound(adms, Certificate("chains", scale, shares))
        tokens = np.flatnonzero(graph.surpluses())
        arc_prices = np.column_stack([*graph.ends(), price[: graph.edges]])
        node_prices = np.column_stack([tokens, price[graph.edges + tokens]])
        return Bound(adms, Certificate("packing", scale, arc_prices, node_prices))

    def _guess(self, meter: Meter) -> None:
        """Start from even prices or, if they prove more, from each arc's length the other way round."""
        graph = self.graph
        guesses = [np.full(graph.rows, 1 / 3 if graph.split else 3 / 4)]
        if graph.split:
            origin, termination = graph.ends()
            place = np.arange(graph.nodes) / graph.nodes
            tokens = np.where(graph.surpluses() < 0, 1 - place, place)
            guesses.append(np.r_[(origin - termination) % graph.nodes / graph.nodes, tokens])
        for guess in guesses:
            if self._price(guess, 1, NO_COLUMNS, meter):
                self.price = guess

    def _round(self, meter: Meter) -> None:
        """While columns are few, prices must move gently, or they chase one cheap path after another."""
        graph, age = self.graph, min(self.rounds, 100)
        stiffness = min(0.6, 0.04 * 1.15**age) / max(1, self.capacity.mean())
        wanted = 0.05 if age == 0 else -0.003 * 0.9**age
        self.columns = without_idle(self.columns, self.price, IDLE, 4 * graph.rows + 64, self.rounds)
        self._price(self.price, stiffness, int(wanted * graph.scale), meter)
        ascend(self.columns, self.price, stiffness, min(40, 6 + age), meter)
        self.feasible = max(self.feasible, feasible_value(self.columns))
        self.rounds += 1
        meter.spend(4 * self.columns.size + 6 * graph.rows + 30_000)

    def _price(self, estimate: Floats, stiffness: float, limit: int, meter: Meter) -> bool:
        """Add columns, and mend the prices into a proof. Return whether it is the best so far."""
        price = whole_prices(self.graph, estimate)
        shortfall = price_columns(self.columns, price, stiffness, limit, meter)
        if shortfall is None:
            return False
        waived = self._best_waiver(price, shortfall) if self.graph.split else 0
        scale = self.graph.scale - waived
        mended = np.minimum(price + (shortfall - waived).clip(0), scale if self.graph.split else 2 * scale)
        proof = Proof(mended, scale, int(self.capacity @ mended))
        better = self.proof is None or proof.most < self.proof.most
        self.proof = proof if better else self.proof
        return better

    def _best_waiver(self, price: Int32s, shortfall: Int32s) -> int:
        """A shortfall can be added to its row, or waived for all rows by lowering the scale. Mix the two."""
        short = np.flatnonzero(shortfall)
        short = short[np.argsort(-shortfall[short], kind="stable")]
        levels, copies = np.append(shortfall[short], 0.0), np.append(self.capacity[short], 0)
        additions = np.cumsum(copies * levels) - np.cumsum(copies) * levels
        return int(levels[np.argmin((self.capacity @ price + additions) / (self.graph.scale - levels))])
