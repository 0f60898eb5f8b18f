"""The judge. It knows the problem's definition and the certificates, and shares no code with a solver."""

from typing import NamedTuple

from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.plan import Plan

from .bounds import certified_bound
from .claims import check_bound_claims, check_counts, check_options, check_phases
from .segments import check_segments

__all__ = ["Verdict", "certified_bound", "verify"]


class Verdict(NamedTuple):
    """What ``verify`` confirmed, and a sentence for each claim that it had to leave ``unchecked``."""

    adms: int
    certified_bound: int
    unchecked: tuple[str, ...]


def verify(plan: Plan) -> Verdict:
    """Check a plan's feasibility, counts and certificate from first principles.

    Raises InvalidPlan naming the first fault. A bound from branch and bound has no certificate, so
    the verdict lists it as unchecked.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"expected a Plan, not {type(plan).__name__}")
    adms, wavelengths = check_segments(plan.instance, plan.segments)
    check_counts(plan, adms, wavelengths)
    check_options(plan)
    bound = _certified(plan)
    check_bound_claims(plan, bound)
    check_phases(plan)
    unchecked = f"the lower bound of {plan.lower_bound} rests on branch and bound above {bound}"
    return Verdict(adms, bound, (unchecked,) if plan.lower_bound > bound else ())


def _certified(plan: Plan) -> int:
    split, limit = plan.options.split, plan.options.max_wavelengths
    try:
        return certified_bound(plan.instance, plan.certificate, split=split, max_wavelengths=limit)
    except Infeasible as error:
        raise InvalidPlan(f"the plan contradicts its certificate: {error}") from None
