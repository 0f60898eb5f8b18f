"""What the caller says about a file, checked once."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from ringfast._support.arrays import is_whole
from ringfast.errors import InputError
from ringfast.model.circuits import PROTECTIONS, checked_capacity
from ringfast.model.instance import check_routing
from ringfast.model.services import LINES, Line, line_named, line_of_slots

from .cells.scan import Spelling
from .ledger import Ledger
from .side.ring import GivenRing, given_ring
from .side.services import own_services
from .side.sites import SiteRules, given_sites
from .words.names import key
from .words.numbers import parse_number
from .words.protection import protection_named

AS_LISTED = "as-listed"
DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
ROLES = ("source", "target", "amount", "id", "quantity", "service", "protection")
_IN_TURN = 4  # the roles that --columns takes by position


class Condition(NamedTuple):
    """One --where: the rows whose cell in that column is, or is not, the value."""

    column: str
    value: str
    wanted: bool


@dataclass(frozen=True)
class Request:
    """The arguments of ``read``, and the ledger in which the readers account for what they find."""

    ring: GivenRing | None = None
    as_listed: bool = False
    sites: SiteRules | None = None
    rate: Decimal | None = None
    routing: str | None = None
    line: Line | None = None
    rows: str | None = None
    protection: int | None = None
    growth: Decimal = Decimal(1)
    format: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # a header or number for each role, or ""
    where: tuple[Condition, ...] = ()
    sheet: str | None = None
    table: int | None = None
    hidden: str | None = None
    decimal: str | None = None
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def duplex(self) -> bool:
        return self.routing in ("shortest", "free") or (self.routing is None and self.line is not None)

    @property
    def routed(self) -> str:
        """The routing of traffic that states none of its own."""
        return self.routing or ("free" if self.line else "clockwise")

    def on_ring(self, name: str) -> bool:
        """Whether the given ring has this name, which then is no title, comment or total."""
        return key(name) in self._ring_keys

    def on_trial(self) -> "Request":
        """The same request with a ledger of its own, for a reading that may be thrown away."""
        return replace(self, ledger=Ledger())

    @cached_property
    def _ring_keys(self) -> set[str]:
        return self.ring.keys() if self.ring else set()


def make_request(
    *,
    ring: Any = None,
    sites: Any = None,
    rate: Any = None,
    routing: str | None = None,
    line: Any = None,
    services: Any = None,
    rows: str | None = None,
    protection: Any = None,
    growth: Any = None,
    format: str | None = None,
    columns: Any = None,
    where: Any = None,
    sheet: str | int | None = None,
    table: Any = None,
    hidden: str | None = None,
    decimal: str | None = None,
) -> Request:
    if routing is not None:
        check_routing(routing)
    if decimal is not None and not (isinstance(decimal, str) and decimal in DECIMAL_MARKS):
        raise InputError(f"the decimal mark must be point or comma, not {decimal!r:.60}")
    if table is not None and not re.fullmatch("[1-9][0-9]{0,8}", str(table)):
        raise InputError(f"table is the number of a table, from 1, not {table!r:.60}")
    ledger = Ledger()
    as_listed = isinstance(ring, str) and ring.strip().lower() == AS_LISTED
    rules = None if sites is None else given_sites(sites, ledger)
    order = rules.ring if rules and ring is None else None
    return Request(
        ring=order if ring is None or as_listed else given_ring(ring),
        as_listed=as_listed,
        sites=rules,
        rate=None if rate is None else _factor(rate, "the rate", "in the file's own unit, such as 2.5"),
        routing=routing,
        line=_line(line, services, ledger),
        rows=_choice("rows", rows, ("circuits", "traffic")),
        protection=None if protection is None else _protection(protection),
        growth=Decimal(1) if growth is None else _factor(growth, "the growth", "such as 1.5"),
        format=format,
        columns={} if columns is None else _columns(columns),
        where=() if where is None else _conditions(where),
        sheet=None if sheet is None else str(sheet),
        table=table and int(table),
        hidden=_choice("hidden", hidden, ("read", "skip")),
        decimal=decimal and DECIMAL_MARKS[decimal],
        ledger=ledger,
    )


def _choice(name: str, value: Any, choices: tuple[str, ...]) -> str | None:
    if value is not None and not (isinstance(value, str) and value in choices):
        raise InputError(f"{name} must be {' or '.join(choices)}, not {value!r:.60}")
    return value


def _factor(value: Any, name: str, example: str) -> Decimal:
    """A float counts as the decimal that it prints as, so that 0.1 is a tenth."""
    text = str(Decimal(value) if type(value) is int else value).strip()
    try:
        number = parse_number(text)
    except InputError:
        number = parse_number("0")
    in_doubt = number.spelling == Spelling.COMMA + Spelling.MAYBE_GROUPED
    if not number.digits or number.power is not None or in_doubt:
        raise InputError(f"{name} must be a number above 0 {example}, not {text!r:.60}")
    return number.exact()


def _line(line: Any, services: Any, ledger: Ledger) -> Line | None:
    if line is None:
        if services is not None:
            raise InputError("--services gives sizes in slots, and so needs --line")
        return None
    if isinstance(line, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", line):
        line = int(line)
    if is_whole(line):
        found = line_of_slots(checked_capacity(line))
    elif isinstance(line, str) and (name := line_named(line)):
        found = LINES[name]
    else:
        raise InputError(f"unknown line {line!r:.60}; give a number of slots, or one of {', '.join(LINES)}")
    return found if services is None else replace(found, own=own_services(services, found, ledger))


def _protection(name: Any) -> int:
    code = protection_named(name) if isinstance(name, str) else None
    if code is None or code < 0:
        raise InputError(f"unknown protection {name!r:.60}; choose from {', '.join(PROTECTIONS)}")
    return code


def _columns(columns: Any) -> dict[str, str]:
    """The first roles in turn, and then any as role=column."""
    listed = re.split(r"\s*,\s*", columns.strip()) if isinstance(columns, str) else columns
    ordered = isinstance(listed, Iterable) and not isinstance(listed, dict | set)
    names = [str(int(name) if is_whole(name) else name or "") for name in listed] if ordered else []
    pairs = [name.partition("=") for name in names]
    named = {role.strip(): name.strip() for role, sign, name in pairs if sign and role.strip() in ROLES}
    in_turn = names[: len(names) - len(named)]
    found = dict(zip(ROLES[:_IN_TURN], in_turn, strict=False)) | named
    if len(found) < len(names) or not (found.get("source") and found.get("target")):
        raise InputError(
            "--columns takes source,target[,amount[,id]] by header or number, and then any of quantity=, "
            f"service= and protection=, not {columns!r:.80}"
        )
    return found


def _conditions(where: Any) -> tuple[Condition, ...]:
    if isinstance(where, Mapping):
        return tuple(
            Condition(str(column), str(value), True)
            for column, values in where.items()
            for value in (values if isinstance(values, list | tuple | set) else [values])
        )
    listed = where if isinstance(where, list | tuple) else [where]
    found = [
        isinstance(text, str) and re.fullmatch(r"([^=]+?)(!?)==?(.*)", text, re.DOTALL) for text in listed
    ]
    if not all(found):
        raise InputError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, as in Year=2027, not {where!r:.80}")
    return tuple(Condition(match[1].strip(), match[3].strip(), not match[2]) for match in found if match)
