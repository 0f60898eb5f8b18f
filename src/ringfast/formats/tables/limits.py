"""The columns of a list that limit single circuits: Max km, Max latency, Direction and Hand-over."""

from math import inf
from shlex import quote
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InputError
from ringfast.formats.amounts import Texts
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.answers import yes_or_no
from ringfast.formats.words.limits import (
    KM_PER_MS,
    NO_LIMIT,
    limit_headed,
    runs_counterclockwise,
    split_measure,
    unit_named,
)
from ringfast.formats.words.numbers import small_number, usual_mark
from ringfast.formats.words.vocabulary import says, words
from ringfast.model.limits import DIRECTIONS

from .columns import Column, Listing, Roles

_LONGEST_MS = 100  # a latency with no unit is in ms, unless it is so long that it may be in microseconds


def find_limits(listing: Listing, roles: Roles) -> None:
    """A Direction or Hand-over column that holds no such word at all tells of something else."""
    body, has_km = listing.body, listing.request.sites and listing.request.sites.km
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
        elif has_km and says(column.header, "latency delay") and column.sample[0][0].isdigit():
            listing.doubt(
                f"{column.name} may be a limit; if so, head it Max latency, with its unit; {way_out}"
            )


def limits_in(body: CellTable, roles: Roles, request: Request) -> dict[str, NDArray[Any]]:
    """Each row's limits, by the keyword of Instance."""
    limits: dict[str, NDArray[Any]] = {}
    for column in filter(None, (roles.max_km, roles.max_latency)):
        km = _lengths(body, column, request, latency=column is roles.max_latency)
        limits["max_km"] = np.minimum(limits.get("max_km", inf), km)
    if roles.direction:
        limits["directions"] = Texts.under(body, roles.direction.index).parsed(_direction)
    if roles.hand_over:
        cells, barring = Texts.under(body, roles.hand_over.index), words(roles.hand_over.header)[0] == "no"
        limits["splittable"] = cells.parsed(lambda text: _allowed(text, barring), bool)
    return limits


def _lengths(body: CellTable, column: Column, request: Request, *, latency: bool) -> NDArray[Any]:
    cells, both_ways = Texts.under(body, column.index), says(column.header, "rtt rtd round roundtrip")
    mark = usual_mark(cells.texts, body.separator)

    def km(text: str) -> float:
        if NO_LIMIT.fullmatch(text):
            return inf
        figure, unit = split_measure(text, column.header, latency=latency)
        number = small_number(
            figure, "a latency such as 0.5 ms" if latency else "a length such as 35 km", mark
        )
        if latency and unit is None and number >= _LONGEST_MS:
            raise _expected("the unit of so long a latency, as in the header Max latency (us)", text)
        return float(number * (unit or 1) * (KM_PER_MS / (1 + both_ways) if latency else 1))

    if latency:
        unstated = unit_named(column.header, latency=True) is None
        how = "there and back" if both_ways else "one way"
        request.ledger.state(f"{column.name} is {how}{', in ms unless a cell says otherwise' * unstated}")
    return cells.parsed(km, float)


def _direction(text: str) -> str | None:
    if (backwards := runs_counterclockwise(text)) is None and not NO_LIMIT.fullmatch(text):
        raise _expected("clockwise, counterclockwise or an empty cell", text)
    return None if backwards is None else DIRECTIONS[backwards]


def _allowed(text: str, barring: bool) -> bool:
    if text.casefold() in ("", "-", "\u2013", "n/a", "any"):
        return True
    if (answer := yes_or_no(text)) is None:
        raise _expected("yes or no", text)
    return answer != barring


def _expected(what: str, text: str) -> InputError:
    return InputError(f"expected {what}, not {text!r:.60}")
