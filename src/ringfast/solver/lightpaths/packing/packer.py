"""Whole packings of the columns that the prices make cheap."""

import math

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.team import Team

from .beliefs import Beliefs
from .prices import Prices
from .tuning import FREEZING, ROUNDS, SAMPLING, Freezing

_SLIGHT = 1e-3  # an amount that is this much short of a whole number counts as it


class Packer:
    """The LP's own columns and the next cheapest, up to ``most`` more. Threads may share one."""

    def __init__(
        self, prices: Prices, growth: float, most: float, seed: int, team: Team, meter: Meter
    ) -> None:
        self.price, self.columns = prices.price, prices.in_use(seed)
        self._check_halt = meter.leave_if_halted  # between passes over all columns, which cannot be cut short
        wanted = min(
            growth * SAMPLING.wanted(self.columns.rows, self.columns.size / max(1, self.columns.count)),
            most,
            SAMPLING.most,
        )
        self._add_cheapest(prices, int(wanted), seed, team, meter)
        self._check_halt()
        self.costs = self.columns.reduced_costs(self.price)
        self._each = np.arange(self.columns.count, dtype=np.int32)

    def rounded(self) -> Int32s:
        """The LP's amounts rounded down, then up where they fit, the largest fractions first."""
        amount, room = self._amounts(), self.columns.capacity.copy()
        whole = self.columns.pack(self._each, amount.astype(np.int32), room)
        self._check_halt()
        used = np.flatnonzero(amount > 2 * _SLIGHT)
        order = used[np.argsort(-(amount[used] % 1), kind="stable")].astype(np.int32)
        return self._filled(whole + self.columns.pack(order, np.ones_like(order), room), room)

    def believed(
        self, seed: int, meter: Meter, tuning: Freezing = FREEZING, room: Int32s | None = None
    ) -> Int32s:
        """A packing by beliefs, which reinforce harder whenever they stall. It may be given less room."""
        columns, room = self.columns, (self.columns.capacity if room is None else room).copy()
        sure = columns.pack(
            self._each, (self._amounts() - tuning.loose_copies).clip(0).astype(np.int32), room
        )
        self._check_halt()
        copies = np.minimum(columns.fitting(room), np.where(self.costs < ROUNDS.idle_cost, tuning.copies, 1))
        beliefs = Beliefs(
            columns,
            np.repeat(self._each, copies),
            room,
            self.price,
            tuning.first_sharpness,
            tuning.rise,
            seed,
            meter,
        )
        _freeze(beliefs, tuning, tuning.last_doubts * len(room), meter)
        self._check_halt()
        return self._filled(sure + beliefs.packing(), room)

    def _amounts(self) -> Floats:
        return self.columns.amounts() + _SLIGHT

    def _filled(self, packing: Int32s, room: Int32s) -> Int32s:
        """With whatever else fits, the cheapest first."""
        self._check_halt()
        copies = self.columns.fitting(room)
        order = np.flatnonzero(copies).astype(np.int32)
        order = order[np.argsort(self.costs[order], kind="stable")]
        packing = packing + self.columns.pack(order, copies[order], room)
        self._check_halt()
        return packing

    def _add_cheapest(self, prices: Prices, wanted: int, seed: int, team: Team, meter: Meter) -> None:
        """Columns grow about exponentially with the reduced cost allowed, so two counts foretell the rest."""
        columns, dearest, stride = self.columns, SAMPLING.first_cost, SAMPLING.first_cost
        start = columns.count
        while dearest <= SAMPLING.last_cost and not meter.spend(0):
            before, steps = columns.count, meter.steps
            prices.sample(columns, dearest, wanted, seed, team, meter)
            dear = meter.steps - steps > SAMPLING.steps_per_column * wanted + SAMPLING.least_steps
            if dear or columns.count - start >= SAMPLING.enough * wanted:
                return
            growth = math.log((columns.count + 2) / (before + 1)) / stride
            stride = math.log((start + wanted) / (columns.count + 1)) / growth
            stride = min(max(stride, SAMPLING.least_stride), SAMPLING.most_stride)
            dearest += stride


def _freeze(beliefs: Beliefs, tuning: Freezing, few_doubts: float, meter: Meter) -> None:
    beliefs.propagate(tuning.warm_sweeps, 0, False, meter)
    reinforcement, doubts = tuning.reinforcement, beliefs.doubts(tuning.margin)
    for settling in range(tuning.most_settlings):
        sharpness = tuning.first_sharpness + settling * tuning.sweeps * tuning.rise
        beliefs.propagate(tuning.sweeps, reinforcement, sharpness < tuning.last_sharpness, meter)
        meter.leave_if_halted()
        beliefs.settle()
        earlier, doubts = doubts, beliefs.doubts(tuning.margin)
        if meter.spend(2 * beliefs.entry_count + tuning.settling_steps) or doubts <= few_doubts:
            return
        if abs(doubts - earlier) <= tuning.stuck * earlier:
            reinforcement *= tuning.forcing
            beliefs.shake(tuning.shaking)
        elif doubts > (1 - tuning.slow) * earlier:
            reinforcement *= tuning.urging
