"""The table of the parts beside ADMs that are installed once a plan is built. ``keep`` reads it back."""

import numpy as np

from ringfast.model.equipment import ADM, KINDS, OPTIC, PORT, SIDES, WHOLE_SITE, Equipment
from ringfast.report.order import Order
from ringfast.report.table import Cell, Column, Table

from .columns import node_column


def installed_table(order: Order) -> Table:
    plan, (before, uses) = order.plan, order.inventory
    after = before | uses
    after = Equipment(after.rows[after.rows[:, 2] != ADM], after.services)
    node, wavelength, kind, detail, quantity = after.rows.T

    def lacking(other: Equipment) -> Column:
        """How many of each row's parts the other does not have."""
        return Column((after + (after - other)).rows[:, 4] - quantity)

    return Table(
        "Installed",
        node=node_column(plan.instance, node),
        wavelength=Column(wavelength, _number),
        channel=Column(wavelength, plan.channels.get),
        part=Column(kind, [each.value for each in KINDS].__getitem__),
        side=Column(np.where(kind == OPTIC, detail, len(SIDES)), (*SIDES, None).__getitem__),
        service=Column(np.where(kind == PORT, detail, -1), (*after.services, None).__getitem__),
        quantity=Column(quantity),
        new=lacking(before),
        idle=lacking(uses),
    )


def _number(wavelength: int) -> Cell:
    return None if wavelength == WHOLE_SITE else wavelength
