"""The parts list: a table of segments, and one of the equipment at each node."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s
from ringfast._support.counting import link_loads
from ringfast.channels import nm, thz
from ringfast.instance import Instance
from ringfast.plan import Plan

from .table import Cell, Column, Table

# Past these, lists of wavelengths would overflow a spreadsheet's cell or dwarf the plan itself.
_MOST_LISTED = 5_000
_MOST_LISTED_IN_ALL = 20_000_000


def segment_table(plan: Plan) -> Table:
    """A row for each of ``plan.segments``, told the way its lightpath travels."""
    instance = plan.instance
    lightpath, origin, termination, wavelength = plan.segments.T
    source, target = instance.arcs[lightpath].T
    pieces = np.bincount(lightpath, minlength=len(instance.arcs))
    first = (np.cumsum(pieces) - pieces)[lightpath]
    turned = origin[first] != source
    earlier = np.arange(len(lightpath)) - first
    name, channel = _naming(instance), plan.channels.get
    return Table(
        "Segments",
        lightpath=Column(lightpath),
        id=Column(lightpath, instance.ids.__getitem__ if instance.ids else _blank),
        source=Column(source, name),
        target=Column(target, name),
        part=Column(np.where(turned, pieces[lightpath] - earlier, earlier + 1)),
        origin=Column(np.where(turned, termination, origin), name),
        termination=Column(np.where(turned, origin, termination), name),
        direction=Column(turned, ("clockwise", "counterclockwise").__getitem__),
        links=Column((termination - origin) % instance.nodes),
        wavelength=Column(wavelength),
        channel=Column(wavelength, channel),
        thz=Column(wavelength, partial(_of_channel, thz, plan.channels)),
        nm=Column(wavelength, partial(_of_channel, nm, plan.channels)),
    )


def equipment_table(plan: Plan) -> Table:
    """A row for each node: its ADMs, the lit wavelengths that pass it by, and its hand-overs."""
    nodes, segments = plan.instance.nodes, plan.segments
    every = np.arange(nodes)
    adms = adm_sites(nodes, segments)
    leaving = link_loads(nodes, segments[:, 1:3])
    listed = plan.wavelengths <= _MOST_LISTED and plan.wavelengths * nodes <= _MOST_LISTED_IN_ALL
    dropped, passing = map(_listing, _at_nodes(plan, adms)) if listed else (_blank, _blank)
    return Table(
        "Equipment",
        node=Column(every, _naming(plan.instance)),
        adms=Column(np.bincount(adms[:, 0], minlength=nodes)),
        passed_through=Column(leaving - np.bincount(segments[:, 1], minlength=nodes)),
        hand_overs=Column(np.bincount(segments[continues(segments), 1], minlength=nodes)),
        wavelengths_dropped=Column(every, dropped),
        wavelengths_passed_through=Column(every, passing),
    )


def adm_sites(nodes: int, segments: Int32s) -> NDArray[np.int64]:
    """A row (node, wavelength) for each ADM."""
    wavelength, node = np.divmod(
        np.unique(segments[:, 3:].astype(np.int64) * nodes + segments[:, 1:3]), nodes
    )
    return np.column_stack([node, wavelength])


def continues(segments: Int32s) -> NDArray[np.bool_]:
    """Whether each segment takes over from the one before, at a split."""
    return np.asarray(np.diff(segments[:, 0], prepend=-1) == 0)


def _at_nodes(plan: Plan, adms: NDArray[np.int64]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which wavelengths are dropped, and which pass through, as two tables of nodes by wavelengths."""
    _, origin, termination, wavelength = plan.segments.T
    change = np.zeros((plan.instance.nodes, plan.wavelengths), np.int8)
    change[origin, wavelength] += 1
    change[termination, wavelength] -= 1
    change[0, wavelength[termination < origin]] += 1
    lit = change.cumsum(axis=0, dtype=np.int8) > 0
    dropped = np.zeros_like(lit)
    dropped[adms[:, 0], adms[:, 1]] = True
    return dropped, lit & ~dropped


def _listing(chosen: NDArray[np.bool_]) -> Callable[[int], Cell]:
    def ranges(node: int) -> str:
        runs = np.flatnonzero(np.diff(chosen[node], prepend=False, append=False)).reshape(-1, 2)
        return ", ".join(f"{low}-{end - 1}" if end > low + 1 else str(low) for low, end in runs.tolist())

    return ranges


def _naming(instance: Instance) -> Callable[[int], Cell] | None:
    return instance.names.__getitem__ if instance.names else None


def _of_channel(figure: Callable[[str], float], channels: dict[int, str], wavelength: int) -> Cell:
    return figure(channels[wavelength]) if wavelength in channels else None


def _blank(_: int) -> None:
    return None
