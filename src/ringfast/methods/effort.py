"""How much work a search does, in kernel steps of a few nanoseconds each."""

from __future__ import annotations

import math
from typing import NamedTuple

from .._kernels.pool import ArcPool
from .run import Run

STEPS_A_SECOND = 300e6  # only to judge what could fit a time limit; the clock enforces it
ONE_SECOND = 240e6  # the default at the paper's scale, with set-up on top


class Effort(NamedTuple):
    default: float  # for each thread, in a call with no time limit
    total: float  # for each thread
    move: float  # for one move
    lasting: bool  # whether the search goes on until it is stopped

    @classmethod
    def of(cls, run: Run, pool: ArcPool) -> Effort:
        """Small rings get little. Past the paper's scale, work grows slowly to about four seconds."""
        default = min(4e6 + 1e5 * pool.edges, max(ONE_SECOND, 2e4 * pool.edges), 4 * ONE_SECOND)
        timed = run.budget.timed
        lasting = timed or run.options.method == "exact"
        total = run.budget.remaining() * STEPS_A_SECOND if timed else math.inf if lasting else default
        return cls(default, total, min(default / 16, max(ONE_SECOND / 12, default / 24)), lasting)

    def allows_prices(self, pool: ArcPool) -> bool:
        """Pricing, and checking the certificate, cost about nodes x (edges + nodes)."""
        return pool.nodes * (pool.edges + 8 * pool.nodes) <= min(max(self.total, self.default) / 6, 1e9)
