"""Plans made in other ways, which the search may start from and must not be worse than."""

from functools import partial

import numpy as np

from ringfast.errors import InputError
from ringfast.model.circuits import Protection
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Meter
from ringfast.solver.engine.run import Run

from .bounds.site_sets import MOST_SITES
from .classic.point_to_point import PointToPoint
from .classic.single_hub import single_hub_plans
from .cyclic import cyclic_plan
from .kinds import Kinds
from .lightpaths import Plain, recut
from .search.annealing import Annealing, admitted, goes_by_hops
from .stages import Stages, laid_out_with_slots

PLAIN_SHARE = 0.5  # of a time limit, for the lightpath solver, ...
SYMMETRIC_SHARE = 0.4  # ... and for the symmetric search
SYMMETRIC_STEPS = 1.7e8
START_GAP = 0.01  # a plan for a part of the traffic is only a start, so it need be no closer
FULL = 0.9  # of a wavelength, that like circuits must take to go as one lightpath
MOSTLY = 0.75  # of all slots, that must go so for the lightpath solver to be asked


def offer_starts(stages: Stages, symmetric: bool) -> None:
    problem = stages.run.problem
    if not problem.grooming:
        offer_plain_plan(stages)
    elif not problem.kept:
        _enter_full_wavelengths(stages)
        if symmetric:
            _offer_symmetric_plan(stages)
    if not problem.kept:
        _offer_classic_designs(stages)


def classic_design(run: Run) -> None:
    """The design that the method names. Only circuits that find no time slots are moved."""
    problem, name, circuits = run.problem, run.method.name, len(run.problem.arcs)
    if name == "single-hub":
        plans = single_hub_plans(problem, 4 * circuits + 1, run.budget)
    elif (design := PointToPoint(problem)).adms is None:
        raise InputError(f"a point-to-point design of {circuits:,} circuits is too large to build")
    else:
        plans = iter([design.lay_out()] if design.keeps_the_rules() else [])
    run.offer_each(name, filter(None, map(partial(_built, problem), plans)))


def offer_plain_plan(stages: Stages) -> None:
    """Solve the new lightpaths without the rules. If they are all new, that also gives a bound."""
    run, problem, new = stages.run, stages.run.problem, np.sort(stages.kinds.circuits)
    if run.over() or not len(new):
        return
    if problem.kept:
        additions = problem.anywhere().unlimited()._replace(arcs=problem.arcs[new])
        plain = Plain(run, "the additions alone", additions, PLAIN_SHARE, gap=START_GAP).solve()
    else:
        plain = Plain(run, "without the sites' rules", problem.anywhere(), PLAIN_SHARE).solve()
        plain.pass_bound_to(run)
    if not run.over() and (plan := plain.plan()):
        segments = recut(problem.nodes, plan.segments, stages.kinds.rules.hand_over)
        dark = stages.kinds.dark(int(segments[:, 3].max()) + 1)
        stages.start_from("lightpaths", np.c_[new[segments[:, 0]], segments[:, 1:3], dark[segments[:, 3]]])


def _built(problem: Problem, design: Assignment) -> Assignment | None:
    if problem.blocks is None and not problem.limits:
        return design
    kinds = Kinds(problem)
    pieces = admitted(kinds, kinds.pieces_of(design.segments)).pieces
    return None if pieces is None else laid_out_with_slots(kinds, pieces)


def _enter_full_wavelengths(stages: Stages) -> None:
    """Where most traffic fills whole wavelengths, the lightpath solver plans that part."""
    run, kinds = stages.run, stages.kinds
    each = kinds.capacity // kinds.size
    fills = (kinds.protection == Protection.NONE) & (
        (each == 1) | (each * kinds.size >= FULL * kinds.capacity)
    )
    kind = np.repeat(np.arange(len(kinds)), kinds.copies // each * fills)
    if run.over() or (each * kinds.size)[kind].sum() < MOSTLY * kinds.slots.sum():
        return
    problem = Problem(
        run.problem.nodes, np.ascontiguousarray(kinds.table[kind, :2]), run.problem.free, kinds.splits
    )
    if plan := Plain(run, "full wavelengths", problem, PLAIN_SHARE, gap=START_GAP).solve().plan():
        segments = recut(problem.nodes, plan.segments, kinds.rules.hand_over)
        kind = kind[segments[:, 0]]
        pieces = np.c_[kind, each[kind], segments[:, 1:], np.full_like(kind, kinds.usual_line)].astype(
            np.int32
        )
        stages.search.offer("lightpaths", admitted(kinds, pieces))
        stages.more_entries.append(partial(Annealing, kinds, start=pieces))


def _offer_symmetric_plan(stages: Stages) -> None:
    """The general search does better on few sites, and with splits unless the circuits are upsr."""
    run, kinds = stages.run, stages.kinds
    if run.over() or np.count_nonzero(kinds.slots_at) <= MOST_SITES or (kinds.splits and goes_by_hops(kinds)):
        return
    meter = Meter(run.budget.share(SYMMETRIC_SHARE), SYMMETRIC_STEPS * run.options.effort)
    if (segments := cyclic_plan(run.problem, meter, run.options.seed)) is not None:
        stages.start_from("symmetry", segments)


def _offer_classic_designs(stages: Stages) -> None:
    run = stages.run
    if run.adms > run.target and not (run.best and run.budget.is_halted()):
        offer_point_to_point(stages)
        _offer_single_hubs(stages, tries=1)


def offer_point_to_point(stages: Stages) -> None:
    """With prices it may win for all its ADMs, as it needs no cross-connect and few regenerators."""
    run, problem = stages.run, stages.run.problem
    design = PointToPoint(problem, Meter(run.budget))
    if design.adms and (problem.costs or design.adms < run.adms) and design.keeps_the_rules():
        stages.start_from("point-to-point", design.lay_out().segments)


def offer_other_hubs(stages: Stages) -> None:
    """After the search, whose plan rules out most of them by counting."""
    if not stages.run.problem.kept and not stages.run.over():
        _offer_single_hubs(stages, tries=None)


def _offer_single_hubs(stages: Stages, tries: int | None) -> None:
    run, problem = stages.run, stages.run.problem
    if problem.free and problem.split:
        for plan in single_hub_plans(problem, run.adms, run.budget, tries):
            stages.start_from("single-hub", plan.segments)
