"""What the caller says about a file, checked once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any
from warnings import warn

from ringfast._support.arrays import is_whole
from ringfast.errors import InputError, InputWarning
from ringfast.formats.cells.amounts import parse_number
from ringfast.formats.cells.names import key
from ringfast.formats.cells.scan import Spelling
from ringfast.instance import check_routing

from .ring_file import GivenRing, given_ring

AS_LISTED = "as-listed"
DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Request:
    """The arguments of ``read``, and what the readers have to say about the rows that they pass over."""

    ring: GivenRing | None = None
    as_listed: bool = False
    rate: Decimal | None = None
    routing: str | None = None
    format: str | None = None
    columns: tuple[str, ...] | None = None
    sheet: str | None = None
    decimal: str | None = None
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, what: str, places: list[str], *, count: int = 0, warn: bool = False) -> None:
        """Note rows that give no lightpath. ``count`` is their number, if more than have ``places``."""
        if places:
            more = max(count, len(places)) - 3
            phrase = f"{what} ({'; '.join(places[:3])}{f' and {more:,} more' if more > 0 else ''})"
            self.left_out.append(phrase)
            if warn:
                self.warnings.append(f"left out {phrase}")

    def warn(self, *, stacklevel: int, prefix: str = "") -> None:
        """Issue the warnings, once the reading has succeeded, at the line that asked for it."""
        for message in self.warnings:
            warn(prefix + message, InputWarning, stacklevel=stacklevel + 1)

    def on_ring(self, name: str) -> bool:
        """Whether the given ring has this name, which then is no title, comment or total."""
        return key(name) in self._ring_keys

    @cached_property
    def _ring_keys(self) -> set[str]:
        return set(map(key, self.ring.readings[0] if self.ring else ()))


def make_request(
    *,
    ring: Any = None,
    rate: Any = None,
    routing: str | None = None,
    format: str | None = None,
    columns: Any = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Request:
    if routing is not None:
        check_routing(routing)
    if decimal is not None and not (isinstance(decimal, str) and decimal in DECIMAL_MARKS):
        raise InputError(f"the decimal mark must be point or comma, not {decimal!r:.60}")
    as_listed = isinstance(ring, str) and ring.strip().lower() == AS_LISTED
    return Request(
        ring=None if ring is None or as_listed else given_ring(ring),
        as_listed=as_listed,
        rate=None if rate is None else _rate(rate),
        routing=routing,
        format=format,
        columns=None if columns is None else _columns(columns),
        sheet=None if sheet is None else str(sheet),
        decimal=decimal and DECIMAL_MARKS[decimal],
    )


def _rate(rate: Any) -> Decimal:
    """A float counts as the decimal that it prints as, so that 0.1 is a tenth."""
    text = str(Decimal(rate) if type(rate) is int else rate).strip()
    try:
        number = parse_number(text)
    except InputError:
        number = parse_number("0")
    if not number.digits or number.unit or number.spelling == Spelling.COMMA + Spelling.MAYBE_GROUPED:
        raise InputError(
            f"the rate must be a number above 0 in the file's own unit, such as 2.5, not {text!r:.60}"
        )
    return Decimal(f"{number.digits}e{-number.places}")


def _columns(columns: Any) -> tuple[str, ...]:
    listed = re.split(r"\s*,\s*", columns.strip()) if isinstance(columns, str) else columns
    ordered = isinstance(listed, Iterable) and not isinstance(listed, dict | set)
    names = tuple(str(int(name) if is_whole(name) else name or "") for name in listed) if ordered else ()
    if not (2 <= len(names) <= 4 and all(names[:2])):
        raise InputError(
            f"--columns takes source,target[,amount[,id]] by header or number, not {columns!r:.80}"
        )
    return names
