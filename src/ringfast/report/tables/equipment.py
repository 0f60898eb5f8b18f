"""The table of nodes."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ringfast._support.arrays import Bools
from ringfast.model.hops import Hops, hand_overs
from ringfast.model.plan import PlanData
from ringfast.model.slot_names import ranges
from ringfast.report.spectrum import channel_list
from ringfast.report.table import Cell, Column, Table
from ringfast.report.traffic import is_plain

from .columns import blank, node_column

# Past these, lists of wavelengths would overflow a spreadsheet's cell or dwarf the plan itself.
_MOST_LISTED = 5_000
_MOST_LISTED_IN_ALL = 20_000_000


def equipment_table(plan: PlanData) -> Table:
    """A row for each node: its ADMs, the lit wavelengths that pass it by, and its hand-overs."""
    nodes, hops = plan.instance.nodes, plan.hops
    every, tracks = np.arange(nodes), len(hops.numbers)
    fits = tracks <= _MOST_LISTED and tracks * nodes <= _MOST_LISTED_IN_ALL
    dropped, passing = _at_nodes(hops) if fits else (None, None)

    def listing(chosen: Bools | None, words: Callable[[list[int]], str]) -> Column:
        return Column(every, blank if chosen is None else partial(_listing, hops, chosen, words))

    columns = {
        "node": node_column(plan.instance, every),
        "adms": Column(np.bincount(hops.node, minlength=nodes)),
        "passed_through": Column(hops.by_link() - np.bincount(hops.node[hops.lit], minlength=nodes)),
        "hand_overs": Column(hand_overs(nodes, plan.segments)),
        "wavelengths_dropped": listing(dropped, _numbers),
        "wavelengths_passed_through": listing(passing, _numbers),
    }
    if not is_plain(plan):
        columns["channels_dropped"] = listing(dropped, partial(channel_list, plan.channels))
        columns["channels_passed_through"] = listing(passing, partial(channel_list, plan.channels))
    return Table("Equipment", **columns, **_further_columns(plan, hops))


def _further_columns(plan: PlanData, hops: Hops) -> dict[str, Column]:
    instance, nodes, columns = plan.instance, plan.instance.nodes, {}
    if instance.groomed:
        ends = instance.arcs.ravel()
        columns["circuits"] = Column(np.bincount(ends, minlength=nodes))
        columns["slots"] = Column(np.bincount(ends, instance.sizes.repeat(2), nodes).astype(np.int64))
    if instance.sites:
        room = {node: site.max_adms for node, site in instance.sites.items()}
        columns["max_adms"] = Column(np.arange(nodes), room.get)
    if plan.in_service:
        installed = np.bincount(plan.in_service.adms[:, 1], minlength=nodes)
        columns["added_adms"] = Column(np.bincount(hops.node, minlength=nodes) - installed)
    return columns


def _at_nodes(hops: Hops) -> tuple[Bools, Bools]:
    """Which wavelengths are dropped, and which pass through, as two tables of nodes by tracks."""
    origin, termination, track = (each[hops.lit] for each in (hops.node, hops.node[hops.east], hops.track))
    change = np.zeros((hops.nodes, len(hops.numbers)), np.int8)
    change[origin, track] += 1
    change[termination, track] -= 1
    change[0, track[termination < origin]] += 1
    lit = change.cumsum(axis=0, dtype=np.int8) > 0
    dropped = np.zeros_like(lit)
    dropped[hops.node, hops.track] = True
    return dropped, lit & ~dropped


def _listing(hops: Hops, chosen: Bools, words: Callable[[list[int]], str], node: int) -> Cell:
    return words(hops.numbers[chosen[node]].tolist())


def _numbers(wavelengths: list[int]) -> str:
    return ", ".join(ranges(wavelengths))
