"""A model's lines in the plainest MPS and LP: no ranges and no constant, which readers differ on.

Every number in these models is whole.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.solver.engine.model import Model

from .named import Named

TITLE = "The fewest ADMs on a ring, written by ringfast. Nodes are numbered clockwise from 0."
TERMS_PER_LINE = 4  # some readers of LP files take only 255 characters a line
SIGNS = {"E": "=", "G": ">=", "L": "<="}


class Side(NamedTuple):
    """One constraint of the file: a row of the model against one of its limits."""

    name: str
    row: int
    sense: str
    limit: int


def mps_lines(named: Named) -> Iterator[str]:
    """Free MPS, since the names are longer than eight characters."""
    model, sides = named.model, _sides(named.model)
    yield from (f"* {line}" for line in (TITLE, *named.legend))
    yield "NAME ringfast FREE\nROWS\n N adms"
    yield from (f" {side.sense} {side.name}" for side in sides)
    yield "COLUMNS\n begin 'MARKER' 'INTORG'"
    yield from _columns(named, sides)
    yield " end 'MARKER' 'INTEND'\nRHS"
    yield from (f" limit {side.name} {side.limit}" for side in sides if side.limit)
    yield "BOUNDS"
    yield from map(" UP bound {} {}".format, named.variables, _whole(model.upper))
    yield "ENDATA"


def lp_lines(named: Named) -> Iterator[str]:
    model, names = named.model, named.variables
    yield from (f"\\ {line}" for line in (TITLE, *named.legend))
    yield "Minimize\n adms:"
    yield from _sum([_term(cost, name) for cost, name in zip(_whole(model.cost), names, strict=True) if cost])
    yield "Subject To"
    order = np.argsort(model.rows, kind="stable")
    first = np.searchsorted(model.rows[order], np.arange(len(model.row_lower) + 1)).tolist()
    variables, factors = _variables(model)[order].tolist(), _whole(model.values[order])
    for name, row, sense, limit in _sides(model):
        terms = [_term(factors[k], names[variables[k]]) for k in range(first[row], first[row + 1])]
        yield f" {name}:" + "\n".join(_sum(terms or [f"0 {names[0]}"])) + f" {SIGNS[sense]} {limit}"
    yield "Bounds"
    yield from map(" 0 <= {} <= {}".format, names, _whole(model.upper))
    yield "General"
    yield from _sum(names)
    yield "End"


WRITERS: dict[str, Callable[[Named], Iterator[str]]] = {".mps": mps_lines, ".lp": lp_lines}


def _sides(model: Model) -> list[Side]:
    """The limits that can bind, given the variables' own bounds."""
    reach, rows = model.values * model.upper[_variables(model)], len(model.row_lower)
    least, most = (np.bincount(model.rows, part, rows) for part in (reach.clip(max=0), reach.clip(min=0)))
    from_below, from_above = model.row_lower > least, model.row_upper < most
    equal = (model.row_lower == model.row_upper) & (from_below | from_above)
    sides = [
        Side(f"row{row}{suffix}", row, sense, limit)
        for sense, suffix, binds, limits in (
            ("E", "", equal, model.row_lower),
            ("G", "_least", from_below & ~equal, model.row_lower),
            ("L", "_most", from_above & ~equal, model.row_upper),
        )
        for row, limit in zip(np.flatnonzero(binds).tolist(), _whole(limits[binds]), strict=True)
    ]
    return sides or [Side("row0", 0, "G", int(least[0]))]  # some readers want at least one


def _columns(named: Named, sides: list[Side]) -> Iterator[str]:
    model = named.model
    labels: list[tuple[str, ...]] = [()] * len(model.row_lower)
    for side in sides:
        labels[side.row] += (side.name,)
    rows, factors, spans = model.rows.tolist(), _whole(model.values), pairwise(model.first.tolist())
    for name, cost, span in zip(named.variables, _whole(model.cost), spans, strict=True):
        entries = (f"\n {name} {label} {factors[k]}" for k in range(*span) for label in labels[rows[k]])
        yield f" {name} adms {cost}" + "".join(entries)


def _variables(model: Model) -> Int64s:
    """The variable of each entry of the matrix."""
    return np.repeat(np.arange(len(model.cost)), np.diff(model.first))


def _whole(numbers: object) -> list[int]:
    return list(np.asarray(numbers).astype(np.int64).tolist())


def _term(factor: int, name: str) -> str:
    sign = "-" if factor < 0 else "+"
    return f"{sign} {name}" if abs(factor) == 1 else f"{sign} {abs(factor)} {name}"


def _sum(terms: list[str]) -> Iterator[str]:
    return (" " + " ".join(terms[k : k + TERMS_PER_LINE]) for k in range(0, len(terms), TERMS_PER_LINE))
