"""What a plan claims and ``verify`` cannot confirm, worded once for every output.

A bound from branch and bound has no certificate, so anyone can write one into a saved plan. Whatever
shows such a bound, its gap or "optimal" shows the caveat beside it.
"""

from typing import TypedDict

from ringfast.model.plan import PlanData

from .text import percent

PHASES_CAVEAT = "the solver's own account, unchecked"


class Basis(TypedDict):
    """What a bound rests on, as the last columns of a table that programs read."""

    certified_bound: int | None
    proof: str | None
    unchecked: str | None


def bound_caveat(lower_bound: int, certified_bound: int) -> str | None:
    """The caveat on a bound, or None if the certificate proves all of it."""
    if lower_bound <= certified_bound:
        return None
    return f"rests on branch and bound, unchecked; the certified bound is {certified_bound}"


def caveat(plan: PlanData) -> str | None:
    return bound_caveat(plan.lower_bound, plan.certified_bound)


def cost_gap(plan: PlanData) -> str:
    return "not bounded" if plan.cost_gap is None else percent(plan.cost_gap)


def optimal(plan: PlanData) -> str:
    return "optimal in cost" if plan.minimised == "cost" else "optimal in ADMs"


def qualified(claim: str, caveat: str | None) -> str:
    return f"{claim} ({caveat})" if caveat else claim


def starred(claim: object, caveat: str | None) -> str:
    """For a cell or a title, which has no room for the caveat. Its ``footnote`` must be near."""
    return f"{claim}*" if caveat else str(claim)


def footnote(caveat: str | None) -> str:
    return f"* {caveat}" if caveat else ""


def basis(plan: PlanData | None) -> Basis:
    if plan is None:
        return Basis(certified_bound=None, proof=None, unchecked=None)
    return Basis(certified_bound=plan.certified_bound, proof=plan.proof, unchecked=caveat(plan))
