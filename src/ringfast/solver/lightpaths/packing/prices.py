"""The packing's linear program, solved by generating columns. docs/algorithms.md explains pricing.

The LP runs in floating point, but only suggests prices. Each proof is made from them in integers.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ringfast.model.certificate import Bound
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team

from .columns import Columns
from .lagrangian import ascend
from .min_price import MinPrice
from .pricing import ColumnSearch, Query
from .relaxation import Proof, Relaxation
from .tuning import PARTS, ROUNDS, SAMPLING, STALLING, TOLERANCE


class Prices:
    """The LP so far: its columns with their amounts, its prices, and the best proof that any have given."""

    def __init__(self, relaxation: Relaxation, pass_steps: float = math.inf) -> None:
        self.relaxation, self.min_price = relaxation, MinPrice(relaxation, pass_steps)
        self.columns, self.price = Columns(relaxation.capacity), relaxation.first_prices()
        self.proof: Proof | None = None
        self.rounds = 0
        self.round_steps = relaxation.round_work  # of the last one
        self._penalty = ROUNDS.bounded_penalty if relaxation.bounded_rows else ROUNDS.first_penalty
        self._totals: list[float] = []  # of the proof, in ADMs, after each round that left its error small
        self._reached = 0.0  # the optimum of the LP with this minimum is no lower
        self._search = ColumnSearch(relaxation.new_paths, relaxation.cuts(PARTS.count(relaxation.round_work)))
        self._mean_capacity = max(1.0, float(relaxation.capacity.mean()))

    @property
    def error(self) -> float:
        """The most by which the proof can miss the LP's optimum."""
        if self.proof is None or not self.min_price.final:
            return math.inf
        return self.proof.total / self.relaxation.scale - self._reached

    def within(self, per_row: float) -> bool:
        """Whether the bound can rise by no more than so much for each row, or by no whole ADM."""
        error = self.error
        settled = error < TOLERANCE.sharp or (error < TOLERANCE.near and self._reached % 1 + error < 1)
        return settled or error <= per_row * self.columns.rows

    def stalled(self, per_row: float) -> bool:
        """Whether the bound only creeps: by less than so much for each row, or with no whole ADM in sight."""
        totals = self._totals
        if len(totals) < STALLING.fewest_rounds:
            return False
        gain = totals[len(totals) // 2] - totals[-1]
        hopeless = len(totals) >= STALLING.many_rounds and gain < STALLING.share * (totals[-1] % 1)
        return hopeless or gain < STALLING.share * per_row * self.columns.rows

    def proves(self, adms: int) -> bool:
        """Whether the bound is at least so many ADMs."""
        return self.proof is not None and self._proven(self.proof) >= adms

    @property
    def ceiling(self) -> float:
        """In ADMs: the LP's optimum, under the present minimum price, is known to be no more."""
        return self.relaxation.unpacked - self._reached

    def bound(self) -> Bound | None:
        proof = self.proof
        return proof and Bound(self._proven(proof), self.relaxation.certificate(proof.price))

    def improve(self, until: Callable[[], bool], team: Team, meter: Meter) -> None:
        """The meter's limit is looked at between rounds, since half a round is worth nothing."""
        whole_round = meter.unlimited()
        while not (until() or meter.spend(0)):
            before = whole_round.steps
            self._round(team, whole_round)
            self.round_steps = whole_round.steps - before
            meter.spend(self.round_steps)

    def in_use(self, seed: int) -> Columns:
        """A new set of the columns that the LP takes, or nearly would."""
        self.relaxation.add_unsought(self.columns)
        return self.columns.in_use(self.price, ROUNDS.idle_cost, seed)

    def sample(
        self, columns: Columns, dearest: float, most: int, seed: int, team: Team, meter: Meter
    ) -> None:
        """Add a sample of the columns of reduced cost up to dearest: not many more than ``most``."""
        relaxation = self.relaxation
        relaxation.set_prices(relaxation.whole(self.price), team)
        query = Query(int(dearest * relaxation.scale), SAMPLING.quota, most, seed)
        self._search.sample(columns, query, team, meter)

    def every_column(self, slack: int, most: int, meter: Meter) -> Columns | None:
        """All columns whose reduced cost under the proof is within the slack, or None if that is too many."""
        relaxation, columns = self.relaxation, Columns(self.relaxation.capacity)
        assert self.proof is not None
        relaxation.set_prices(self.proof.price, Team(Budget()))
        relaxation.add_unsought(columns)
        listed = self._search.list_all(columns, Query(slack, quota=0, most=most, seed=0), meter)
        return columns if listed else None

    def _proven(self, proof: Proof) -> int:
        return self.relaxation.unpacked - proof.total // self.relaxation.scale

    def _round(self, team: Team, meter: Meter) -> None:
        age, before, load = self.rounds, meter.steps, self.columns.load()
        penalty = self._penalty / self._mean_capacity
        mean_shortfall = self._price(penalty, team, meter)
        if meter.spend(0):
            return
        unused = 1 - load / self.relaxation.capacity.sum()
        if self.min_price.lower(meter.steps - before, mean_shortfall, unused):
            self._reached = 0.0
        self.columns, minimum = self.in_use(age), self.relaxation.least_prices(self.min_price.value)
        self.price, reached = ascend(
            self.columns, self.price, minimum, penalty, ROUNDS.sweeps(age), meter, team
        )
        self._reached = max(self._reached, reached)
        self.rounds += 1
        self._penalty = ROUNDS.next_penalty(self._penalty, mean_shortfall, self.relaxation.bounded_rows > 0)
        if self.proof and self.error <= STALLING.error * self.columns.rows:
            self._totals.append(self.proof.total / self.relaxation.scale)
        meter.spend(ROUNDS.upkeep(self.columns.size, self.columns.rows))

    def _price(self, penalty: float, team: Team, meter: Meter) -> float:
        """Add columns, and mend the prices into a proof. Return the mean shortfall of a row."""
        relaxation, rows, price = self.relaxation, self.columns.rows, self.relaxation.whole(self.price)
        relaxation.set_prices(price, team)
        dearest = int(ROUNDS.dearest(self.rounds) * relaxation.scale)
        early = self._penalty < ROUNDS.partial_penalty and self.rounds < ROUNDS.most_partial
        stride = relaxation.stride if early else 1
        query = Query(dearest, 1 + ROUNDS.traced * rows // relaxation.views, rows, self.rounds, stride)
        shortfall = self._search.price(self.columns, query, penalty, team, meter)
        if shortfall is None:
            return math.inf
        proof = relaxation.mended(price, shortfall) if stride == 1 else None
        if proof and (self.proof is None or proof.total < self.proof.total):
            self.proof = proof
        return float(shortfall.sum(dtype=np.int64)) / (relaxation.scale * rows)
