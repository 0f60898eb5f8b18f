"""Free direction under a wavelength limit: plans for directions chosen to suit the limit, then held fixed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ringfast._engine.budget import Budget, Meter
from ringfast._engine.run import Run
from ringfast._support.counting import link_loads
from ringfast.plan import Assignment

from .auto import auto
from .limit.loads import even_out
from .limit.routing import least_load_routing
from .search.effort import ONE_SECOND
from .trails.pool import ArcPool, turn_arcs

MOST_ROUTINGS = 40
LIGHTPATHS_TO_ROUTE = 1000  # in all routings together, where no clock ends the search


def rerouted_plans(run: Run, limit: int, budget: Budget) -> Iterator[Assignment]:
    """Yield a plan for each of several routings of low deficiency, unless even the least load is too much."""
    nodes, arcs, _ = run.ring
    lightest = np.where(least_load_routing(nodes, arcs)[:, None], arcs[:, ::-1], arcs)
    spare = limit - link_loads(nodes, lightest)
    if spare.min() < 0:
        return
    pool, tried = ArcPool(nodes, np.ascontiguousarray(lightest)), set()
    for attempt in range(
        MOST_ROUTINGS if budget.timed else min(MOST_ROUTINGS, 1 + LIGHTPATHS_TO_ROUTE // len(arcs))
    ):
        meter = Meter(budget.share(1 / 3), min(ONE_SECOND / 2, 20_000 * len(arcs)))
        turns = even_out(pool, spare, (run.options.seed + attempt) % 2**64, meter)
        if turns.tobytes() not in tried:
            tried.add(turns.tobytes())
            ring = run.ring._replace(arcs=turn_arcs(pool, turns))
            fixed = Run(ring, False, replace(run.options, method="auto"), budget.share(1 / 2))
            auto(fixed)
            assert fixed.best is not None
            yield fixed.best.lay_out()
