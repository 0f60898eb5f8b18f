"""What a plan takes to build: its parts, and their cost."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.model.equipment import Equipment
from ringfast.model.hops import Hops
from ringfast.model.matching import Change, changes
from ringfast.model.parts import Part
from ringfast.model.plan import Baseline, PlanData, with_reach
from ringfast.model.purchases import Inventory, inventory
from ringfast.model.regenerators import check_reach, spans_beyond
from ringfast.report.text import listed
from ringfast.report.traffic import span_name

from .prices import PriceList

__all__ = ["Order", "PriceList", "check_reach"]

_SPANS_NAMED = 10


class Order:
    """What is to be bought for a plan, given the optical ``reach`` in km or else its own.

    ``prices`` is a file, a mapping from parts to prices, or a PriceList. ``baseline`` gives the design
    that the plan is set beside.
    """

    def __init__(
        self,
        plan: PlanData,
        prices: Any = None,
        reach: float | None = None,
        baseline: Callable[[], Baseline | None] | None = None,
    ) -> None:
        self.baseline = baseline
        self.plan = with_reach(plan, check_reach(reach, plan.instance))
        self.reach = self.plan.reach
        self.prices = PriceList.of(prices)
        if self.prices:
            self.prices.warn_of_strangers(plan.instance)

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
        instance = self.plan.instance
        if self.reach and instance.km and len(links := spans_beyond(instance.km, self.hops, self.reach)):
            spans = [f"{span_name(instance, link)} ({instance.km[link]:g} km)" for link in links.tolist()]
            raise InputError(
                f"no regenerator can help on a span that is itself beyond the reach of {self.reach:g} km: "
                f"{listed(spans, _SPANS_NAMED)}; use optics that reach further, or add a site on the span"
            )
        return inventory(self.plan)

    @cached_property
    def purchases(self) -> Equipment:
        return self.inventory.bought

    @cached_property
    def totals(self) -> dict[Part, int]:
        """How many of each part, where any is needed."""
        parts, index = self.purchases.parts(self.plan.wavelength_lines)
        counts = np.bincount(index, self.purchases.rows[:, 4], len(parts)).astype(np.int64).tolist()
        return {part: count for part, count in zip(parts, counts, strict=True) if count}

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
        """Of the parts that have a price. None, and not zero, if there are parts and none has."""
        if not self.prices or (self.totals and not self.unit_prices):
            return None
        return sum((price * self.totals[part] for part, price in self.unit_prices.items()), Decimal(0))

    @property
    def currency(self) -> str | None:
        return self.prices.currency if self.prices else None
