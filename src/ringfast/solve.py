"""From an instance to a plan, or to a bound alone."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ._engine.budget import Budget
from ._engine.run import Run, usable_cores
from ._engine.team import Team
from ._lightpaths.bounds.simple import simple_bound
from ._lightpaths.limit.overload import check_load
from ._lightpaths.presolve.unused_nodes import without_unused_nodes
from ._lightpaths.solver import Solver, bound_alone
from ._lightpaths.trails.renumbering import Renumbering
from .certificate import Bound
from .errors import Infeasible, InputError, Interrupted, NoPlanFound
from .instance import Instance
from .methods import TABLE
from .options import MAX_THREADS, Options
from .plan import Assignment, Plan, Progress, assemble
from .problem import Problem


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    split: bool = True,
    max_wavelengths: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    transform: bool = False,
    cut_link: int | str | None = None,
    max_adms_per_wavelength: int | None = None,
    channels: str | None = None,
) -> Plan:
    """Assign wavelengths to the instance's lightpaths, for as few ADMs as the method can find.

    With no ``time_limit`` the work is counted, and the same instance, ``seed`` and ``threads`` give the
    same plan. ``transform`` applies Merging, Combining and Splitting afterwards. ``cut_link`` picks the
    blue link for the paper's methods, or is "all". ``progress`` is called in the caller's thread.

    Raises InputError for bad arguments, Infeasible or NoPlanFound if ``max_wavelengths`` is not met, and
    Interrupted, with the best plan so far, on Ctrl-C.

    >>> solve(Instance(3, [(0, 2), (2, 1), (1, 0)]))
    <Plan: 4 ADMs, bound 4, 2 wavelengths>
    """
    options = Options(method, split, max_wavelengths, time_limit, seed, threads, transform, cut_link)
    problem, budget = _problem(instance, options), Budget(options.time_limit)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r:.60}")
    if not len(problem.arcs):
        nothing = Assignment(np.empty((0, 4), np.int32), 0, 0)
        return assemble(instance, nothing, simple_bound(problem), options, threads=1)
    ring = without_unused_nodes(problem)
    check_load(instance, ring)
    run = _run(ring, options, budget, progress)
    solver = Solver(run)
    try:
        solver.solve()
        run.team.dismiss()  # here too, so that a Ctrl-C while the helpers end still finds the plan
        return _plan(instance, options, ring, run, "time-limit" if solver.out_of_time() else "finished")
    except KeyboardInterrupt:
        solver.wind_up()
        if run.best is None:
            raise
        raise Interrupted(_plan(instance, options, ring, run, "interrupted")) from None
    except Infeasible as error:
        error.certificate = error.certificate and ring.restore_certificate(error.certificate)
        raise
    finally:
        run.team.dismiss()


def lower_bound(instance: Instance, *, split: bool = True, time_limit: float | None = None) -> Bound:
    """The ADMs that every plan needs: an int, with the ``certificate`` that proves it.

    >>> int(lower_bound(Instance(3, [(0, 2), (2, 1), (1, 0)]), split=False))
    6
    """
    options = Options(split=split, time_limit=time_limit)
    problem, budget = _problem(instance, options), Budget(options.time_limit)
    if not len(problem.arcs):
        return simple_bound(problem)
    ring = without_unused_nodes(problem)
    run = _run(ring, options, budget, None)
    try:
        bound_alone(run)
    finally:
        run.team.dismiss()
    return ring.restore_bound(run.bound)


def _problem(instance: Instance, options: Options) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    options.check_for(instance)
    return Problem.of(instance, options.split, options.max_wavelengths)


def _run(
    ring: Renumbering, options: Options, budget: Budget, progress: Callable[[Progress], object] | None
) -> Run:
    if isinstance(options.cut_link, int):
        options = replace(options, cut_link=ring.link_for(options.cut_link))
    threads = options.threads or min(usable_cores(), MAX_THREADS) if TABLE[options.method].searches else 1
    return Run(ring.problem, options, budget, Team(budget, threads), progress)


def _plan(instance: Instance, options: Options, ring: Renumbering, run: Run, stopped: str) -> Plan:
    if run.best is None:
        advice = "allow more" if options.split else "allow more, or allow splitting"
        limit = options.max_wavelengths
        raise NoPlanFound(
            f"no plan within {limit} wavelengths was found, yet nothing rules one out; {advice}"
        )
    return assemble(
        instance,
        ring.restore(run.best.lay_out()),
        ring.restore_bound(run.bound),
        options,
        phases=run.best.phases,
        stopped=stopped,
        proven=run.proven,
        threads=run.team.size,
    )
