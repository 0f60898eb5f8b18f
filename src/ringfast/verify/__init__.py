"""The judge. It knows the problem's definition and the certificates, and shares no code with a solver."""

from typing import NamedTuple

from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.model.plan import PlanData

from .bounds import certified_bound
from .chains import check_chains
from .claims import check_bound_claims, check_counts, check_phases
from .cost import check_cost
from .kept import check_in_service, check_kept, check_lines
from .rules import check_limits, check_options, check_sites
from .segments import NO_ADMS, check_segments
from .slots import check_plan_slots

__all__ = ["Verdict", "certified_bound", "verify"]


class Verdict(NamedTuple):
    """What ``verify`` confirmed, and a sentence for each claim that it had to leave ``unchecked``."""

    adms: int
    certified_bound: int
    unchecked: tuple[str, ...]


def verify(plan: PlanData) -> Verdict:
    """Check a plan's feasibility, time slots, counts, cost and certificates from first principles.

    Raises InvalidPlan naming the first fault. A bound from branch and bound has no certificate, so
    the verdict lists it as unchecked.
    """
    if not isinstance(plan, PlanData):
        raise InputError(f"expected a Plan, not {type(plan).__name__}")
    installed = plan.in_service.adms if plan.in_service else None
    if plan.in_service:
        check_in_service(plan.in_service, plan.instance)
    check_lines(plan)
    adms, wavelengths = check_segments(plan.instance, plan.segments, installed, plan.wavelength_lines)
    check_kept(plan)
    check_plan_slots(plan)
    check_limits(plan.instance, plan.segments)
    check_sites(plan.instance, plan.segments, NO_ADMS if installed is None else installed)
    check_counts(plan, adms, wavelengths)
    check_options(plan)
    bound = _certified(plan)
    check_cost(plan)
    check_bound_claims(plan, bound)
    check_phases(plan)
    check_chains(plan)
    unchecked = f"the lower bound of {plan.lower_bound} rests on branch and bound above {bound}"
    return Verdict(adms, bound, (unchecked,) if plan.lower_bound > bound else ())


def _certified(plan: PlanData) -> int:
    options = plan.options
    try:
        return certified_bound(
            plan.instance,
            plan.certificate,
            split=options.split,
            max_wavelengths=options.wavelength_limit,
            max_adms_per_wavelength=options.max_adms_per_wavelength,
            in_service=plan.in_service,
        )
    except Infeasible as error:
        raise InvalidPlan(f"the plan contradicts its certificate: {error}") from None
