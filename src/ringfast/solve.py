"""From an instance to a plan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ._kernels.budget import Budget
from .certificate import Bound
from .counting import simple_bound
from .errors import InputError, Interrupted
from .instance import Instance
from .methods.paper import paper
from .methods.renumbering import Ring
from .methods.run import Run
from .options import PAPER, Options
from .plan import Assignment, Plan, Progress, assemble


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
    """Assign wavelengths to the instance's lightpaths, for as few ADMs as the method can find."""
    options = Options(method, split, max_wavelengths, time_limit, seed, threads, transform, cut_link)
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    options.check_for(instance.nodes, instance.routing)
    if not len(instance.arcs):
        return assemble(
            instance, Assignment(np.empty((0, 4), np.int32), 0, 0), simple_bound(instance), options
        )
    steps = options if method in PAPER else replace(options, method="paper-improved")
    run = Run(Ring.of_used_nodes(instance), False, steps, Budget(options.time_limit), progress)
    try:
        paper(run)
    except KeyboardInterrupt:
        if run.best is None:
            raise
        raise Interrupted(_plan(instance, run, options, "interrupted")) from None
    return _plan(instance, run, options, "time-limit" if run.budget.spent() else "finished")


def _plan(instance: Instance, run: Run, options: Options, stopped: str) -> Plan:
    assert run.best is not None
    bound = simple_bound(instance) if instance.routing == "free" else run.bound
    assignment = run.ring.restore(run.best.lay_out())
    return assemble(instance, assignment, bound, options, phases=run.best.phases, stopped=stopped)


def lower_bound(instance: Instance, *, split: bool = True, time_limit: float | None = None) -> Bound:
    """The paper's bound."""
    return simple_bound(instance)
