"""The table of ADMs, from which ``keep`` learns of those that are installed and idle."""

from collections import Counter

import numpy as np

from ringfast._support.arrays import Int32s, Int64s
from ringfast.model.circuits import PROTECTIONS
from ringfast.model.equipment import services_of
from ringfast.model.hops import Hops
from ringfast.model.plan import PlanData
from ringfast.model.sites import km_between
from ringfast.report.table import Cell, Column, Table
from ringfast.report.traffic import circuit_list

from .columns import channel_columns, figures, line_column, node_column


def adm_table(plan: PlanData) -> Table:
    """A row for each ADM, by node. East is clockwise, and a side that is dark has no neighbour."""
    instance, hops = plan.instance, plan.hops
    adms = np.argsort(hops.node, kind="stable")
    ending = _Ending(plan, hops)
    columns = {
        "node": node_column(instance, hops.node[adms]),
        **channel_columns(plan, hops.wavelength[adms]),
        "status": Column(_statuses(plan, hops)[adms], ("new", "installed", "idle").__getitem__),
        "protection": Column(hops.protection[hops.track[adms]], PROTECTIONS.__getitem__),
    }
    for side, hop, neighbour in (("west", hops.west[adms], hops.west[adms]), ("east", adms, hops.east[adms])):
        lit = hops.lit[hop]
        columns[side] = node_column(instance, hops.node[neighbour], lit)
        if instance.km:
            lengths = km_between(instance.km, hops.node[hop], hops.node[hops.east[hop]])
            columns[f"{side}_km"] = figures(lengths, lit)
        if instance.groomed:
            columns[f"{side}_fill"] = figures(hops.fill[hop], lit)
    columns["circuit_count"] = Column(np.diff(ending.first)[adms])
    if instance.groomed:
        columns["services"] = Column(adms, ending.services)
    columns["circuits"] = Column(adms, ending.names)
    return Table("ADMs", **columns, **line_column(plan, hops.wavelength[adms])).styled(
        "share", "west_fill", "east_fill"
    )


def _statuses(plan: PlanData, hops: Hops) -> Int64s:
    return np.where(hops.idle, 2, np.isin(hops.keys, plan.in_service.hops.keys if plan.in_service else ()))


class _Ending:
    """The circuits that each ADM adds, drops or hands over: those of ADM k are first[k]:first[k + 1]."""

    def __init__(self, plan: PlanData, hops: Hops) -> None:
        self._instance, ends = plan.instance, hops.ends.ravel()
        self._circuits = plan.segments[np.argsort(ends, kind="stable") // 2, 0]
        self.first = np.r_[0, np.bincount(ends, minlength=len(hops)).cumsum()]
        self._services, self._codes = services_of(plan.instance)

    def names(self, adm: int) -> Cell:
        return circuit_list(self._instance, self._at(adm)) or None

    def services(self, adm: int) -> Cell:
        counts = sorted(Counter(self._codes[self._at(adm)].tolist()).items())
        return ", ".join(f"{count} x {self._services[code]}" for code, count in counts) or None

    def _at(self, adm: int) -> Int32s:
        start, end = self.first[adm : adm + 2].tolist()
        return np.asarray(self._circuits[start:end])
