"""What follows any method: the transformations, then the wavelength limit."""

from functools import partial

from ringfast._engine.budget import Budget
from ringfast._engine.run import Run
from ringfast.errors import NoPlanFound
from ringfast.plan import Assignment

from .earlier.transform import transform
from .limit.fitting import fit
from .rerouting import rerouted_plans


def finish(run: Run, budget: Budget) -> Assignment:
    """Lay out the best plan as the options ask. With the budget spent, this does only what it must."""
    assert run.best is not None
    options, nodes = run.options, run.ring.nodes
    plan = run.best.lay_out()
    if plan.adms != run.best.adms or options.transform or options.max_wavelengths is not None:
        run.replace("colouring", plan)
    if options.transform:
        plan = transform(nodes, plan, split=options.split, budget=budget)
        run.replace("transformations", plan)
    if options.max_wavelengths is not None and plan.wavelengths > options.max_wavelengths:
        plan = _within_limit(run, plan, options.max_wavelengths, budget)
        run.replace("wavelength limit", plan)
    return plan


def _within_limit(run: Run, plan: Assignment, limit: int, budget: Budget) -> Assignment:
    options = run.options
    fitted = partial(fit, run.ring.nodes, limit=limit, split=options.split, seed=options.seed, budget=budget)
    best = fitted(plan)
    others = rerouted_plans(run, limit, budget) if run.free else iter(())
    while best is None or (best.adms > plan.adms and not budget.spent()):
        if (other := next(others, None)) is None:
            break
        best = min(filter(None, (best, fitted(other))), key=lambda found: found.adms, default=None)
    if best is None:
        advice = "allow more" if options.split else "allow more, or allow splitting"
        raise NoPlanFound(f"no plan within {limit} wavelengths was found, yet no cut rules one out; {advice}")
    return best
