"""Whether the figures that a plan states are the true ones."""

from math import isclose

from ringfast.errors import InvalidPlan
from ringfast.model.methods import names_of
from ringfast.model.plan import PlanData


def check_counts(plan: PlanData, adms: int, wavelengths: int) -> None:
    splits = len(plan.segments) - len(plan.instance.arcs)
    for what, stated, counted in (
        ("ADMs", plan.adms, adms),
        ("wavelengths", plan.wavelengths, wavelengths),
        ("splits", plan.splits, splits),
    ):
        if stated != counted:
            raise InvalidPlan(f"the plan states {stated} {what}, but its segments have {counted}")


def check_bound_claims(plan: PlanData, certified: int) -> None:
    bound = plan.lower_bound
    if plan.certified_bound != certified:
        raise InvalidPlan(
            f"the certified bound is {plan.certified_bound}, but the certificate proves {certified}"
        )
    if bound > plan.adms:
        raise InvalidPlan(f"the lower bound of {bound} is above the plan's own {plan.adms} ADMs")
    may_branch = plan.options.method in names_of(lambda method: method.searches)
    branched = plan.proof == "branch-and-bound" and may_branch
    if not (bound > certified if branched else bound == certified):
        raise InvalidPlan(
            f"the lower bound is {bound} by {plan.proof}, but the certificate proves {certified}"
        )
    if not branched and plan.proof != "certificate":
        raise InvalidPlan(f"method {plan.options.method!r} gives no proof by {plan.proof}")
    _check_gap(plan)


def _check_gap(plan: PlanData) -> None:
    bound = plan.lower_bound
    figure, least, unit = (
        (plan.cost or 0, plan.cost_bound or 0, "in cost")
        if plan.minimised == "cost"
        else (plan.adms, bound, "ADMs")
    )
    if plan.optimal != (figure == least) or (plan.stopped == "optimal" and not plan.optimal):
        raise InvalidPlan(f"the claim of being optimal or not is false: {figure} {unit}, bound {least}")
    if plan.optimal and plan.stopped == "time-limit":
        raise InvalidPlan(f"the plan claims to be optimal, but its run stopped as {plan.stopped!r}")
    if plan.stopped == "gap" and (
        plan.options.gap is None or figure > least * (1 + plan.options.gap + 1e-12)
    ):
        raise InvalidPlan(
            f"the run is said to have stopped at a gap of {plan.options.gap}, which it did not reach"
        )
    gap = plan.adms / bound - 1 if bound > 0 else 0.0
    if not isclose(plan.gap, gap, abs_tol=1e-9):
        raise InvalidPlan(f"the plan states a gap of {plan.gap}, but its figures give {gap}")


def check_phases(plan: PlanData) -> None:
    """The phases must add up. How they share the work is the solver's own account, which nothing records."""
    if not plan.phases:
        return
    lightpaths = len(plan.instance.arcs)
    ruled = (
        plan.instance.sites
        or plan.instance.limited
        or plan.options.max_adms_per_wavelength
        or plan.in_service
        or plan.minimised == "cost"
    )
    plain = not (
        plan.instance.groomed or ruled or plan.options.method in names_of(lambda method: method.classic)
    )
    for name, arcs, adms in plan.phases:
        least, most = (arcs, 3 * arcs) if arcs else (-3 * lightpaths, 3 * lightpaths)
        if not plain:  # circuits share ADMs, and may be split at every node
            most = 2 * (arcs or lightpaths) * plan.instance.nodes + plan.adms - plan.added_adms
            least = 0 if arcs else -most
        if arcs < 0 or not least <= adms <= most:
            raise InvalidPlan(f"the phase {name!r:.60} states {adms} ADMs for {arcs} arcs, which cannot be")
    arcs, adms = sum(phase.arcs for phase in plan.phases), sum(phase.adms for phase in plan.phases)
    if (arcs, adms) != (lightpaths, plan.adms):
        raise InvalidPlan(
            f"the phases add up to {adms} ADMs for {arcs} arcs, but the plan has {plan.adms} for {lightpaths}"
        )
