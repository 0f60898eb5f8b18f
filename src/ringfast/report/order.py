"""What a plan takes to build: its parts, and their cost."""

import warnings
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any

from ringfast._support.files import Source, source_name
from ringfast.errors import InputError, InputWarning
from ringfast.model.equipment import Equipment
from ringfast.model.hops import Hops
from ringfast.model.instance import InstanceData
from ringfast.model.matching import Change, changes
from ringfast.model.parts import Kind, Part
from ringfast.model.plan import Baseline, PlanData, unpriced, with_reach
from ringfast.model.prices import PriceList
from ringfast.model.purchases import Inventory, inventory, to_buy
from ringfast.model.regenerators import check_reach, spans_beyond

from .text import listed
from .traffic import span_name

Prices = Source | Mapping[str, Any] | PriceList | None
_SPANS_NAMED, _ROWS_NAMED = 10, 20


def price_list(prices: Prices) -> PriceList | None:
    if prices is None or isinstance(prices, PriceList):
        return prices
    from ringfast.formats.side.prices import read_prices  # on first use, like every reader

    return PriceList(read_prices(prices), "prices" if isinstance(prices, Mapping) else source_name(prices))


def warn_of_strangers(prices: PriceList, instance: InstanceData) -> None:
    if strangers := prices.strangers(instance):
        kinds = ", ".join(kind.value for kind in Kind)
        message = f"{prices.file}: no part matches {listed(strangers, _ROWS_NAMED)}; the parts are {kinds}"
        warnings.warn(message, InputWarning, stacklevel=2)


def beyond_reach(plan: PlanData) -> InputError | None:
    instance, reach = plan.instance, plan.reach
    if not (reach and instance.km and len(links := spans_beyond(instance.km, plan.hops, reach))):
        return None
    spans = [f"{span_name(instance, link)} ({instance.km[link]:g} km)" for link in links.tolist()]
    return InputError(
        f"no regenerator can help on a span that is itself beyond the reach of {reach:g} km: "
        f"{listed(spans, _SPANS_NAMED)}; use optics that reach further, or add a site on the span"
    )


class Order:
    """What is to be bought for a plan, at these ``prices`` and this ``reach`` in km, or else its own.

    With others than its own, the plan's claims on cost are dropped. ``baseline`` gives the design that a
    plan is set beside.
    """

    def __init__(
        self,
        plan: PlanData,
        prices: Prices = None,
        reach: float | None = None,
        baseline: Callable[[PlanData], Baseline | None] | None = None,
    ) -> None:
        self._baseline, self.prices = baseline, price_list(prices) or plan.prices
        if self.prices and prices is not None:
            warn_of_strangers(self.prices, plan.instance)
        plan = unpriced(plan) if plan.prices and self.prices != plan.prices else plan
        self.plan = with_reach(plan, check_reach(reach, plan.instance))
        self.reach = self.plan.reach

    @cached_property
    def baseline(self) -> Baseline | None:
        return self._baseline(self.plan) if self._baseline else None

    @cached_property
    def hops(self) -> Hops:
        return self.plan.hops

    @cached_property
    def changes(self) -> list[Change]:
        plan = self.plan
        return changes(plan.in_service.instance, plan.instance, plan.kept_from) if plan.in_service else []

    @cached_property
    def inventory(self) -> Inventory:
        """Raises InputError if a lit span is itself beyond the reach."""
        if fault := beyond_reach(self.plan):
            raise fault
        return inventory(self.plan)

    @cached_property
    def purchases(self) -> Equipment:
        return to_buy(self.plan, self.inventory, self.prices)

    @cached_property
    def totals(self) -> dict[Part, int]:
        return self.purchases.totals(self.plan.wavelength_lines)

    @cached_property
    def unit_prices(self) -> dict[Part, Decimal]:
        """Those of the parts that have one."""
        found = {part: self.prices.price(part) for part in self.totals} if self.prices else {}
        return {part: price for part, price in found.items() if price is not None}

    @property
    def unpriced(self) -> list[str]:
        return [part.name for part in self.totals if part not in self.unit_prices]

    @property
    def cost(self) -> Decimal | None:
        if self.plan.cost == 0:  # even if all that it buys is ports with no price
            return Decimal(0)
        return self.prices.total(self.totals) if self.prices else None

    @property
    def currency(self) -> str | None:
        return self.prices.currency if self.prices else None
