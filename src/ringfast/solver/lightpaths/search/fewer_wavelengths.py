"""With free direction, plans of equal ADMs differ in wavelengths, since a trail can often run either way."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.search import Search, Turn
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.exchange.move import Exchanger
from ringfast.solver.lightpaths.limit.fitting import fit
from ringfast.solver.lightpaths.limit.routing import least_load
from ringfast.solver.lightpaths.trails.pool import Trails
from ringfast.solver.lightpaths.trails.rounding import round_trails


@dataclass(frozen=True)
class Shortening:
    """The first try keeps most of the plan. A small ring gets more, which melt it and favour short routes."""

    lap_weight: float = 0.3  # in ADMs
    temperatures: tuple[float, ...] = (0.06, 0.04, 0.02, 0.0)
    melting_lap_weight: float = 1.5  # above 1, a try may give up an ADM for a while to lose a lap
    melting: tuple[float, ...] = (0.6, 0.35, 0.2, 0.12, 0.06)
    first_length: int = 3  # of each link; a busy one grows by 1 after each try
    tries: int = 60  # the shortest routes need not load the busiest link least, so it takes many
    melted_lightpaths: int = (
        400  # get one more try, and half as many get four: a large plan never regains its ADMs
    )
    steps_per_lightpath: int = 5000
    fitting: float = 0.01  # of the usual effort, to thread a plan onto as few wavelengths as its load


SHORTENING = Shortening()


def save_wavelengths(search: Search[Trails], exchange: Exchanger) -> None:
    """Look for a plan of no more ADMs on fewer wavelengths, until there are as few as any routing needs."""
    run, tuning = search.run, SHORTENING
    assert run.best is not None
    if run.budget.spent():
        return
    lightpaths = len(run.problem.arcs)
    best, fewest = run.best.lay_out(), least_load(run.problem.nodes, run.problem.arcs)
    steps = min(exchange.steps, tuning.steps_per_lightpath * lightpaths)
    shorter = replace(exchange, steps=steps, temperatures=tuning.temperatures, lap_weight=tuning.lap_weight)
    melted = replace(shorter, temperatures=tuning.melting, lap_weight=tuning.melting_lap_weight)
    lengths = np.full(run.problem.nodes, tuning.first_length, np.int32)
    tries, side_by_side = min(tuning.tries, 1 + tuning.melted_lightpaths**2 // lightpaths**2), run.team.size
    for first in range(0, tries, side_by_side):
        if best.wavelengths <= fewest or run.budget.spent():
            break
        attempts = range(first, min(first + side_by_side, tries))
        moves = [replace(melted, lengths=lengths) if attempt else shorter for attempt in attempts]
        calls = [partial(_try, run, move, search.next_turn(Team(run.budget)), best) for move in moves]
        for trails, plan, loads in filter(None, run.team.map(calls)):
            search.state, best = trails, min(best, plan, key=lambda plan: (plan.adms, plan.wavelengths))
            lengths += loads >= best.wavelengths  # so that the next try keeps off the links in its way
    run.replace("exchange", best)


def _try(
    run: Run, exchange: Exchanger, turn: Turn[Trails], best: Assignment
) -> tuple[Trails, Assignment, Int64s] | None:
    """The trails that the exchange ends with, their plan and their link loads. None if they cost more."""
    turn.target = 0
    trails = exchange(turn)
    if trails.adms > best.adms:
        return None
    plan = round_trails(trails)
    loads = link_loads(run.problem.nodes, plan.segments[:, 1:3])
    if loads.max() < min(plan.wavelengths, best.wavelengths):
        plan = _threaded(run, plan, int(loads.max()), turn.seed)
    return trails, plan, loads


def _threaded(run: Run, plan: Assignment, load: int, seed: int) -> Assignment:
    """The plan on as many wavelengths as its link load, where that costs no ADM."""
    problem = run.problem
    fitted = fit(
        problem.nodes,
        plan,
        load,
        split=problem.split,
        seed=seed,
        budget=run.budget,
        effort=SHORTENING.fitting,
    )
    return fitted if fitted and fitted.adms <= plan.adms else plan
