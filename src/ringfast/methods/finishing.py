"""What follows any method: the transformations, then the wavelength limit."""

from dataclasses import replace

from .._kernels.budget import Budget, Meter
from ..errors import NoPlanFound
from ..plan import Assignment
from .auto import auto
from .effort import ONE_SECOND
from .free import within_load
from .run import Run
from .transform import transform
from .wavelength_limit import fit


def finish(run: Run, budget: Budget) -> Assignment:
    """Lay out the best plan as the options ask. With the budget spent, this does only what it must."""
    assert run.best is not None
    options, nodes = run.options, run.ring.nodes
    plan = run.best.lay_out()
    if plan.adms != run.best.adms or options.transform or options.max_wavelengths is not None:
        run.replace("colouring", plan.adms, plan._replace)
    if options.transform:
        plan = transform(nodes, plan, split=options.split, budget=budget)
        run.replace("transformations", plan.adms, plan._replace)
    if options.max_wavelengths is not None and plan.wavelengths > options.max_wavelengths:
        plan = _within_limit(run, plan, options.max_wavelengths, budget)
        run.replace("wavelength limit", plan.adms, plan._replace)
    return plan


def _within_limit(run: Run, plan: Assignment, limit: int, budget: Budget) -> Assignment:
    options, nodes = run.options, run.ring.nodes
    fitted = fit(nodes, plan, limit, split=options.split, seed=options.seed, budget=budget)
    if run.free and (fitted is None or (fitted.adms > plan.adms and not budget.spent())):
        rerouted = fit(
            nodes, _rerouted(run, limit, budget), limit, split=options.split, seed=options.seed, budget=budget
        )
        if fitted is None or (rerouted is not None and rerouted.adms < fitted.adms):
            fitted = rerouted
    if fitted is None:
        advice = "allow more" if options.split else "allow more, or allow splitting"
        raise NoPlanFound(f"no plan within {limit} wavelengths was found, though one may exist; {advice}")
    return fitted


def _rerouted(run: Run, limit: int, budget: Budget) -> Assignment:
    """A plan for directions that were chosen to suit the limit, and then held fixed."""
    meter = Meter(budget.share(1 / 4), ONE_SECOND)
    ring = run.ring._replace(arcs=within_load(run.ring.nodes, run.ring.arcs, limit, meter))
    fixed = Run(ring, False, replace(run.options, method="auto"), budget.share(1 / 2))
    auto(fixed)
    assert fixed.best is not None
    return fixed.best.lay_out()
