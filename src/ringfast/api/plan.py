"""The answer, as users hold it."""

from __future__ import annotations

from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from ringfast._support.extras import require
from ringfast._support.files import FilePath
from ringfast.formats.saved import plan_json
from ringfast.model.certificate import Bound
from ringfast.model.plan import PlanData
from ringfast.report import tables
from ringfast.report.order import Order
from ringfast.report.outputs import check_kind, export
from ringfast.report.summary import summary
from ringfast.report.table import Table
from ringfast.solver.scoring import baseline_for, scored

from .instance import Instance, held_instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Plan(PlanData):
    """A wavelength assignment, with a lower bound on the ADMs of any other.

    ``segments`` has a row (lightpath, origin, termination, wavelength) for each clockwise piece, sorted
    by lightpath and then clockwise. The figures are kept as stated; ``verify`` recomputes them. With a ring
    ``in_service``, ``adms`` counts the installed ADMs too, and the wavelengths' numbers may have holes.
    """

    instance: Instance

    @classmethod
    def from_segments(
        cls, instance: Instance, segments: Any, *, bound: Bound | None = None, time_slots: Any = None
    ) -> Plan:
        """Score a plan made elsewhere, against ``bound`` or else one that takes only counting.

        ``time_slots`` lists each segment's slots, from 1. Without them the plan is checked by load alone.
        Raises InvalidPlan if the plan is infeasible, or the bound does not hold for it.
        """
        return held_plan(scored(instance, segments, bound, time_slots))

    @classmethod
    def from_json(cls, text: str | bytes) -> Plan:
        """The plan that ``to_json`` wrote. As with ``load``, its figures are kept as stated."""
        return held_plan(plan_json.from_json(text))

    def to_json(self) -> str:
        """The text that ``save`` writes."""
        return plan_json.to_json(self)

    def save(self, path: FilePath | IO[str] | IO[bytes]) -> None:
        """Write the plan as self-contained JSON: to a stream, or to a file, whole or not at all."""
        plan_json.save(self, path)

    def export(self, path: FilePath, *, prices: Any = None, reach: float | None = None) -> None:
        """Write the plan as .json, .csv, .xlsx, .svg, .png or .html, by the suffix, whole or not at all."""
        check_kind(path)
        export(order_for(self, prices, reach), path)

    def segment_table(self) -> Table:
        """A row for each segment, with ids, names, direction and, where the plan fits, ITU channel."""
        return tables.segment_table(self)

    def equipment_table(self) -> Table:
        """A row for each node: ADMs, wavelengths dropped and passed through, and hand-overs at splits."""
        return tables.equipment_table(self)

    def parts_table(self, prices: Any = None, reach: float | None = None) -> Table:
        """What to buy, by site and in total. ``prices`` is a file or a mapping, and ``reach`` is in km.

        By default they are the plan's own.
        """
        return tables.parts_table(self, prices, reach)

    def adm_table(self) -> Table:
        """A row for each ADM: its channel, its neighbours east and west, and its circuits."""
        return tables.adm_table(self)

    def span_table(self) -> Table:
        """A row for each link: channels lit, fill, and the unprotected circuits that a cut takes down."""
        return tables.span_table(self)

    def work_order(self, reach: float | None = None) -> Table:
        """What to install, connect and release, in order."""
        return tables.work_order(self, reach)

    def plot(self, kind: str = "both", ax: Axes | None = None) -> Figure:
        """Draw the "ring", the wavelength-by-link chart ("links") or "both", on ``ax`` if given."""
        require("plot", "Plan.plot")
        from ringfast.report.pictures import plot

        return plot(self, kind, ax)

    def __str__(self) -> str:
        return summary(order_for(self))

    def _repr_html_(self) -> str:
        from ringfast.report.page import fragment

        return fragment(order_for(self))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. ``plan`` is the best plan found until then."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.plan = plan

    def __str__(self) -> str:
        return f"interrupted with a plan of {self.plan.adms} ADMs"


def held_plan(data: PlanData) -> Plan:
    """The same plan, with the methods that users call."""
    plan = object.__new__(Plan)
    vars(plan).update(vars(data), instance=held_instance(data.instance))
    if (live := data.in_service) and not isinstance(live.instance, Instance):
        vars(plan)["in_service"] = replace(live, instance=held_instance(live.instance))
    return plan


def order_for(plan: PlanData, prices: Any = None, reach: float | None = None) -> Order:
    """What the reports on a plan are made from. Reports run no solver, so they are handed the baseline."""
    return Order(plan, prices, reach, baseline=baseline_for)
