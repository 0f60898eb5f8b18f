"""From an instance to a plan, or to a bound alone."""

from collections.abc import Callable

import numpy as np

from ._engine.budget import Budget
from ._engine.run import Run
from ._lightpaths.auto import bound_alone
from ._lightpaths.finishing import finish
from ._lightpaths.limit.fitting import check_limit
from ._lightpaths.presolve.renumbering import Ring
from ._lightpaths.registry import METHODS
from ._support.counting import simple_bound
from .certificate import Bound
from .errors import InputError, Interrupted, NoPlanFound
from .instance import Instance
from .options import Options
from .plan import Assignment, Plan, Progress, assemble

# Seconds for each lightpath, of the work that cannot be cut short once it has begun.
LAY_OUT_SECONDS = 50e-9
SPARSE_LAY_OUT_SECONDS = 120e-9  # many nodes mean cache misses
REWORK_SECONDS = 700e-9  # for the transformations, or a wavelength limit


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
) -> Plan:
    """Assign wavelengths to the instance's lightpaths, for as few ADMs as the method can find.

    With no ``time_limit`` the work is fixed, and the same instance, ``seed`` and ``threads`` give the
    same plan. ``transform`` applies Merging, Combining and Splitting afterwards. ``cut_link`` picks the
    blue link for the paper's methods, or is "all". ``progress`` is called in the caller's thread.

    Raises InputError for bad arguments, Infeasible or NoPlanFound if ``max_wavelengths`` is not met, and
    Interrupted, with the best plan so far, on Ctrl-C.

    >>> solve(Instance(3, [(0, 2), (2, 1), (1, 0)]))
    <Plan: 4 ADMs, bound 4, 2 wavelengths>
    """
    options = Options(method, split, max_wavelengths, time_limit, seed, threads, transform, cut_link)
    budget = _start(instance, options)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r:.60}")
    if not len(instance.arcs):
        return assemble(
            instance, Assignment(np.empty((0, 4), np.int32), 0, 0), lower_bound(instance), options
        )
    if options.max_wavelengths is not None:
        check_limit(instance, options.max_wavelengths)
    free = instance.routing == "free"
    run = Run(
        Ring.of_used_nodes(instance), free, options, budget.share(_method_share(options, free)), progress
    )
    try:
        METHODS[method](run)
        out_of_time = run.budget.spent()
        assignment = finish(run, budget)
        return _plan(instance, run, assignment, "time-limit" if out_of_time or budget.spent() else "finished")
    except KeyboardInterrupt as interrupt:
        raise _with_best_plan(interrupt, instance, run, budget) from None


def lower_bound(instance: Instance, *, split: bool = True, time_limit: float | None = None) -> Bound:
    """The ADMs that every plan needs: an int, with the ``certificate`` that proves it.

    >>> int(lower_bound(Instance(3, [(0, 2), (2, 1), (1, 0)]), split=False))
    6
    """
    options = Options(split=split, time_limit=time_limit)
    budget = _start(instance, options)
    if instance.routing == "free" or not len(instance.arcs):
        return simple_bound(instance.nodes, instance.arcs, instance.routing == "free")
    run = Run(Ring.of_used_nodes(instance), False, options, budget)
    bound_alone(run)
    return run.ring.restore_bound(run.bound)


def _start(instance: Instance, options: Options) -> Budget:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    options.check_for(instance.nodes, instance.routing)
    budget = Budget(options.time_limit)
    seconds = LAY_OUT_SECONDS if instance.nodes < 500 else SPARSE_LAY_OUT_SECONDS
    seconds += REWORK_SECONDS * (options.transform + (options.max_wavelengths is not None))
    budget.reserve(seconds * len(instance.arcs))
    return budget


def _method_share(options: Options, free: bool) -> float:
    """The part of a time limit that the method may use, leaving the rest for what follows it."""
    if options.max_wavelengths is not None:
        return 0.4 if free else 0.7
    return 0.9 if options.transform else 1.0


def _plan(instance: Instance, run: Run, assignment: Assignment, stopped: str) -> Plan:
    assert run.best is not None
    return assemble(
        instance,
        run.ring.restore(assignment),
        run.ring.restore_bound(run.bound),
        run.options,
        phases=run.best.phases,
        stopped=stopped,
        proven=run.proven,
    )


def _with_best_plan(
    interrupt: KeyboardInterrupt, instance: Instance, run: Run, budget: Budget
) -> KeyboardInterrupt:
    budget.halt()
    run.progress = None
    try:
        return (
            Interrupted(_plan(instance, run, finish(run, budget), "interrupted")) if run.best else interrupt
        )
    except NoPlanFound:
        return interrupt
