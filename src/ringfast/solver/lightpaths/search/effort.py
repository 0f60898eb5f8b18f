"""How much work a search does, in kernel steps of a few nanoseconds each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ringfast.solver.engine.run import Run
from ringfast.solver.lightpaths.exchange.move import MOST_ARCS
from ringfast.solver.lightpaths.trails.pool import ArcPool


@dataclass(frozen=True)
class Scale:
    """The most for a default call, by its distinct arcs. Most calls stall long before."""

    least: float
    per_edge: float
    knee: float  # past this, the effort grows more slowly ...
    per_edge_beyond: float
    most: float  # ... up to this

    def steps(self, edges: int) -> float:
        small, large = self.least + self.per_edge * edges, max(self.knee, self.per_edge_beyond * edges)
        return min(small, large, self.most)


@dataclass(frozen=True)
class Sizing:
    fixed: Scale = Scale(2e6, 1e5, 3e8, 2e4, 1.6e9)  # from some milliseconds, to ten seconds or so
    free: Scale = Scale(2e6, 8e5, 1.2e9, 2e4, 1.6e9)  # exchange goes on gaining for long
    dives: Scale = Scale(1e7, 1.2e5, 3e8, 5e4, 2e9)
    unsplit_dives: Scale = Scale(1e7, 4e5, 5e8, 5e4, 2e9)  # which differ more from one to the next
    believed_edges: int = 150_000  # with more, beliefs outgrow the cache, and a dive does better
    cached_edges: int = 100_000  # each time that there are so many more, a step takes as long again ...
    slowest: float = 2  # ... up to this
    steps_a_second: float = 300e6  # only to judge what could fit a time limit; the clock enforces it
    set_up_seconds: float = 250e-9  # for each distinct arc: the parts of a move that cannot be cut short


@dataclass(frozen=True)
class Division:
    """How the effort is divided."""

    moves: int = 20  # of exchange
    phase_per_edge: float = 400  # enough for Phases 4.1 to 4.3 to finish at the paper's scale
    phase: float = 1 / 4  # of the effort, at most
    descent_per_lightpath: float = 150  # for an exchange before prices
    descent_per_chord: float = 2500
    pricing: float = 0.6  # of the effort for rough prices, and as much again to finish them
    wide_pricing: float = 2.5  # times the dives' effort, with fixed directions: the bound is half of the gap
    rounds: int = 8  # the fewest that give prices worth having
    duplex_rounds: int = 14  # likewise, with no minimum price to start from
    steps_per_column: float = 1200  # to list it, and to believe in it
    patience: float = 2e12  # times the square of the gap: the steps that a default call spends in vain
    duplex_patience: float = 2  # times as many
    most_growth: int = 8  # of an epoch's length, which doubles from one to the next


SIZING, DIVISION = Sizing(), Division()


def factor_of(run: Run) -> float:
    """The caller's multiple of the counted work. A time limit says how long to run by itself."""
    return 1 if run.budget.timed else run.options.effort


class Effort(NamedTuple):
    factor: float
    default: float  # the most for each stage of a call with no time limit
    total: float  # what this call can expect to have, or the default if it has no time limit
    pricing: float
    dives: float  # for all of the first epoch's; 0 where beliefs make the plans
    move: float  # for one move of exchange
    descent: float  # for one before there are prices
    speed: float  # in steps a second
    phase: float  # for each of Phases 4.1 to 4.3
    epoch: int = 0  # none, where only a bound is wanted

    @classmethod
    def of(cls, run: Run, pool: ArcPool) -> Effort:
        """Size the work for this pool, and reserve the end of any time limit for winding down."""
        size, edges, free, factor = SIZING, pool.edges, run.problem.free, factor_of(run)
        run.budget.reserve(size.set_up_seconds * min(edges, MOST_ARCS))
        slowness = min(size.slowest, 1 + edges / size.cached_edges)
        default = factor * (size.free if free else size.fixed).steps(edges)
        speed = size.steps_a_second / slowness
        total = run.budget.remaining() * speed if run.budget.timed else default
        pricing, dives = DIVISION.pricing * total, 0.0
        if free or edges > size.believed_edges:
            dives = factor * (size.dives if run.problem.split else size.unsplit_dives).steps(edges)
            if not run.budget.timed:
                pricing = dives * (DIVISION.pricing if free else DIVISION.wide_pricing)
        move = min(default, size.fixed.knee * slowness) / DIVISION.moves
        descent = pool.lightpaths * (DIVISION.descent_per_chord if free else DIVISION.descent_per_lightpath)
        phase = min(size.fixed.least + DIVISION.phase_per_edge * edges, DIVISION.phase * default)
        return cls(factor, default, total, pricing, dives, move, min(descent, move), speed, phase)

    @property
    def growth(self) -> int:
        """Of this epoch, against the first."""
        return int(min(2 ** max(0, self.epoch - 1), DIVISION.most_growth))

    @property
    def care(self) -> float:
        """How many times the usual columns and sweeps beliefs get, or stages a dive."""
        return min(max(self.growth * self.factor**0.5, 1 / DIVISION.most_growth), DIVISION.most_growth)

    @property
    def pricing_by_default(self) -> float:
        return DIVISION.pricing * min(self.default, self.total)

    @property
    def round(self) -> float:
        """The most for a round of pricing. Where even the cheapest takes more, there are no prices."""
        return DIVISION.pricing * self.total / DIVISION.rounds

    @property
    def round_by_default(self) -> float:
        return self.pricing_by_default / DIVISION.rounds

    @property
    def columns(self) -> float:
        """The most to add for beliefs."""
        return self.total / DIVISION.steps_per_column

    def patience(self, run: Run) -> float:
        """The steps to search in vain. The wider the gap, the likelier it is that more search will pay."""
        if self.epoch > 1:
            return self.default * self.growth / 2
        steps = self.factor * DIVISION.patience * (DIVISION.duplex_patience if run.problem.free else 1)
        return min(self.default / 2, steps * (run.adms / run.lower_bound - 1) ** 2)
