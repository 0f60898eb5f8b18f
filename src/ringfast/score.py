"""Plans made elsewhere."""

from typing import Any

import numpy as np

from ._grooming.bounds.nodes import node_bound
from ._lightpaths.bounds.simple import simple_bound
from ._support.arrays import whole_rows
from ._support.counting import count_adms
from .certificate import Bound
from .errors import Infeasible, InputError, InvalidPlan
from .instance import Instance
from .methods import EXTERNAL
from .options import Options
from .plan import Assignment, Plan, assemble
from .problem import Problem
from .verify.bounds import certified_bound
from .verify.rules import check_sites
from .verify.segments import check_segments


def from_segments(instance: Instance, segments: Any, bound: Bound | None = None) -> Plan:
    """Check and count the segments, given in any order and with any wavelength numbers from 0 up."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    table = whole_rows(segments, 4, "segments")
    if table.size and int(table.max()) >= 2**62:
        raise InputError(f"segments row {table.max(axis=1).argmax()}: {table.max()} is too large")
    rows = _in_order(instance, table.astype(np.int64))
    used, dense = np.unique(rows[:, 3], return_inverse=True)
    rows[:, 3] = np.where(rows[:, 3] < 0, rows[:, 3], dense)
    check_segments(instance, rows)
    check_sites(instance, rows)
    narrow = rows.astype(np.int32)
    assignment = Assignment(narrow, count_adms(instance.nodes, narrow), len(used))
    if bound is None:
        bound = (node_bound if instance.groomed else simple_bound)(Problem.of(instance))
        return assemble(instance, assignment, bound, Options(method=EXTERNAL))
    return assemble(
        instance, assignment, bound, _options_for(instance, bound, len(rows) > len(instance.arcs))
    )


def _options_for(instance: Instance, bound: Bound, has_splits: bool) -> Options:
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


def _in_order(instance: Instance, rows: Any) -> Any:
    """Sort by lightpath, then clockwise from whichever of its ends the pieces start at."""
    if not len(instance.arcs):
        return rows
    lightpath = rows[:, 0].clip(0, len(instance.arcs) - 1)
    origin, termination = instance.arcs[lightpath].T
    reversed_ = np.zeros(len(instance.arcs), bool)
    reversed_[lightpath[rows[:, 1] == termination]] = True
    start = np.where(reversed_[lightpath], termination, origin)
    return rows[np.lexsort(((rows[:, 1] - start) % instance.nodes, rows[:, 0]))]
