"""Free direction under a wavelength limit: plans for directions chosen to suit the limit, then held fixed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.lightpaths.limit.loads import even_out
from ringfast.solver.lightpaths.limit.routing import lightest_arcs
from ringfast.solver.lightpaths.trails.pool import ArcPool, turn_arcs

from .stages import Stages

STEPS_PER_LIGHTPATH, MOST_STEPS = 20_000, 120e6  # to even out the surpluses of one routing
ROUTING_SHARE, SOLVING_SHARE = 1 / 3, 1 / 2  # of the time left, so that one routing leaves time for others


def rerouted_plans(run: Run, limit: int, attempts: Iterable[int]) -> Iterator[Assignment]:
    """Yield a plan for each of several routings of low deficiency, unless even the least load is too much."""
    problem, budget = run.problem, run.budget
    lightest = lightest_arcs(problem.nodes, problem.arcs)
    spare = limit - link_loads(problem.nodes, lightest)
    if spare.min() < 0:
        return
    pool, tried = ArcPool(problem.nodes, lightest), set()
    for attempt in attempts:
        meter = Meter(budget.share(ROUTING_SHARE), min(MOST_STEPS, STEPS_PER_LIGHTPATH * len(lightest)))
        turns = even_out(pool, spare, (run.options.seed + attempt) % 2**64, meter)
        if turns.tobytes() not in tried:
            tried.add(turns.tobytes())
            routed = problem.unlimited()._replace(arcs=turn_arcs(pool, turns), free=False)
            fixed = Run(routed, replace(run.options, method="auto"), budget.share(SOLVING_SHARE), run.team)
            fixed.may_branch = False  # a proof for these directions would say nothing of others
            Stages(fixed).epoch()
            assert fixed.best is not None
            yield fixed.best.lay_out()
