"""The judge. It knows the problem's definition and the certificates, and imports no kernel or method."""

from math import isclose
from typing import NamedTuple

from ringfast.errors import InputError, InvalidPlan
from ringfast.plan import Plan

from .bounds import certified_bound
from .segments import check_segments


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
    splits = len(plan.segments) - len(plan.instance.arcs)
    _same("ADMs", plan.adms, adms)
    _same("wavelengths", plan.wavelengths, wavelengths)
    _same("splits", plan.splits, splits)
    _check_options(plan)
    bound = certified_bound(plan.instance, plan.certificate, split=plan.options.split)
    if plan.certified_bound != bound:
        raise InvalidPlan(
            f"the certified bound is {plan.certified_bound}, but the certificate proves {bound}"
        )
    _check_claims(plan)
    unchecked = f"the lower bound of {plan.lower_bound} rests on branch and bound above {bound}"
    return Verdict(adms, bound, (unchecked,) if plan.lower_bound > bound else ())


def _same(what: str, stated: int, counted: int) -> None:
    if stated != counted:
        raise InvalidPlan(f"the plan states {stated} {what}, but its segments have {counted}")


def _check_options(plan: Plan) -> None:
    limit = plan.options.max_wavelengths
    if limit is not None and plan.wavelengths > limit:
        raise InvalidPlan(f"the plan uses {plan.wavelengths} wavelengths, over its limit of {limit}")
    if plan.splits and not plan.options.split:
        lightpaths = plan.segments[:, 0]
        first = lightpaths[(lightpaths[1:] == lightpaths[:-1]).argmax()]
        raise InvalidPlan(f"lightpath {first} is split, in a plan that allows no splits")


def _check_claims(plan: Plan) -> None:
    bound = plan.lower_bound
    if bound > plan.adms:
        raise InvalidPlan(f"the lower bound of {bound} is above the plan's own {plan.adms} ADMs")
    branched = plan.proof == "branch-and-bound" and plan.options.method in ("auto", "exact")
    if not (bound > plan.certified_bound if branched else bound == plan.certified_bound):
        raise InvalidPlan(
            f"the lower bound is {bound} by {plan.proof}, but the certificate proves {plan.certified_bound}"
        )
    if not branched and plan.proof != "certificate":
        raise InvalidPlan(f"method {plan.options.method!r} gives no proof by {plan.proof}")
    if plan.optimal != (plan.adms == bound) or (plan.stopped == "optimal" and not plan.optimal):
        raise InvalidPlan(f"the claim of being optimal or not is false: {plan.adms} ADMs, bound {bound}")
    if plan.optimal and plan.stopped == "time-limit":
        raise InvalidPlan(f"the plan claims to be optimal, but its run stopped as {plan.stopped!r}")
    gap = plan.adms / bound - 1 if bound > 0 else 0.0
    if not isclose(plan.gap, gap, abs_tol=1e-9):
        raise InvalidPlan(f"the plan states a gap of {plan.gap}, but its figures give {gap}")
