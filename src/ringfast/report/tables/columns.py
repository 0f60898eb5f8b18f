"""The columns that several tables have."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.model.channels import nm, thz
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData
from ringfast.report.table import Cell, Column

_DECIMALS = 6


def blank(_: int) -> None:
    return None


def node_cell(instance: InstanceData, node: int) -> Cell:
    return instance.names[node] if instance.names else node


def node_column(instance: InstanceData, nodes: NDArray[Any], where: NDArray[Any] | None = None) -> Column:
    if where is not None:
        return Column(np.where(where, nodes, -1), partial(_node_or_none, instance))
    return Column(nodes, instance.names.__getitem__ if instance.names else None)


def figures(values: NDArray[Any], where: NDArray[Any] | None = None) -> Column:
    """Numbers, with an empty cell wherever they do not apply."""
    rounded = values.round(_DECIMALS)
    return Column(rounded if where is None else np.where(where, rounded.astype(object), np.array(None)))


def channel_columns(plan: PlanData, wavelength: NDArray[Any]) -> dict[str, Column]:
    return {
        "wavelength": Column(wavelength),
        "channel": Column(wavelength, plan.channels.get),
        "thz": Column(wavelength, partial(_of_channel, thz, plan.channels)),
        "nm": Column(wavelength, partial(_of_channel, nm, plan.channels)),
    }


def line_column(plan: PlanData, wavelength: NDArray[Any]) -> dict[str, Column]:
    """It is what tells ``keep`` the line. Lightpaths have none."""
    lines = plan.wavelength_lines
    return {"line": Column(lines.codes(wavelength), lines.label)} if plan.instance.groomed else {}


def _node_or_none(instance: InstanceData, node: int) -> Cell:
    return None if node < 0 else node_cell(instance, node)


def _of_channel(figure: Callable[[str], float], channels: dict[int, str], wavelength: int) -> Cell:
    return figure(channels[wavelength]) if wavelength in channels else None
