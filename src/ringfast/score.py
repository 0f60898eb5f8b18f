"""Plans made elsewhere."""

from typing import Any

import numpy as np

from ._lightpaths.bounds.simple import simple_bound
from ._support.arrays import whole_rows
from ._support.counting import count_adms
from .errors import InputError
from .instance import Instance
from .methods import EXTERNAL
from .options import Options
from .plan import Assignment, Plan, assemble
from .problem import Problem
from .verify.segments import check_segments


def from_segments(instance: Instance, segments: Any) -> Plan:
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
    narrow = rows.astype(np.int32)
    assignment = Assignment(narrow, count_adms(instance.nodes, narrow), len(used))
    bound = simple_bound(Problem.of(instance))
    return assemble(instance, assignment, bound, Options(method=EXTERNAL))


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
