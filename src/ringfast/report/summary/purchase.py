"""What the order comes to, where prices or a reach were given."""

from collections.abc import Iterator

import numpy as np

from ringfast.model.equipment import REGENERATOR
from ringfast.report.order import Order
from ringfast.report.text import counted, listed, money

from .fact import NAMES_LISTED, Fact
from .given import site_name

_PARTS_LISTED = 50


def purchase(order: Order) -> Iterator[Fact]:
    yield from _cost(order)
    yield from _regenerators(order)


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
    for label, opening, names in (
        ("No price", "", order.unpriced),
        ("Price list", "no part matches ", order.prices.strangers(order.plan.instance)),
        ("Price list", "not needed here: ", order.prices.unused(order.plan.instance, order.totals)),
    ):
        if names:
            yield Fact(label, opening + listed(names, _PARTS_LISTED))


def _regenerators(order: Order) -> Iterator[Fact]:
    if order.reach is None:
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
