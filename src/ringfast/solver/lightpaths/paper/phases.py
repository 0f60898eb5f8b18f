"""The algorithm of Călinescu and Wan, as lists of its phases."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.certificate import DEFICIENCY, Bound
from ringfast.model.instance import InstanceData
from ringfast.model.plan import CUT_SHORT, Phase, TracedPhase
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.renumbering import Renumbering, with_blue_link
from ringfast.solver.engine.run import Candidate, Run
from ringfast.solver.lightpaths.trails.dealing import deal_lightpaths
from ringfast.solver.lightpaths.trails.euler import take_euler_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.rounding import round_trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList, complete

from . import drawn_chains
from .long_chains import take_least_blue, take_tight_valid, take_valid_closed
from .short_chains import take_closed_pairs, take_closed_triples, take_tight_pairs, take_tight_singles

Kernels = Mapping[str, Callable[[Trails, Meter], object]]

# Phases 1 to 5 carry the guarantee, so no meter can stop them.
PHASES: Kernels = {
    "1": lambda trails, _: take_closed_pairs(trails),
    "2": lambda trails, _: take_closed_triples(trails),
    "3": lambda trails, _: take_tight_singles(trails),
    "4": lambda trails, _: take_tight_pairs(trails),
    "4.1": take_valid_closed,
    "4.2": take_tight_valid,
    "4.3": take_least_blue,
    "5": lambda trails, _: take_euler_trails(trails),
    "5, unsplit": lambda trails, _: complete(trails, split=False),
}
ORDERS = {
    "paper": ("1", "2", "3", "4", "5"),
    "paper-improved": ("1", "2", "3", "4", "4.1", "4.2", "4.3", "5"),
    "paper-natural": ("1", "2", "4.1", "4.3", "3", "4", "4.2", "5"),
}
UNSPLIT_ORDER = ("1", "2", "3", "4", "4.1", "4.2", "5, unsplit")

# With no time limit, each of Phases 4.1 to 4.3 gets so many steps: a few seconds, in which rings of a few
# thousand nodes finish, and beyond that no more than linear growth.
LEAST_STEPS, STEPS_PER_EDGE = 8e8, 200


def drawn_phases(seed: int) -> Kernels:
    """The phases with their ties broken by lot. Phase 1 has none to break."""
    seeds = iter([seed ^ stream << 60 for stream in range(16)])  # a stream for each call
    return {
        "1": PHASES["1"],
        "2": lambda trails, _: drawn_chains.draw_closed_triples(trails, next(seeds)),
        "3": lambda trails, _: drawn_chains.draw_tight_singles(trails, next(seeds)),
        "4": lambda trails, _: drawn_chains.draw_tight_pairs(trails, next(seeds)),
        "4.1": lambda trails, meter: drawn_chains.draw_valid_closed(trails, meter, next(seeds)),
        "4.2": lambda trails, meter: drawn_chains.draw_tight_valid(trails, meter, next(seeds)),
        "4.3": lambda trails, meter: drawn_chains.draw_least_blue(trails, meter, next(seeds)),
        "5": lambda trails, _: take_euler_trails(trails, next(seeds)),
    }


def paper(run: Run) -> None:
    """Run one of the paper's methods, for each blue link asked for."""
    problem, options, order = run.problem, run.options, ORDERS[run.method.name]
    last, cut_link = problem.nodes - 1, options.cut_link
    links = range(-1, last) if cut_link == "all" else [cut_link if isinstance(cut_link, int) else last]
    for link in links:
        ring = with_blue_link(problem, link)
        pool = ArcPool(problem.nodes, ring.problem.arcs)
        run.bound = Bound(pool.lightpaths + pool.deficiency, DEFICIENCY)
        counted = options.effort * (LEAST_STEPS + STEPS_PER_EDGE * (pool.nodes + pool.edges))
        steps = None if run.budget.timed else counted
        kernels = drawn_phases(options.seed) if options.ties == "random" else PHASES
        trails = Trails(pool)
        phases, interrupt = _take(trails, kernels, order, run.budget, steps)
        # Phases 1 to 5 are so quick that running them again costs less than keeping their trails.
        taken = None if kernels is PHASES and order is ORDERS["paper"] else TrailList.of(trails)
        phases[0] = traced = TracedPhase(*phases[0])
        traced.chain_rows = partial(_chain_rows, problem.nodes, link, taken)
        _offer(run, ring, trails, phases, interrupt)
        if link != links[-1] and run.over():
            return


def offer_first_plan(run: Run, pool: ArcPool, steps: float) -> Trails:
    """Start a search with the improved algorithm, giving each of Phases 4.1 to 4.3 so many steps."""
    trails, order = Trails(pool), ORDERS["paper-improved"] if run.problem.split else UNSPLIT_ORDER
    _offer(run, Renumbering(run.problem), trails, *_take(trails, PHASES, order, run.budget, steps))
    return trails


def _take(
    trails: Trails, kernels: Kernels, order: tuple[str, ...], budget: Budget, steps: float | None
) -> tuple[list[Phase], KeyboardInterrupt | None]:
    """Run the phases. Phases 4.1 to 4.3 can take long, so Ctrl-C there skips to Phase 5, and is returned."""
    phases, interrupt, arcs, adms = [], None, 0, 0
    for name in order:
        try:
            finished = kernels[name](trails, Meter(budget, steps))
        except KeyboardInterrupt as caught:
            interrupt, steps = caught, 0
            finished = kernels[name](trails, Meter(budget, steps))
        label = f"Phase {name}{CUT_SHORT}" if finished is False else f"Phase {name}"
        phases.append(phase := Phase(label, trails.arcs - arcs, trails.adms - adms))
        arcs, adms = arcs + phase.arcs, adms + phase.adms
    return phases, interrupt


def _offer(
    run: Run, ring: Renumbering, trails: Trails, phases: list[Phase], interrupt: KeyboardInterrupt | None
) -> None:
    run.offer("paper", Candidate(trails.adms, lambda: ring.restore(round_trails(trails)), tuple(phases)))
    if interrupt:
        raise interrupt


def _chain_rows(nodes: int, link: int, taken: TrailList | None, instance: InstanceData) -> Int32s:
    """The pool is built anew from the instance, on the ring of so many nodes that the method saw."""
    arcs = Problem.of(instance).arcs  # which run the way that any directions say
    if nodes < instance.nodes:
        used = np.zeros(instance.nodes, bool)
        used[arcs] = True
        arcs = (used.cumsum(dtype=np.int32) - 1)[arcs]
    pool = ArcPool(nodes, with_blue_link(Problem(nodes, arcs), link).problem.arcs)
    if taken is None:
        trails, meter = Trails(pool), Meter(Budget())
        for name in ORDERS["paper"]:
            PHASES[name](trails, meter)
        taken = TrailList.of(trails)
    return deal_lightpaths(pool, *taken)
