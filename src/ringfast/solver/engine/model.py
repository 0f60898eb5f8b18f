"""Integer programs, in the form that HiGHS takes and that a child process can be sent."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s


class Term(NamedTuple):
    """Each of these rows holds the matching variable, times the matching factor. Scalars match all."""

    rows: Any
    variables: Any
    factors: Any = 1


class Model(NamedTuple):
    """Minimise cost . x over whole 0 <= x <= upper, with row_lower <= A x <= row_upper. A is by columns."""

    cost: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    first: Int32s
    rows: Int32s
    values: Floats

    @classmethod
    def of(cls, cost: Any, upper: Any, row_lower: Any, row_upper: Any, terms: Iterable[Term]) -> Model:
        """Terms in the same place of A add up."""
        rows, variables, factors = np.hstack([np.broadcast_arrays(*term) for term in terms]).astype(np.int64)
        places, place = np.unique(variables * len(row_lower) + rows, return_inverse=True)
        values = np.bincount(place, factors, len(places))
        variables, rows = np.divmod(places[values != 0], len(row_lower))
        first = np.searchsorted(variables, np.arange(len(cost) + 1))
        cost, upper, row_lower, row_upper = (
            np.asarray(v, float) for v in (cost, upper, row_lower, row_upper)
        )
        matrix = first.astype(np.int32), rows.astype(np.int32), values[values != 0].astype(float)
        return cls(cost, upper, row_lower, row_upper, *matrix)


class Outcome(NamedTuple):
    """News from the solver."""

    solution: Int64s | None = None
    final: bool = False  # the solver will say no more
    proven: bool = False  # no solution is better than this one; with None, there is none
    failure: str | None = None  # why the solver ended, if not at a limit or with a proof
