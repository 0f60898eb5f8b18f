"""How much work a search does, in kernel steps of a few nanoseconds each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ringfast.solver.engine.run import Run
from ringfast.solver.lightpaths.exchange.move import MOST_ARCS
from ringfast.solver.lightpaths.trails.pool import ArcPool


@dataclass(frozen=True)
class Sizing:
    """The most for a default call, by its distinct arcs. Most calls stall long before."""

    least: float = 2e6  # some milliseconds, for the smallest ring
    per_edge: float = 1e5
    paper_scale: float = 300e6  # a second. Past the paper's scale, the effort grows more slowly ...
    per_edge_beyond: float = 2e4
    most: float = 1.6e9  # ... up to ten seconds or so
    duplex: float = 8  # times as much for each chord, as dives go on gaining for long, ...
    duplex_scale: float = 1.2e9  # ... up to this, in place of the paper's scale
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
    rounds: int = 8  # the fewest that give prices worth having
    steps_per_column: float = 1200  # to list it, and to believe in it
    patience: float = 2e12  # times the square of the gap: the steps that a default call spends in vain
    duplex_patience: float = 2  # times as many


SIZING, DIVISION = Sizing(), Division()


class Effort(NamedTuple):
    default: float  # the most for each stage of a call with no time limit
    total: float  # what this call can expect to have, or the default if it has no time limit
    move: float  # for one move of exchange
    descent: float  # for one before there are prices
    phase: float  # for each of Phases 4.1 to 4.3

    @classmethod
    def of(cls, run: Run, pool: ArcPool) -> Effort:
        """Size the work for this pool, and reserve the end of any time limit for winding down."""
        size, edges, free = SIZING, pool.edges, run.problem.free
        run.budget.reserve(size.set_up_seconds * min(edges, MOST_ARCS))
        slowness = min(size.slowest, 1 + edges / size.cached_edges)
        small = size.least + edges * size.per_edge * (size.duplex if free else 1)
        scale = size.duplex_scale if free else size.paper_scale
        default = min(small, max(scale, size.per_edge_beyond * edges), size.most)
        total = run.budget.remaining() * size.steps_a_second / slowness if run.budget.timed else default
        move = min(default, size.paper_scale * slowness) / DIVISION.moves
        descent = pool.lightpaths * (DIVISION.descent_per_chord if free else DIVISION.descent_per_lightpath)
        phase = min(size.least + DIVISION.phase_per_edge * edges, DIVISION.phase * default)
        return cls(default, total, move, min(descent, move), phase)

    @property
    def pricing(self) -> float:
        return DIVISION.pricing * self.total

    @property
    def pricing_by_default(self) -> float:
        return DIVISION.pricing * min(self.default, self.total)

    @property
    def round(self) -> float:
        """The most for a round of pricing. Where even the cheapest takes more, there are no prices."""
        return self.pricing / DIVISION.rounds

    @property
    def round_by_default(self) -> float:
        return self.pricing_by_default / DIVISION.rounds

    @property
    def columns(self) -> float:
        """The most to add for beliefs."""
        return self.total / DIVISION.steps_per_column

    def patience(self, run: Run) -> float:
        """The wider the gap, the likelier it is that more search will pay."""
        steps = DIVISION.patience * (DIVISION.duplex_patience if run.problem.free else 1)
        return min(self.default / 2, steps * (run.adms / run.lower_bound - 1) ** 2)
