"""How much work a search does, in kernel steps of a few nanoseconds each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, takewhile
from typing import NamedTuple

from ringfast._engine.run import Run
from ringfast._lightpaths.exchange.move import MOST_ARCS
from ringfast._lightpaths.trails.pool import ArcPool

STEPS_A_SECOND = 300e6  # only to judge what could fit a time limit; the clock enforces it
SET_UP_SECONDS = 250e-9  # for each distinct arc: the parts of a move that cannot be cut short
ONE_SECOND = 240e6  # the default at the paper's scale, with set-up on top


class Effort(NamedTuple):
    default: float  # for each thread, in a call with no time limit
    total: float  # for each thread
    move: float  # for one move
    phase: float  # for each of Phases 4.1 to 4.3

    @classmethod
    def of(cls, run: Run, pool: ArcPool) -> Effort:
        """Size the work for this pool, and reserve the end of any time limit for winding down.

        Small rings get little. Past the paper's scale, work grows slowly to a few seconds.
        """
        run.budget.reserve(SET_UP_SECONDS * min(pool.edges, MOST_ARCS))
        per_edge = 2e6 if run.free else 1e5  # with no prices to guide it, the search needs longer
        default = min(2e6 + per_edge * pool.edges, max(ONE_SECOND, 2e4 * pool.edges), 4 * ONE_SECOND)
        slowness = 1 + min(3, pool.edges / 100_000)  # steps miss the cache more and more
        default /= slowness
        untimed = math.inf if run.options.method == "exact" else default
        total = run.budget.remaining() * STEPS_A_SECOND / slowness if run.budget.timed else untimed
        move = default / (16 if pool.edges < 100_000 else 4)  # there, setting up a move is dear
        # Where Phases 4.1 to 4.3 have a chance to finish, nothing saves more for the time.
        work = total if run.budget.timed else default
        phase = work * (10 if pool.nodes * pool.edges <= 20 * work else 0.5)
        return cls(default, total, move, phase)

    @staticmethod
    def spells(run: Run) -> Iterator[int]:
        """Count spells of search: one in the default call, else until the run is over."""
        lasting = run.budget.timed or run.options.method == "exact"
        return takewhile(lambda _: not run.over(), count() if lasting else [0])

    def allows_prices(self, pool: ArcPool) -> bool:
        """Pricing, and checking the certificate, cost about nodes x (edges + nodes)."""
        return pool.nodes * (pool.edges + 8 * pool.nodes) <= min(max(self.total, self.default) / 6, 1e9)
