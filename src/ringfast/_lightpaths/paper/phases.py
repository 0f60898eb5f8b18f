"""The algorithm of Călinescu and Wan, as lists of its phases."""

from collections.abc import Callable

from ringfast._engine.budget import Meter
from ringfast._engine.run import Candidate, Run
from ringfast._lightpaths.trails.pool import ArcPool, Trails
from ringfast._lightpaths.trails.renumbering import Renumbering, with_blue_link
from ringfast._lightpaths.trails.rounding import round_trails
from ringfast._lightpaths.trails.trail_lists import complete
from ringfast.certificate import DEFICIENCY, Bound
from ringfast.plan import CUT_SHORT, Phase

from .long_chains import take_least_blue, take_tight_valid, take_valid_closed
from .short_chains import take_closed_pairs, take_closed_triples, take_tight_pairs, take_tight_singles

# Phases 1 to 5 carry the guarantee, so no meter can stop them.
PHASES: dict[str, Callable[[Trails, Meter], object]] = {
    "1": lambda trails, _: take_closed_pairs(trails),
    "2": lambda trails, _: take_closed_triples(trails),
    "3": lambda trails, _: take_tight_singles(trails),
    "4": lambda trails, _: take_tight_pairs(trails),
    "4.1": take_valid_closed,
    "4.2": take_tight_valid,
    "4.3": take_least_blue,
    "5": lambda trails, _: complete(trails, split=True),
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


def paper(run: Run) -> None:
    """Run one of the paper's methods, for each blue link asked for."""
    problem, cut_link = run.problem, run.options.cut_link
    last = problem.nodes - 1
    links = range(-1, last) if cut_link == "all" else [cut_link if isinstance(cut_link, int) else last]
    for link in links:
        ring = with_blue_link(problem, link)
        pool = ArcPool(problem.nodes, ring.problem.arcs)
        run.bound = Bound(pool.lightpaths + pool.deficiency, DEFICIENCY)
        offer_phases(run, ring, pool, ORDERS[run.method.name], _phase_steps(run, pool))
        if run.over():
            return


def _phase_steps(run: Run, pool: ArcPool) -> float | None:
    return None if run.budget.timed else LEAST_STEPS + STEPS_PER_EDGE * (pool.nodes + pool.edges)


def offer_first_plan(run: Run, pool: ArcPool, steps: float) -> Trails:
    """Start a search with the improved algorithm, giving each of Phases 4.1 to 4.3 so many steps."""
    order = ORDERS["paper-improved"] if run.problem.split else UNSPLIT_ORDER
    return offer_phases(run, Renumbering(run.problem), pool, order, steps)


def offer_phases(
    run: Run, ring: Renumbering, pool: ArcPool, order: tuple[str, ...], steps: float | None = None
) -> Trails:
    """Offer the phases' plan. Phases 4.1 to 4.3 can take long, so Ctrl-C there skips to Phase 5."""
    trails, phases, interrupt = Trails(pool), [], None
    for name in order:
        arcs, adms = trails.arcs, trails.adms
        try:
            finished = PHASES[name](trails, Meter(run.budget, steps))
        except KeyboardInterrupt as caught:
            interrupt, steps = caught, 0
            finished = PHASES[name](trails, Meter(run.budget, steps))
        label = f"Phase {name}{CUT_SHORT}" if finished is False else f"Phase {name}"
        phases.append(Phase(label, trails.arcs - arcs, trails.adms - adms))
    run.offer("paper", Candidate(trails.adms, lambda: ring.restore(round_trails(trails)), tuple(phases)))
    if interrupt:
        raise interrupt
    return trails
