"""What a plan adds to the ring in service."""

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int64s

from .equipment import Equipment, handed_over, needs, ports, regenerators_for
from .in_service import InService
from .instance import InstanceData
from .parts import Part
from .plan import PlanData
from .prices import PriceList


class Inventory(NamedTuple):
    """The parts that are installed ``before`` a plan is built, and those that it ``uses``, with all ADMs."""

    before: Equipment
    uses: Equipment

    @property
    def bought(self) -> Equipment:
        return self.uses - self.before

    @property
    def after(self) -> Equipment:
        return self.uses | self.before


def inventory(plan: PlanData) -> Inventory:
    before = installed_for(plan.instance, plan.in_service, plan.reach)
    uses = needs(plan.instance, plan.segments, plan.hops)
    return Inventory(before, uses + regenerators_for(plan.instance, plan.hops, plan.reach, before))


def to_buy(plan: PlanData, parts: Inventory, prices: PriceList | None) -> Equipment:
    """Hand-overs are parts only where the price list has them."""
    if not (prices and prices.has_hand_overs):
        return parts.bought
    return parts.bought + handed_over(plan.instance, plan.segments[plan.kept_from[plan.segments[:, 0]] < 0])


def totals(plan: PlanData, prices: PriceList) -> dict[Part, int]:
    return to_buy(plan, inventory(plan), prices).totals(plan.wavelength_lines)


def installed_for(wanted: InstanceData, live: InService | None, reach: float | None) -> Equipment:
    """The parts that a plan for this traffic need not buy.

    A ring with no record of its regenerators is taken to have those that this reach needs. A kept circuit
    whose service has a name on only one side has the right ports already.
    """
    if live is None:
        return Equipment()
    there, rows = live.equipment, live.rows_for(wanted)
    if not live.regenerated:
        there |= regenerators_for(wanted, live.hops, reach, there)
    kept = np.flatnonzero(rows >= 0)
    renamed = kept[~(_named(wanted)[kept] & _named(live.instance)[rows[kept]])]
    return there - ports(live.instance, rows[renamed]) + ports(wanted, renamed)


def released(plan: PlanData) -> Int64s:
    """The circuits in service that are no longer wanted."""
    live = len(plan.in_service.instance.arcs) if plan.in_service else 0
    return np.setdiff1d(np.arange(live), plan.kept_from)


def as_built(plan: PlanData) -> InService:
    """The ring in service once the plan is built. Its segments must be valid."""
    recorded = inventory(plan).after if plan.in_service or plan.reach else Equipment()
    return InService(
        plan.instance,
        plan.segments,
        plan.adm_places,
        plan.channels,
        plan.stated_slots,
        recorded,
        regenerated=plan.reach is not None or bool(plan.in_service and plan.in_service.regenerated),
        slower=plan.slower,
    )


def _named(instance: InstanceData) -> np.ndarray:
    return np.array(instance.services or [""] * len(instance.arcs), object).astype(bool)
