"""What the order comes to, where prices or a reach were given."""

from collections.abc import Iterator

import numpy as np

from ringfast.model.equipment import REGENERATOR
from ringfast.model.parts import Kind
from ringfast.model.plan import Baseline
from ringfast.report.claims import cost_gap
from ringfast.report.order import Order
from ringfast.report.text import counted, listed, money

from .fact import NAMES_LISTED, Fact
from .given import site_name

_PARTS_LISTED = 50


def purchase(order: Order) -> Iterator[Fact]:
    if order.plan.minimised != "cost":
        yield from _cost(order)
    yield from _about_the_list(order)
    yield from _regenerators(order)


def least_cost(order: Order) -> Iterator[Fact]:
    """The opening, where cost was minimised: what it is made of, and what other designs would come to."""
    plan, currency = order.plan, order.currency
    if plan.minimised != "cost":
        return
    yield from _cost(order)
    yield Fact("Cost bound", f"{money(plan.cost_bound or 0, currency)}, by a certificate")
    yield Fact("Cost gap", cost_gap(plan) + ", proven optimal in cost" * plan.optimal)
    for kind in Kind:
        if parts := [part for part in order.unit_prices if part.kind is kind]:
            cost = money(sum(order.unit_prices[part] * order.totals[part] for part in parts), currency)
            counts = [f"{order.totals[part]} x {part.model}" for part in parts if part.model]
            models = f" ({listed(counts, NAMES_LISTED)})" * bool(counts)
            yield Fact(
                "Of which",
                f"{cost} for {counted(sum(map(order.totals.__getitem__, parts)), kind.value)}{models}",
            )
    for name, design in designs(order):
        yield Fact("Against", f"{money(design.cost or 0, currency)} for {name}: {against(order, design)}")


def designs(order: Order) -> list[tuple[str, Baseline]]:
    empty = " on an empty ring" * bool(order.plan.in_service)
    named = ("the plan of fewest ADMs", order.plan.fewest), (f"point-to-point{empty}", order.baseline)
    return [(name, design) for name, design in named if design and design.cost is not None]


def against(order: Order, design: Baseline) -> str:
    words, cost = (
        counted(design.adms, "ADM") + " and breaks a limit" * (not design.keeps_the_rules),
        design.cost or 0,
    )
    alike = design is order.plan.fewest or not order.plan.in_service
    saved = cost - (order.plan.cost or 0)
    return f"{words}; this plan saves {saved / cost:.1%}" if alike and saved > 0 else words


def _cost(order: Order) -> Iterator[Fact]:
    if not order.prices:
        return
    what = "the parts to add" if order.plan.in_service else "all parts"
    if order.cost is None:
        yield Fact("Cost", "unknown, as no part has a price")
    else:
        yield Fact(
            "Cost",
            f"{money(order.cost, order.currency)} for {what}{' that have a price' * bool(order.unpriced)}",
        )


def _about_the_list(order: Order) -> Iterator[Fact]:
    if not order.prices:
        return
    for label, opening, names in (
        ("No price", "", order.unpriced),
        ("Price list", "no part matches ", order.prices.strangers(order.plan.instance)),
        ("Price list", "not needed here: ", order.prices.unused(order.plan.instance, order.totals)),
    ):
        if names:
            yield Fact(label, opening + listed(names, _PARTS_LISTED))


def _regenerators(order: Order) -> Iterator[Fact]:
    if order.reach is None:
        if order.plan.in_service and order.plan.in_service.regenerated:
            yield Fact("Reach", "none given, so no regenerator is ordered; the ring in service had a --reach")
        return
    added, installed = (parts.of_kind(REGENERATOR) for parts in (order.purchases, order.inventory.before))
    nodes, counts = np.unique(added[:, 0], return_counts=True)
    sites = [
        f"{site_name(order.plan.instance, node)} ({count})" for node, count in zip(nodes, counts, strict=True)
    ]
    needed = counted(len(added), "regenerator") + " to add" * bool(order.plan.in_service)
    yield Fact("Reach", f"{order.reach:g} km: {needed}" + f", at {listed(sites, NAMES_LISTED)}" * bool(sites))
    if (live := order.plan.in_service) and live.regenerated:
        yield Fact("Reach", f"the ring in service has {len(installed)}")
    elif live:
        yield Fact(
            "Reach", f"the ring in service is taken to have the {len(installed)} that it needs at this reach"
        )
