"""Plans that no search made: those from elsewhere, and the design that a plan is set beside."""

from dataclasses import replace
from typing import Any

import numpy as np

from ringfast._support.arrays import whole_rows
from ringfast.errors import Infeasible, InputError, InvalidPlan
from ringfast.model.certificate import PARITY, Bound
from ringfast.model.circuits import Protection
from ringfast.model.counting import count_adms
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.lines import Lines, slots_of
from ringfast.model.methods import EXTERNAL, TABLE, names_of
from ringfast.model.options import Options
from ringfast.model.parts import Kind
from ringfast.model.plan import Assignment, Baseline, PlanData, assemble, with_reach
from ringfast.model.prices import PriceList, amount
from ringfast.model.problem import Problem
from ringfast.model.purchases import totals
from ringfast.model.time_slots import SlotBlocks, TimeSlots
from ringfast.verify import verify
from ringfast.verify.bounds import certified_bound
from ringfast.verify.rules import check_limits, check_sites
from ringfast.verify.segments import check_segments
from ringfast.verify.slots import check_slots

from .call import counted_bound
from .circuits.classic.point_to_point import PointToPoint


def scored(
    instance: InstanceData, segments: Any, bound: Bound | None = None, time_slots: Any = None
) -> PlanData:
    """Check and count the segments, given in any order and with any wavelength numbers from 0 up."""
    if not isinstance(instance, InstanceData):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    table = whole_rows(segments, 4, "segments")
    if table.size and int(table.max()) >= 2**62:
        raise InputError(f"segments row {table.max(axis=1).argmax()}: {table.max()} is too large")
    order = _order(instance, table.astype(np.int64))
    rows = table.astype(np.int64)[order]
    used, dense = np.unique(rows[:, 3], return_inverse=True)
    rows[:, 3] = np.where(rows[:, 3] < 0, rows[:, 3], dense)
    check_segments(instance, rows)
    check_sites(instance, rows)
    check_limits(instance, rows)
    narrow = rows.astype(np.int32)
    slots = None if time_slots is None else _given_slots(instance, narrow, time_slots, order)
    assignment = Assignment(narrow, count_adms(instance.nodes, narrow), len(used), slots)
    if bound is None:
        options = Options(method=EXTERNAL)
        return assemble(
            instance, assignment, counted_bound(Problem.of(instance, options).anywhere()), options
        )
    return assemble(
        instance, assignment, bound, _options_for(instance, bound, len(rows) > len(instance.arcs))
    )


def checked_start(instance: InstanceData, options: Options, live: InService | None, start: Any) -> Assignment:
    """The plan that a search is to go on from. Its routes must keep this call's rules."""
    if not TABLE[options.method].searches:
        searching = ", ".join(names_of(lambda method: method.searches))
        raise InputError(f"method {options.method!r} does not search; to go on from a plan, use {searching}")
    if not isinstance(start, PlanData):
        raise InputError(f"start must be a Plan, or the path of a saved one, not {start!r:.60}")
    if start.instance.nodes != instance.nodes or len(start.instance.arcs) != len(instance.arcs):
        raise InputError("start: the plan is for another instance; to add to a ring in service, use keep")
    wavelengths = start.segments[:, 3]
    capacities = (
        start.wavelength_lines.capacities(wavelengths).astype(np.int32) if options.seeks_cost else None
    )
    assignment = Assignment(start.segments, start.adms, start.wavelengths, capacities=capacities)
    bound = counted_bound(Problem.of(instance, options, live))
    plan = assemble(instance, assignment, bound, replace(options, method=EXTERNAL), in_service=live)
    slots = start.slots if instance.time_slots else None
    try:
        verify(replace(plan, slots=slots))
    except InvalidPlan as fault:
        raise InputError(f"start: {fault}") from None
    return assignment._replace(
        slots=slots.as_blocks(instance.blocks[start.segments[:, 0]]) if slots else None,
        capacities=plan.wavelength_lines.capacities(wavelengths).astype(np.int32) if plan.slower else None,
    )


def baseline_for(plan: PlanData) -> Baseline | None:
    """Where cost was minimised, it is on the cheapest one line. None where it is too large to build."""
    instance, prices = plan.instance, plan.prices if plan.minimised == "cost" else None
    if not (len(instance.arcs) and (instance.groomed or prices)):
        return None
    problem, designs = Problem.of(instance, plan.options), []
    needed = (instance.sizes * (1 + (instance.protection_codes == Protection.BLSR))).max()
    for slots in [instance.capacity, *map(slots_of, instance.lines[:-1] if prices else ())]:
        on_line = problem._replace(grooming=problem.grooming and problem.grooming._replace(capacity=slots))
        if slots >= needed and (design := PointToPoint(on_line)).adms:
            cost = _cost_of(design.lay_out(), slots, plan, prices) if prices else None
            designs.append(Baseline(design.adms, design.keeps_the_rules(), cost))
    return min(
        designs, key=lambda each: (each.cost is None, not each.keeps_the_rules, each.cost), default=None
    )


def _cost_of(design: Assignment, slots: int, plan: PlanData, prices: PriceList) -> float | None:
    """None if it needs a part with no price that the plan could do without."""
    design = design._replace(capacities=np.full(len(design.segments), slots, np.int32))
    built = assemble(plan.instance, design, Bound(0, PARITY), plan.options)
    parts = totals(with_reach(built, plan.reach), prices)
    lacking = any(prices.price(part) is None and part.kind is not Kind.PORT for part in parts)
    return None if lacking else amount(prices.total(parts))


def _given_slots(instance: InstanceData, segments: Any, time_slots: Any, order: Any) -> SlotBlocks:
    if not instance.time_slots:
        raise InputError("time_slots were given, but none apply; give the instance time_slots=True")
    slots = TimeSlots.listed(time_slots, len(segments)).of(order)
    check_slots(instance, segments, slots, Lines.of(instance), lambda row: f"segment {order[row]}")
    return slots.as_blocks(instance.blocks[segments[:, 0]])


def _options_for(instance: InstanceData, bound: Bound, has_splits: bool) -> Options:
    """Check the bound. One that holds only without splits makes this a plan for that problem."""
    if not isinstance(bound, Bound):
        raise InputError(f"bound must be a Bound, as lower_bound gives, not {bound!r:.60}")
    fault = None
    for split in (True, False)[: 2 - has_splits]:
        try:
            if (proved := certified_bound(instance, bound.certificate, split=split)) == bound:
                return Options(method=EXTERNAL, split=split)
            fault = f"its certificate proves {proved}"
        except (InvalidPlan, Infeasible) as error:
            fault = str(error)
    raise InvalidPlan(f"the bound of {int(bound)} does not hold for this plan: {fault}")


def _order(instance: InstanceData, rows: Any) -> Any:
    """Sort by lightpath, then clockwise from whichever of its ends the pieces start at."""
    if not len(instance.arcs):
        return np.arange(len(rows))
    lightpath = rows[:, 0].clip(0, len(instance.arcs) - 1)
    origin, termination = instance.arcs[lightpath].T
    reversed_ = np.zeros(len(instance.arcs), bool)
    reversed_[lightpath[rows[:, 1] == termination]] = True
    start = np.where(reversed_[lightpath], termination, origin)
    return np.lexsort(((rows[:, 1] - start) % instance.nodes, rows[:, 0]))
