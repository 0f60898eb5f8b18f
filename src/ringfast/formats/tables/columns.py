"""The columns of a list: what each holds, judged by its header and its first cells, and its role."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from shlex import quote

from ringfast.errors import InputError
from ringfast.formats.amounts import is_amount, service_in, service_within
from ringfast.formats.cells.header import YEAR, Header
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import ROLES, Request
from ringfast.formats.ring_order import cycle_of
from ringfast.formats.words.answers import protection_named
from ringfast.formats.words.headers import end_role, role
from ringfast.formats.words.names import header_key, is_run, key, node_number
from ringfast.formats.words.numbers import is_number, split_times, unit_of
from ringfast.formats.words.pickers import heads_figures, picker
from ringfast.formats.words.vocabulary import says

COLUMNS_HINT = "name the columns with --columns source,target[,amount[,id]], by header or by number"
SAMPLE_ROWS = 200
_RATE_UNIT = re.compile("[kmgt](bps|b/s|bit/s|bits?|b)")
_MOST_COLUMNS = 500  # past these, a table is no list
_LONGEST_RING = 10_000  # of spans


class Column:
    def __init__(self, body: CellTable, index: int, header: str, request: Request) -> None:
        self.index, self.header, self._request = index, header, request
        self.has_twin = False  # another column has the same header
        self.number = str(body.columns[index] + 1)
        self.name = f"{header!r:.60}" if header else f"column {body.column_name(index)}"
        top = body.cells[:SAMPLE_ROWS, index]
        codes = top if top.all() else body.cells[:, index]
        self.sample: list[str] = [
            text for text in body.texts[codes[codes > 0][:SAMPLE_ROWS]] if text != header
        ]
        self.keys = set(map(key, self.sample))
        self.is_numeric = self._mostly([is_number(text) or type(text) is Formula for text in self.sample])
        self.is_on_ring = self._mostly(list(map(request.on_ring, self.sample)))
        self.is_serial = is_run(list(map(node_number, self.sample)))
        self.is_years = bool(self.sample) and all(map(YEAR.fullmatch, self.keys))
        # What such a header would say of words, it does not say of figures.
        figures = self.is_numeric and not (self.is_years or self.keys <= {"0", "1"}) and heads_figures(header)
        self.role, self.picker = (
            (None, None) if figures and not end_role(header) else (role(header), picker(header))
        )
        self.is_ignored = any(map(self.is_called, request.ignore))
        self.is_settled = self.is_ignored or any(self.is_called(each.column) for each in request.where)

    def is_called(self, name: str) -> bool:
        return name == self.number or header_key(name) == header_key(self.header)

    @property
    def flag(self) -> str:
        """What a flag calls it."""
        return (
            self.number if self.has_twin or not self.header or set(self.header) & set(",=\n") else self.header
        )

    @cached_property
    def has_amounts(self) -> bool:
        return any(is_amount(text, self._request) or type(text) is Formula for text in self.sample)

    @cached_property
    def services(self) -> float:
        """The share of its cells that name a service, or a rate with its unit."""
        named = {text: names_signal(text, self._request) for text in set(self.sample)}
        return sum(map(named.__getitem__, self.sample)) / max(1, len(self.sample))

    @cached_property
    def service(self) -> str | None:
        """The service that its header names."""
        line = self._request.line  # with which even a header as short as E1 is a service
        return service_within(self.header, self._request) or (line.service(self.header) if line else None)

    @cached_property
    def is_units(self) -> bool:
        """Whether it holds the units of another column, by its header or its cells."""
        if self.is_ignored or says(self.header, "unit units uom einheit"):
            return not (self.is_ignored or any(map(is_number, self.sample)))
        return bool(self.keys) and all(map(_RATE_UNIT.fullmatch, self.keys))

    @cached_property
    def is_protection(self) -> bool:
        """Whether nearly all its cells name a protection, and one of them is beyond doubt."""
        codes = list(map(protection_named, self.sample))
        sure = "protected" in self.keys or any(code and code > 0 for code in codes)
        return sure and 5 * codes.count(None) <= len(codes)

    @staticmethod
    def _mostly(passed: list[bool]) -> bool:
        return 2 * sum(passed) > len(passed)


@dataclass
class Roles:
    source: Column
    target: Column
    amount: Column | None = None
    id: Column | None = None
    quantity: Column | None = None
    service: Column | None = None
    protection: Column | None = None
    unit: Column | None = None
    max_km: Column | None = None
    max_latency: Column | None = None
    direction: Column | None = None
    hand_over: Column | None = None
    tallies: tuple[Column, ...] = ()  # quantities, of the services that head them

    @property
    def sized(self) -> bool:
        """Whether the rows say more than their ends."""
        return bool(self.summed or self.service)

    @property
    def summed(self) -> list[Column]:
        """Those whose numbers add up."""
        return list(filter(None, (self.amount, self.quantity, *self.tallies)))

    def taken(self) -> dict[str, Column]:
        single = {name: column for name, column in vars(self).items() if isinstance(column, Column)}
        return single | {f"quantity of {column.service}": column for column in self.tallies}

    def flag(self, **changed: Column | None) -> str:
        """The --columns that names these roles, with any changes, ready to paste."""
        named = {name: column.flag if column else "" for name, column in (self.taken() | changed).items()}
        in_turn = ",".join(named.get(name, "") for name in ROLES[:4]).rstrip(",")
        return "--columns " + quote(
            in_turn + "".join(f",{name}={named[name]}" for name in ROLES[4:] if name in named)
        )


class Listing:
    """A list: its header, which may have no rows, and the columns below it."""

    def __init__(self, table: CellTable, header: Header, request: Request) -> None:
        self.table, self.header, self.request = table, header, request
        self.body, self.place = table.below(header.end), table.place(header.start)
        if table.width > _MOST_COLUMNS:
            raise InputError(
                f"{self.place}: expected a demand list or a square matrix, not {table.width:,} columns"
            )
        texts = header.texts or [""] * table.width
        self.columns = [Column(self.body, index, text, request) for index, text in enumerate(texts)]
        headed = Counter(map(header_key, texts))
        for column in self.columns:
            column.has_twin = headed[header_key(column.header)] > 1

    def spare(self, roles: Roles) -> list[Column]:
        """The columns that have no role."""
        return [column for column in self.columns if column not in roles.taken().values()]

    def called(self, name: str) -> Column:
        """The column that a flag names, by its header or its number. A year is a header."""
        headed = [column for column in self.columns if header_key(column.header) == header_key(name)]
        numbered = [column for column in self.columns if column.number == name]
        found = headed if headed and (len(name) > 3 or not numbered) else numbered
        if len(found) != 1:
            listed = ", ".join(column.name for column in self.columns[:20])
            raise InputError(
                f"{self.place}: expected one column {name!r:.60}, but found {len(found)} among {listed:.300}"
            )
        return found[0]

    def doubt(self, message: str) -> None:
        self.request.ledger.doubt(f"{self.place}: {message}")

    def ring(self, roles: Roles) -> list[str] | None:
        """The sites in order, if the rows' ends form one ring, with a row for each link or each direction."""
        body, nodes = self.body, dict[str, tuple[int, str]]()
        ends = body.texts[body.cells[:_LONGEST_RING, [roles.source.index, roles.target.index]]].tolist()
        links = [
            tuple(nodes.setdefault(key(name), (len(nodes), name))[0] for name in row)
            for row in ends
            if all(row)
        ]
        both_ways = len(links) == 2 * len(nodes) > 6  # three sites are all neighbours
        if len(set(links)) < len(links) or not (both_ways or len(links) == len(nodes)):
            return None
        names = [name for _, name in nodes.values()]
        return [names[node] for node in cycle_of(len(nodes), links) or ()] or None


def names_signal(text: str, request: Request) -> bool:
    return service_in(text, request) is not None or unit_of(split_times(text)[1]) is not None
