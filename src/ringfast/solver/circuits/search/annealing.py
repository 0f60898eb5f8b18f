"""One thread's run of the annealing, which goes on from turn to turn."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.model.circuits import Protection
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.layout.sizing import NO_ADMS, NO_PIECES, is_uniform, layout_for, slotter_for
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.search import Turn

from .annealer import Annealer
from .tidier import Tidier
from .tuning import BINS, CYCLE, HOPS, MENDING, TIDYING, TIDYING_ODDS, UNSPLIT, Odds, Style, Tariff

TURN_STEPS = 8e6  # short enough for progress to come regularly
MOST_UPSR = 0.15  # of the slots, for routes over hops to be the main thing
LEAST_HUBS = 1 / 2  # likewise of the sites


class Draft(NamedTuple):
    """A plan as pieces. With none, it stands for having no plan yet."""

    cost: int
    adms: int
    pieces: Int32s | None = None

    @classmethod
    def none(cls, kinds: Kinds) -> Draft:
        return cls(kinds.to_beat, kinds.problem.most_adms + 1)

    def rank(self, kinds: Kinds) -> tuple[int, int, int, int]:
        """Its cost, ADMs, new wavelengths and splits: the lower the better, in that order."""
        assert self.pieces is not None
        new = np.unique(self.pieces[:, 4]) >= len(kinds.in_service)
        return self.cost, self.adms, int(new.sum()), int(self.pieces[~kinds.starts(self.pieces), 1].sum())


def style_for(kinds: Kinds) -> Style:
    if not kinds.problem.grooming:
        return MENDING
    if not kinds.splits:
        return UNSPLIT
    return (
        HOPS
        if goes_by_hops(kinds) and kinds.rules.hand_over[kinds.slots_at > 0].mean() >= LEAST_HUBS
        else BINS
    )


def goes_by_hops(kinds: Kinds) -> bool:
    return bool(kinds.slots[kinds.all_round].sum() <= MOST_UPSR * kinds.slots.sum())


class Annealing:
    """It starts from as much of the plan ``start`` as keeps the rules, or from the ADMs of a ``design``."""

    def __init__(
        self,
        kinds: Kinds,
        seed: int,
        start: Int32s = NO_PIECES,
        design: Int32s = NO_ADMS,
        style: Style | None = None,
    ) -> None:
        self.kinds, self.style = kinds, style or style_for(kinds)
        self.splits = kinds.splits
        self.layout = layout_for(kinds, start, design, indexed=self.splits and self.style is not MENDING)
        self.slotter = slotter_for(kinds, self.layout)
        self.annealer = Annealer(self.layout, self.slotter, seed, kinds.to_beat)
        self.shares, self.order = _shares(kinds, self.style.sharing)
        self.annealer.set_penalties(self.shares)
        # A blsr fills a hop with half the slots, and a upsr segment takes its slots on all hops.
        weight = 1 + (np.average(kinds.protection > 0, weights=kinds.copies) if len(kinds) else 0)
        self.tariff = replace(self.style.tariff, hop=self.style.tariff.hop * weight)
        # The index of hops misses only long routes, unless some site, wavelength or size is a special case.
        self._hops_suffice = self.style is HOPS and is_uniform(kinds)
        self._tune(self.tariff, self.style.odds)
        self.annealer.load(start)
        if len(design):
            largest_first = np.argsort(-kinds.size, kind="stable").astype(np.int32)
            self.annealer.furnish(design, largest_first if self.style is HOPS else self.order)
        self.cycles, self.cycling, self.turn_steps = 0, False, TURN_STEPS
        self._stage: Iterator[bool] = iter(())

    def completed(self, meter: Meter) -> Draft:
        """Give the waiting circuits routes, and return the best plan so far."""
        self.annealer.serve(self.order, meter)
        return self.best()

    def fitted(self, meter: Meter, adms: int) -> Draft:
        """Look for routes for all, with at most so many ADMs."""
        self._tune(self.tariff, self.style.odds, CYCLE.quench_pressures[0])
        if self.layout.waiting:
            self.annealer.run(meter, 1, adms, adms)
        return self.best()

    def descended(self, meter: Meter) -> Draft:
        """Move each circuit that can go over other ADMs and leave one of its own idle."""
        self._tune(TIDYING, TIDYING_ODDS)
        Tidier(self.layout, self.slotter, self.splits).relocate(meter)
        self.annealer.note_best()
        return self.best()

    def best(self) -> Draft:
        return Draft(self.annealer.best_cost, self.annealer.best_adms, self.annealer.best_pieces())

    def begin(self, steps: float, clock: Budget, capped: bool) -> None:
        """A cycle of so many steps, or fewer if it has to hurry. A capped one looks only below the best."""
        self._stage = self._cycle(steps, clock, capped)
        self.cycling = True

    def __call__(self, turn: Turn[Draft]) -> Draft:
        self._turn = turn
        while self.cycling and turn.steps < self.turn_steps and not turn.budget.spent():
            self.cycling = next(self._stage, False) and self.annealer.best_cost > turn.target
        return self.best() if self.annealer.best_cost < turn.state.cost else turn.state

    def _cycle(self, steps: float, clock: Budget, capped: bool) -> Iterator[bool]:
        """Yield after each short stretch."""
        style, stages = self.style, int(np.clip(steps / CYCLE.least_stage, *CYCLE.stages))
        self.annealer.set_penalties(self._penalties())
        waiting, pressure = self._first_waiting(), CYCLE.first_pressure
        most = min(style.most_pressure, CYCLE.capped_pressure if capped else np.inf)
        steering = CYCLE.steering ** math.sqrt(CYCLE.stages[1] / stages)
        slotting = [int(part * stages) for part in CYCLE.slotting]
        for stage in range(stages):
            left = 1 - stage / (stages - 1)
            self._tune(self.tariff, style.odds, pressure)
            heat = style.last_heat * (style.first_heat / style.last_heat) ** left
            share = clock.share(1 / (stages * (1 + 2 * CYCLE.quench) - stage))
            yield from self._hold(heat, steps / stages, share, capped)
            self.annealer.relax(CYCLE.relaxing)
            if stage in slotting:
                self.annealer.mend_slots()
            pressure *= steering if self.layout.waiting_slots > waiting * left**style.waning else 1 / steering
            pressure = min(max(pressure, style.least_pressure), most)
        yield from self._quench(CYCLE.quench * steps / (len(CYCLE.quench_pressures) + 1), clock)
        self.cycles += 1

    def _first_waiting(self) -> float:
        """The slots that are to wait as a cycle begins."""
        slots = float(self.kinds.size @ self.kinds.copies.astype(float))
        least = min(CYCLE.least_waiting * self.kinds.usual_capacity, CYCLE.most_waiting * slots)
        return self.style.waiting and max(self.style.waiting * slots, least)

    def _quench(self, steps: float, clock: Budget) -> Iterator[bool]:
        for pressure in CYCLE.quench_pressures:
            self._tune(self.tariff, replace(self.style.odds, ageing=0), pressure)
            yield from self._hold(self.style.last_heat, steps, clock.share(1 / 4), capped=False)
        self.annealer.serve(self.order, self._turn.meter())
        yield from self._hold(self.style.last_heat, steps, clock, capped=False)

    def _hold(self, heat: float, steps: float, clock: Budget, capped: bool) -> Iterator[bool]:
        while steps > 0 and not clock.spent():
            turn, meter = self._turn, Meter(clock, min(steps, self.turn_steps / 4))
            ceiling = (min(turn.state.cost, self.annealer.best_cost) if capped else self.kinds.to_beat) - 1
            self.annealer.run(meter, heat, turn.target, ceiling)
            turn.meter().spend(meter.steps + 1)
            steps -= meter.steps + 1
            yield True

    def _penalties(self) -> Floats:
        """The shares, scaled up where traffic is so light that they would never pay for an ADM."""
        added = min(self._turn.state.adms - len(self.kinds.installed), 2 * int(self.kinds.copies.sum()))
        worth = CYCLE.light_traffic * float(self.shares @ self.kinds.copies)
        return np.asarray(self.shares * max(1, added / worth if worth else 1))

    def tidied(self, budget: Budget, steps: float) -> Draft:
        """The plan that was loaded, with as few wavelengths, splits and km as can be had at no cost."""
        self._tune(TIDYING, TIDYING_ODDS)
        self.annealer.strict = True
        tidier = Tidier(self.layout, self.slotter, self.splits)
        tidier.merge_wavelengths(Meter(budget, steps))
        self.annealer.run(Meter(budget, steps / 4), 0, -1, self.layout.cost)
        tidier.merge_wavelengths(Meter(budget, steps / 4))
        tidier.straighten(Meter(budget))
        return Draft(
            self.layout.cost, self.layout.adm_count, None if self.layout.waiting else self.annealer.pieces()
        )

    def _tune(self, tariff: Tariff, odds: Odds, pressure: float | None = None) -> None:
        charges = vars(tariff) | {"pressure": pressure or tariff.pressure}
        self.annealer.tune(charges, vars(odds), self.splits, self._hops_suffice)


def admitted(kinds: Kinds, pieces: Int32s) -> Draft:
    """A plan that was made by load alone. What has no time slots, or breaks a rule, is moved."""
    return Annealing(kinds, 0, pieces, style=MENDING).completed(Meter(Budget()))


def _shares(kinds: Kinds, sharing: float) -> tuple[Floats, Int32s]:
    """A guess at the ADMs that each circuit accounts for; and the kinds, those of the busiest pairs first."""
    low, high = np.sort(kinds.table[:, :2], axis=1).astype(np.int64).T
    pair = np.unique(low * kinds.problem.nodes + high, return_inverse=True)[1]
    size = kinds.size * np.where(kinds.protection == Protection.NONE, 1.0, 2.0) / kinds.usual_capacity
    between = np.bincount(pair, size * kinds.copies)[pair]
    order = np.lexsort((-size, pair, -between)).astype(np.int32)
    return size * np.minimum(1, between) ** -sharing, order
