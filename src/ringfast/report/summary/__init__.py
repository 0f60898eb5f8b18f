"""A plan in a few paragraphs. The text, the workbook and the page all show these same facts."""

from typing import NamedTuple

from ringfast.model.instance import InstanceData
from ringfast.report.order import Order

from .fact import Fact, as_text, cleaned
from .given import given
from .method import method
from .notes import notes
from .outcome import outcome
from .purchase import least_cost, purchase

__all__ = ["Fact", "Paragraphs", "as_text", "assumed", "facts", "summary"]


class Paragraphs(NamedTuple):
    """Any of them may be empty. All are free of control codes."""

    cost: list[Fact]
    given: list[Fact]
    outcome: list[Fact]
    purchase: list[Fact]
    method: list[Fact]
    notes: list[Fact]


def facts(order: Order) -> Paragraphs:
    plan = order.plan
    paragraphs = (
        least_cost(order),
        given(plan.instance),
        outcome(order),
        purchase(order),
        method(plan),
        notes(plan),
    )
    return Paragraphs(*map(cleaned, paragraphs))


def assumed(instance: InstanceData) -> list[Fact]:
    """What was given, which needs no plan."""
    return cleaned(given(instance))


def summary(order: Order) -> str:
    return "\n\n".join(map(as_text, filter(None, facts(order))))
