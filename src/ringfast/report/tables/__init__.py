"""The tables of a plan. Each is made of arrays, and words its rows only as they are read."""

from collections.abc import Iterator
from typing import Any

from ringfast.model.plan import PlanData
from ringfast.report.order import Order
from ringfast.report.table import Table

from .adms import adm_table
from .equipment import equipment_table
from .installed import installed_table
from .parts import parts_of
from .segments import segment_table
from .spans import fill_table, span_table
from .work import work_of

__all__ = [
    "adm_table",
    "all_tables",
    "equipment_table",
    "parts_table",
    "segment_table",
    "span_table",
    "work_order",
]


def parts_table(plan: PlanData, prices: Any = None, reach: float | None = None) -> Table:
    return parts_of(Order(plan, prices, reach))


def work_order(plan: PlanData, reach: float | None = None) -> Table:
    return work_of(Order(plan, None, reach))


def all_tables(order: Order) -> Iterator[Table]:
    """In the order of the workbook's sheets, which programs may read by position, so a new one goes last."""
    plan = order.plan
    yield from (segment_table(plan), equipment_table(plan), parts_of(order), work_of(order))
    yield from (adm_table(plan), span_table(plan))
    if (fill := fill_table(plan)) is not None:
        yield fill
    if plan.in_service or plan.reach:  # else the segments tell of every part
        yield installed_table(order)
