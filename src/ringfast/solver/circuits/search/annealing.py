"""One thread's run of the annealing, which goes on from turn to turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.model.sites import milestones
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.search import Turn

from .annealer import Annealer
from .layout import Layout
from .tidier import Tidier
from .tuning import (
    LEAST_SPLIT_COST,
    ODDS,
    PENALTIES,
    QUENCHING_PRESSURE,
    SEARCHING,
    SPLIT_COST,
    TIDYING,
    Cycle,
    Odds,
    Tariff,
)

NO_PIECES = np.empty((0, 5), np.int32)
SPARE_ADMS = 16  # at each site, beyond one for each circuit that ends there
SPARE_PIECES = 4096
SEGMENTS_EACH = 4  # that a circuit has room for, on average
TURN_STEPS = 8e6  # short enough for progress to come regularly


class Draft(NamedTuple):
    """A plan as pieces. With none, it stands for having no plan yet."""

    adms: int
    pieces: Int32s | None = None

    def rank(self, kinds: Kinds) -> tuple[int, int, int]:
        """Its ADMs, new wavelengths and splits: the lower the better, in that order."""
        assert self.pieces is not None
        new = np.unique(self.pieces[:, 4]) >= len(kinds.in_service)
        return self.adms, int(new.sum()), int(self.pieces[~kinds.starts(self.pieces), 1].sum())


class Annealing:
    """It starts from as much of ``start`` as keeps the rules."""

    def __init__(self, kinds: Kinds, seed: int, start: Int32s = NO_PIECES) -> None:
        self.kinds, self.splits = kinds, kinds.problem.split
        self.layout = _layout(kinds, start)
        self.annealer = Annealer(self.layout, seed, kinds.problem.most_adms + 1)
        self.shares, self.order = _shares(kinds)
        self.annealer.set_penalties(self.shares)
        self.tariff = replace(SEARCHING, split=max(SPLIT_COST / kinds.capacity, LEAST_SPLIT_COST))
        self._tune(self.tariff)
        self.annealer.load(start)
        self.cycles, self.cycling = 0, False
        self._stage: Iterator[bool] = iter(())

    def completed(self, meter: Meter) -> Draft:
        """Give the waiting circuits routes, and return the best plan so far."""
        self.annealer.serve(self.order, meter)
        return self.best()

    def furnished(self, adms: Int32s, meter: Meter) -> Draft:
        """Fit the circuits to a design, given as rows (wavelength, node), with no more ADMs than it has."""
        self.annealer.furnish(adms, self.order)
        self._tune(replace(self.tariff, pressure=QUENCHING_PRESSURE))
        if self.layout.waiting:
            self.annealer.run(meter, 1, len(adms), len(adms))
        return self.best()

    def descended(self, meter: Meter) -> Draft:
        """Move each circuit that can go over other ADMs and leave one of its own idle."""
        self._tune(TIDYING, replace(ODDS, ageing=0))
        tidier = Tidier(self.layout, self.splits)
        tidier.relocate(meter)
        self.annealer.note_best()
        return self.best()

    def best(self) -> Draft:
        return Draft(self.annealer.best_adms, self.annealer.best_pieces())

    def begin(self, cycle: Cycle, steps: float, budget: Budget) -> None:
        """A cycle of so many steps, or of fewer if it has to hurry to end within the budget."""
        self._stage = self._cycle(cycle, steps, budget)
        self.cycling = True

    def __call__(self, turn: Turn[Draft]) -> Draft:
        self._turn = turn
        while self.cycling and turn.steps < TURN_STEPS and not turn.budget.spent():
            self.cycling = next(self._stage, False) and self.annealer.best_adms > turn.target
        return self.best() if self.annealer.best_adms < turn.state.adms else turn.state

    def _cycle(self, cycle: Cycle, steps: float, budget: Budget) -> Iterator[bool]:
        """Yield after each short stretch. A later cycle looks only among layouts that beat the best."""
        self.annealer.set_penalties(self._penalties())
        for stage in range(cycle.stages):
            share = stage / (cycle.stages - 1)
            pressure = cycle.first_pressure * (cycle.last_pressure / cycle.first_pressure) ** share
            heat = cycle.first_heat * (cycle.last_heat / cycle.first_heat) ** share
            self._tune(replace(self.tariff, pressure=pressure))
            clock = budget.share(1 / (cycle.stages * (1 + 2 * cycle.quench) - stage))
            yield from self._hold(heat, steps / cycle.stages, clock, capped=self.cycles > 0)
        self._tune(replace(self.tariff, pressure=QUENCHING_PRESSURE), replace(ODDS, ageing=0))
        self.annealer.serve(self.order, self._turn.meter())
        yield from self._hold(cycle.last_heat, cycle.quench * steps, budget, capped=False)
        self.cycles += 1

    def _hold(self, heat: float, steps: float, clock: Budget, capped: bool) -> Iterator[bool]:
        stretch = max(PENALTIES.relaxing_steps, PENALTIES.relaxing_steps_per_kind * len(self.kinds))
        while steps > 0 and not clock.spent():
            turn, meter = self._turn, Meter(clock, min(steps, stretch, TURN_STEPS))
            best = min(turn.state.adms, self.annealer.best_adms) if capped else self.annealer.most_adms
            self.annealer.run(meter, heat, turn.target, min(best - 1, self.annealer.most_adms))
            self.annealer.relax(PENALTIES.relaxing * meter.steps / stretch)
            turn.meter().spend(meter.steps + 1)
            steps -= meter.steps + 1
            yield True

    def _penalties(self) -> Floats:
        """The shares, scaled so that they add up to about what a good plan adds."""
        worth = float(self.shares @ self.kinds.copies)
        excess = 1 if self.cycles else PENALTIES.greedy_excess
        added = (self._turn.state.adms - len(self.kinds.installed)) / excess
        return np.asarray(self.shares * np.clip(added / worth, 0.5, 2))

    def tidied(self, budget: Budget, steps: float) -> Draft:
        """The plan that was loaded, with as few wavelengths, splits and km as can be had at no cost."""
        self._tune(TIDYING, replace(ODDS, ageing=0, noise=0))
        tidier = Tidier(self.layout, self.splits)
        tidier.merge_wavelengths(Meter(budget, steps))
        self.annealer.run(Meter(budget, steps / 4), 0, -1, self.layout.adm_count)
        tidier.merge_wavelengths(Meter(budget, steps / 4))
        tidier.straighten(Meter(budget))
        return Draft(self.layout.adm_count, None if self.layout.waiting else self.annealer.pieces())

    def _tune(self, tariff: Tariff, odds: Odds = ODDS) -> None:
        self.annealer.tune(vars(tariff), vars(odds), self.splits)


def _layout(kinds: Kinds, start: Int32s) -> Layout:
    """With room for any plan that is worth having."""
    problem, circuits = kinds.problem, int(kinds.copies.sum())
    nodes, ends = problem.nodes, np.r_[kinds.installed[:, 1], start[:, 2:4].ravel()]
    room = np.bincount(kinds.table[:, :2].ravel(), kinds.copies.repeat(2), nodes) + np.bincount(
        ends, minlength=nodes
    )
    room += SPARE_ADMS + 2 * SEGMENTS_EACH * circuits // nodes * kinds.rules.hand_over
    wavelengths = len(kinds.in_service) + (1 + problem.split) * circuits + int(start[:, 4].max(initial=0)) + 2
    at = milestones(problem.km) if problem.km and any(problem.km) else np.arange(nodes + 1)
    return Layout(
        kinds,
        np.minimum(room, kinds.rules.room).astype(np.int32),
        at[:-1] / max(at[-1], 1),
        wavelengths if problem.max_wavelengths is None else min(wavelengths, problem.max_wavelengths),
        len(start) + (SEGMENTS_EACH if problem.split else 1) * circuits + SPARE_PIECES,
    )


def _shares(kinds: Kinds) -> tuple[Floats, Int32s]:
    """A guess at the ADMs that each circuit accounts for; and the kinds, those of the busiest pairs first."""
    low, high = np.sort(kinds.table[:, :2], axis=1).astype(np.int64).T
    pair = np.unique(low * kinds.problem.nodes + high, return_inverse=True)[1]
    size = kinds.size * np.where(kinds.protection, 2.0, 1.0) / kinds.capacity
    between = np.bincount(pair, size * kinds.copies)[pair]
    order = np.lexsort((-size, pair, -between)).astype(np.int32)
    return size * np.minimum(1, between) ** -PENALTIES.sharing, order
