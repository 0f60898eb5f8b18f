"""The columns of a list that limit single circuits: Max km, Max latency, Direction and Hand-over."""

import re
from collections.abc import Callable
from math import inf
from shlex import quote
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.side.records import Records
from ringfast.formats.words.answers import yes_or_no
from ringfast.formats.words.limits import (
    KM_PER_MS,
    NO_LIMIT,
    limit_headed,
    runs_counterclockwise,
    unit_of_limit,
)
from ringfast.formats.words.vocabulary import says, words
from ringfast.model.limits import DIRECTIONS

from .columns import Column, Listing, Roles

_LONGEST_MS = 100  # a latency with no unit is in ms, unless it is so long that it may be in microseconds


def find_limits(listing: Listing, roles: Roles) -> None:
    """A Direction or Hand-over column that holds no such word at all tells of something else."""
    body, sites = listing.body, listing.request.sites
    for column in listing.spare(roles):
        if column.is_ignored or not column.sample:
            continue
        role, way_out = limit_headed(column.header), f"to pass it over, add --ignore {quote(column.flag)}"
        reads = {"direction": runs_counterclockwise, "hand_over": yes_or_no}.get(role or "")
        if reads and all(reads(text) is None for text in body.distinct(body.cells[:, column.index])[0]):
            continue
        if role and getattr(roles, role):
            listing.doubt(f"{column.name} limits the same as {getattr(roles, role).name}; {way_out}")
        elif role:
            setattr(roles, role, column)
        elif (
            sites and sites.km and says(column.header, "latency delay") and re.match(r"\d", column.sample[0])
        ):
            listing.doubt(
                f"{column.name} may be a limit; if so, head it Max latency, with its unit; {way_out}"
            )


def limits_in(body: CellTable, roles: Roles, request: Request) -> dict[str, NDArray[Any]]:
    """Each row's limits, by the keyword of Instance."""
    limits: dict[str, NDArray[Any]] = {}
    for role, column in (("max_km", roles.max_km), ("max_latency", roles.max_latency)):
        if column:
            km = _lengths(body, column, role, request)
            limits["max_km"] = np.minimum(limits.get("max_km", inf), km)
    if roles.direction:
        limits["directions"] = _parsed(body, roles.direction, lambda row, text: _direction(text))
    if column := roles.hand_over:
        barring = words(column.header)[0] == "no"
        limits["splittable"] = _parsed(body, column, lambda row, text: _allowed(text, barring)).astype(bool)
    return limits


def _parsed(body: CellTable, column: Column, parse: Callable[[int, str], Any]) -> NDArray[Any]:
    """Each distinct text is parsed once, at its first row."""
    _, first, index = np.unique(body.cells[:, column.index], return_index=True, return_inverse=True)
    values = []
    for row in first.tolist():
        try:
            values.append(parse(row, body.text(row, column.index)))
        except InputError:
            raise
        except ValueError as expected:
            raise body.fault(
                row, column.index, f"expected {expected}, not {body.text(row, column.index)!r:.60}"
            ) from None
    return np.asarray(np.array(values, object)[index])


def _lengths(body: CellTable, column: Column, role: str, request: Request) -> NDArray[Any]:
    records, latency = Records(body, [], {role: column.index}), role == "max_latency"
    both_ways = latency and says(column.header, "rtt rtd round roundtrip")

    def km(row: int, text: str) -> float:
        if NO_LIMIT.fullmatch(text.casefold()):
            return inf
        figure, tail = re.fullmatch(r"[<≤=\s]*(.*?)\s*([^\W\d]*)", text, re.DOTALL).groups()  # type: ignore[union-attr]
        if not figure or (tail and not unit_of_limit(role, tail)):
            raise ValueError("a latency such as 0.5 ms" if latency else "a length such as 35 km")
        number = records.number(row, role, "a number", text if figure == text else figure)
        unit = unit_of_limit(role, tail or column.header)
        if latency and unit is None and number >= _LONGEST_MS:
            raise ValueError("the unit of so long a latency, as in the header Max latency (us)")
        return float(number * (unit or 1) * (KM_PER_MS / (1 + both_ways) if latency else 1))

    if latency:
        unstated = unit_of_limit(role, column.header) is None
        how = "there and back" if both_ways else "one way"
        request.ledger.state(f"{column.name} is {how}{', in ms unless a cell says otherwise' * unstated}")
    return _parsed(body, column, km).astype(float)


def _direction(text: str) -> str | None:
    if (backwards := runs_counterclockwise(text)) is None and not NO_LIMIT.fullmatch(text.casefold()):
        raise ValueError("clockwise, counterclockwise or an empty cell")
    return None if backwards is None else DIRECTIONS[backwards]


def _allowed(text: str, barring: bool) -> bool:
    if text.casefold() in ("", "-", "\u2013", "n/a", "any"):
        return True
    if (answer := yes_or_no(text)) is None:
        raise ValueError("yes or no")
    return answer != barring
