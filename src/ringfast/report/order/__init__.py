"""What a plan takes to build: its parts, and their cost."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from ringfast.model.plan import Baseline, PlanData
from ringfast.report.hops import Hops

from .catalogue import Part
from .prices import PriceList
from .purchases import Purchases, purchases
from .regenerators import Regenerators, check_reach, regenerators

__all__ = ["Order", "PriceList", "check_reach"]


class Order:
    """What is to be bought for a plan, given the optical ``reach`` in km. Each figure is found on first use.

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
        self.plan, self.reach = plan, check_reach(reach, plan.instance)
        self.prices = PriceList.of(prices)
        if self.prices:
            self.prices.warn_of_strangers(plan.instance)

    @cached_property
    def hops(self) -> Hops:
        return Hops.of(self.plan)

    @cached_property
    def hops_before(self) -> Hops:
        return Hops.before(self.plan)

    @cached_property
    def regenerators(self) -> Regenerators:
        """Raises InputError if a lit span is itself beyond the reach."""
        return regenerators(self.plan.instance, self.hops, self.hops_before, self.reach)

    @cached_property
    def purchases(self) -> Purchases:
        return purchases(self.plan, self.hops, self.hops_before, self.regenerators.added)

    @cached_property
    def totals(self) -> dict[Part, int]:
        """How many of each part, where any is needed."""
        bought = self.purchases
        counts = np.bincount(bought.part, bought.quantity, len(bought.parts)).astype(np.int64).tolist()
        return {part: count for part, count in zip(bought.parts, counts, strict=True) if count}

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
