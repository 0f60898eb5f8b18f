"""The table of segments, which ``keep`` reads back."""

from functools import partial

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.limits import DIRECTIONS
from ringfast.model.lines import Lines
from ringfast.model.plan import PlanData
from ringfast.model.sites import km_between
from ringfast.model.slot_names import slots_text
from ringfast.model.time_slots import TimeSlots
from ringfast.report.table import Cell, Column, Table

from .columns import blank, channel_columns, figures, line_column, node_column


def segment_table(plan: PlanData) -> Table:
    """A row for each of ``plan.segments``, told the way its lightpath travels."""
    instance = plan.instance
    lightpath, origin, termination, wavelength = plan.segments.T
    source, target = instance.arcs[lightpath].T
    pieces = np.bincount(lightpath, minlength=len(instance.arcs))
    first = (np.cumsum(pieces) - pieces)[lightpath]
    turned = origin[first] != source
    earlier = np.arange(len(lightpath)) - first
    return Table(
        "Segments",
        lightpath=Column(lightpath),
        id=Column(lightpath, instance.ids.__getitem__ if instance.ids else blank),
        source=node_column(instance, source),
        target=node_column(instance, target),
        part=Column(np.where(turned, pieces[lightpath] - earlier, earlier + 1)),
        origin=node_column(instance, np.where(turned, termination, origin)),
        termination=node_column(instance, np.where(turned, origin, termination)),
        direction=Column(turned, DIRECTIONS.__getitem__),
        links=Column((termination - origin) % instance.nodes),
        **channel_columns(plan, wavelength),
        **_further_columns(plan),
    )


def _further_columns(plan: PlanData) -> dict[str, Column]:
    instance, (circuit, origin, termination, wavelength) = plan.instance, plan.segments.T
    columns = {}
    if instance.groomed:
        columns["service"] = Column(circuit, partial(_service, instance.services))
        columns["size"] = Column(instance.sizes[circuit])
        columns["protection"] = Column(instance.protection_codes[circuit], PROTECTIONS.__getitem__)
    if instance.km:
        columns["km"] = figures(km_between(instance.km, origin, termination))
    if plan.in_service:
        columns["status"] = Column(plan.kept_from[circuit] < 0, ("kept", "new").__getitem__)
    if instance.time_slots:
        words = partial(slots_cell, plan.segments, plan.stated_slots, plan.wavelength_lines)
        columns["time_slots"] = Column(np.arange(len(circuit)), words)
    return columns | line_column(plan, wavelength)


def slots_cell(segments: Int32s, slots: TimeSlots, lines: Lines, segment: int) -> str | None:
    return slots_text(slots.row(segment), lines.unit(segments[segment, 3])) or None


def _service(services: tuple[str, ...] | None, circuit: int) -> Cell:
    return (services[circuit] or None) if services else None
