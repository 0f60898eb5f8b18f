"""The columns of a list: what each holds, judged by its cells, and the roles that they can have."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import is_amount, service_in, service_within
from ringfast.formats.traffic.ring_order import cycle_of
from ringfast.formats.words.headers import role
from ringfast.formats.words.names import is_run, key, node_number
from ringfast.formats.words.numbers import is_number, split_times, unit_of
from ringfast.formats.words.protection import protection_named

from .header import is_year

COLUMNS_HINT = "name the columns with --columns source,target[,amount[,id]], by header or by number"
_MOST_COLUMNS = 500  # past these, a table is no list
SAMPLE_ROWS = 200
_MOST_COUNTED = 100
_LONGEST_RING = 10_000  # of spans


class Column:
    """One column of a list, with the first of its cells that are not empty."""

    def __init__(self, body: CellTable, index: int, header: str, request: Request) -> None:
        self.index, self.header, self.role = index, header, role(header)
        self._body, self._request = body, request

    @property
    def name(self) -> str:
        return f"{self.header!r:.60}" if self.header else f"column {self._body.column_name(self.index)}"

    @cached_property
    def sample(self) -> list[str]:
        codes = self._body.cells[:, self.index]
        if np.count_nonzero(codes[: 2 * SAMPLE_ROWS]) >= SAMPLE_ROWS:
            codes = codes[: 2 * SAMPLE_ROWS]
        return [text for text in self._body.texts[codes[codes > 0][:SAMPLE_ROWS]] if text != self.header]

    @cached_property
    def has_amounts(self) -> bool:
        return any(is_amount(text, self._request) or type(text) is Formula for text in self.sample)

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(is_number(text) or type(text) is Formula for text in self.sample) > len(self.sample)

    @cached_property
    def services(self) -> float:
        """The share of its cells that name a service, or a rate with its unit."""
        named = {text: names_signal(text, self._request) for text in set(self.sample)}
        return sum(map(named.__getitem__, self.sample)) / max(1, len(self.sample))

    @property
    def is_services(self) -> bool:
        return 2 * self.services > 1

    @cached_property
    def service(self) -> str | None:
        """The service that its header names."""
        return service_within(self.header, self._request)

    @cached_property
    def is_protection(self) -> bool:
        """Whether nearly all its cells name a protection, and one of them is beyond doubt."""
        named = {text: protection_named(text) for text in set(self.sample)}
        codes = list(map(named.__getitem__, self.sample))
        return any(code and code > 0 for code in codes) and 5 * codes.count(None) <= len(codes)

    @cached_property
    def is_serial(self) -> bool:
        """Whether it numbers the rows."""
        return is_run(list(map(node_number, self.sample)))

    @cached_property
    def is_counts(self) -> bool:
        """Whether it has small whole numbers, of which some repeat, as quantities would."""
        numbers = list(map(node_number, self.sample))
        small = all(number is not None and 0 < number <= _MOST_COUNTED for number in numbers)
        return small and 1 < len(set(numbers)) < len(numbers)

    @property
    def is_years(self) -> bool:
        return bool(self.sample) and all(map(is_year, self.sample))

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key, self.sample))

    @cached_property
    def is_on_ring(self) -> bool:
        return 2 * sum(map(self._request.on_ring, self.sample)) > len(self.sample)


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
    tallies: tuple[Column, ...] = field(default=(), init=False)  # of the services that head them

    @property
    def sized(self) -> bool:
        """Whether the rows say more than their ends."""
        return bool(self.amount or self.service or self.quantity or self.tallies)

    def taken(self) -> dict[str, Column]:
        single = {name: column for name, column in vars(self).items() if isinstance(column, Column)}
        return single | {f"quantity of {column.service}": column for column in self.tallies}

    def spare(self, columns: list[Column]) -> list[Column]:
        taken = self.taken().values()
        return [column for column in columns if column not in taken]


class Listing:
    """A list's columns and rows, with the place of its header for errors to name."""

    def __init__(self, body: CellTable, header: list[str], place: str, request: Request) -> None:
        if body.width > _MOST_COLUMNS:
            raise InputError(
                f"{place}: expected a demand list or a square matrix, not {body.width:,} columns"
            )
        self.body, self.place, self.request = body, place, request
        self.columns = [
            Column(body, index, text, request) for index, text in enumerate(header or [""] * body.width)
        ]

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}; {COLUMNS_HINT}")

    def only(self, columns: list[Column], what: str) -> Column | None:
        if len(columns) > 1:
            raise self.fault(
                f"the {what} could be any of {' and '.join(column.name for column in columns[:5])}"
            )
        return next(iter(columns), None)


def names_signal(text: str, request: Request) -> bool:
    return service_in(text, request) is not None or unit_of(split_times(text)[1]) is not None


def ring_of(body: CellTable, source: int, target: int) -> list[str] | None:
    """The sites in order, if the rows' ends form one ring, with a row for each link or each direction."""
    if body.height > _LONGEST_RING:
        return None
    names: dict[str, tuple[int, str]] = {}
    ends = [row for row in body.texts[body.cells[:, [source, target]]].tolist() if all(row)]
    links = [tuple(names.setdefault(key(name), (len(names), name))[0] for name in row) for row in ends]
    once_each = len(set(links)) == len(links) and len(links) in (
        len(names),
        2 * len(names) * (len(names) > 3),
    )
    cycle = cycle_of(len(names), [(one, other) for one, other in links]) if once_each else None
    spelled = [name for _, name in names.values()]
    return [spelled[node] for node in cycle] if cycle else None
