"""What the caller says about a file, checked once."""

import codecs
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from ringfast._support.arrays import is_whole
from ringfast.errors import InputError
from ringfast.model.circuits import PROTECTIONS, checked_capacity
from ringfast.model.instance import check_routing
from ringfast.model.services import LINES, OTN, SONET, Line, given_line, line_of_slots
from ringfast.traffic.ledger import Ledger
from ringfast.traffic.rows import Terms

from . import FORMATS
from .side.records import SideFiles
from .side.ring import GivenRing, given_ring
from .side.services import own_services
from .side.sites import SiteRules, given_sites
from .words.answers import protection_named
from .words.names import key
from .words.numbers import open_mark, parse_number

AS_LISTED = "as-listed"
DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
ROLES = ("source", "target", "amount", "id", "quantity", "service", "protection")
_MBPS_A_SLOT: dict[str | None, float] = {SONET: 50.5, OTN: 1250}
_NEAR = 0.05  # so that payloads and round figures pass too
_IN_TURN = 4  # the roles that --columns takes by position


class Condition(NamedTuple):
    """One --where: the rows whose cell in that column is, or is not, the value."""

    column: str
    value: str
    wanted: bool


@dataclass(frozen=True)
class Request(Terms):
    """The arguments of ``read``."""

    ring: GivenRing | None = None
    as_listed: bool = False
    sites: SiteRules | None = None
    format: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # a header or number for each role, or ""
    where: tuple[Condition, ...] = ()
    ignore: tuple[str, ...] = ()
    ignored_beside: frozenset[str] = frozenset()  # those that a side file has, and so the traffic need not
    sheet: str | None = None
    table: int | None = None
    hidden: str | None = None
    decimal: str | None = None
    time_slots: bool | None = None
    capacity_only: bool = False  # the line is a bare capacity, which is planned by load

    def on_ring(self, name: str) -> bool:
        """Whether the given ring has this name, which then is no title, comment or total."""
        return key(name) in self._ring_keys

    @cached_property
    def _ring_keys(self) -> set[str]:
        return set(map(key, self.ring.readings[0])) if self.ring else set()


def make_request(given: Mapping[str, Any]) -> Request:
    """The request for these keywords of ``read``. One that is absent counts as None."""

    def checked(name: str, check: Callable[[Any], Any], default: Any = None) -> Any:
        return default if given.get(name) is None else check(given[name])

    def choice(name: str, *choices: str) -> Any:
        return checked(name, lambda value: _choice(name, value, choices))

    checked("routing", check_routing)
    ignore, ring = checked("ignore", _ignored, ()), given.get("ring")
    side = SideFiles(Ledger(), checked("encoding", _encoding), ignore)
    as_listed = isinstance(ring, str) and ring.strip().lower() == AS_LISTED
    sites = checked("sites", lambda source: given_sites(source, side))
    line = _line(given.get("line"), given.get("capacity"), given.get("services"), side)
    rate = checked("rate", lambda rate: _factor(rate, "the rate", "in the file's own unit, such as 2.5"))
    return Request(
        ring=None
        if as_listed
        else checked("ring", lambda ring: given_ring(ring, side), sites and sites.ring),
        as_listed=as_listed,
        sites=sites,
        rate=_of_the_fastest(rate, line) if rate and line and line.slower else rate,
        routing=given.get("routing"),
        line=line,
        rows=choice("rows", "circuits", "traffic"),
        protection=checked("protection", _protection),
        growth=checked("growth", lambda growth: _factor(growth, "the growth", "such as 1.5"), Decimal(1)),
        format=choice("format", *FORMATS),
        encoding=side.encoding,
        columns=checked("columns", _columns, {}),
        where=checked("where", _conditions, ()),
        ignore=ignore,
        ignored_beside=frozenset(side.ignored),
        sheet=checked("sheet", str),
        table=checked("table", _table),
        hidden=choice("hidden", "read", "skip"),
        decimal=DECIMAL_MARKS.get(choice("decimal", *DECIMAL_MARKS)),
        time_slots=given.get("time_slots"),
        capacity_only=given.get("line") is None,
        ledger=side.ledger,
    )


def _choice(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not (isinstance(value, str) and value in choices):
        listed = ", ".join(each for each in choices if len(each) > 1)
        raise InputError(f"unknown {name} {value!r:.60}; choose from {listed}")
    return value


def _table(number: Any) -> int:
    if not re.fullmatch("[1-9][0-9]{0,8}", str(number)):
        raise InputError(f"table is the number of a table, from 1, not {number!r:.60}")
    return int(number)


def _encoding(name: Any) -> str:
    try:
        "".encode(codecs.lookup(name).name)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {name!r:.60}; give one such as utf-8 or windows-1250") from None
    return str(name)


def _ignored(columns: Any) -> tuple[str, ...]:
    return tuple(map(str, columns if isinstance(columns, list | tuple | set) else [columns]))


def _factor(value: Any, name: str, example: str) -> Decimal:
    """A float counts as the decimal that it prints as, so that 0.1 is a tenth."""
    text = str(Decimal(value) if type(value) is int else value).strip()
    try:
        number = parse_number(text)
    except InputError:
        number = parse_number("0")
    if not number.digits or number.power is not None or open_mark(number.spelling) == ",":
        raise InputError(f"{name} must be a number above 0 {example}, not {text!r:.60}")
    return number.exact()


def _line(line: Any, capacity: Any, services: Any, side: SideFiles) -> Line | None:
    line = checked_capacity(capacity) if line is None and capacity is not None else line
    if line is None:
        if services is not None:
            raise InputError("--services gives sizes in slots, and so needs --line")
        return None
    if isinstance(line, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", line):
        line = int(line)
    if is_whole(line):
        found = line_of_slots(checked_capacity(line))
    elif known := given_line(line):
        found = known
    else:
        raise InputError(f"unknown line {line!r:.60}; give a number of slots, or one of {', '.join(LINES)}")
    if capacity not in (None, found.slots):
        raise InputError(
            f"the line {line!r:.60} has {found.slots} slots, but the capacity is {capacity!r:.60}"
        )
    return found if services is None else replace(found, own=own_services(services, found, side))


def _of_the_fastest(rate: Decimal, choice: Line) -> Decimal:
    """Beside a choice of lines, the rate may be that of any of them."""
    for line in (choice, *choice.slower):
        slot = float(rate) * line.fibre_pairs / line.slots / _MBPS_A_SLOT[line.family]
        if any(abs(slot * 1000**power - 1) < _NEAR for power in range(-2, 3)):
            return rate * choice.slots * line.fibre_pairs / (line.slots * choice.fibre_pairs)
    raise InputError(
        f"the rate {rate} is that of none of {', '.join(choice.choice)}; give the rate of one of them"
    )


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
            Condition(str(column), "" if value is None else str(value), True)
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
