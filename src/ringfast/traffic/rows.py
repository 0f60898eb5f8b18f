"""Rows of traffic between nodes, the terms on which they are sized, and the arcs that they become."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Bools, Bytes, Int32s, Int64s
from ringfast.model.services import Line

from .ledger import Ledger

Labels = NDArray[np.object_]
UNSTATED = -1  # in place of a row's protection, which is then that of the terms
UNITS = {0: "b/s", 3: "kb/s", 6: "Mb/s", 9: "Gb/s", 12: "Tb/s"}  # by their power of ten


@dataclass(frozen=True)
class Terms:
    """The keywords of ``read`` that turn amounts into arcs, and the ledger that accounts for it."""

    rate: Decimal | None = None
    routing: str | None = None
    line: Line | None = None
    rows: str | None = None
    protection: int | None = None
    growth: Decimal = Decimal(1)
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def routed(self) -> str:
        """The routing of traffic that states none of its own."""
        return self.routing or ("free" if self.line else "clockwise")

    @property
    def duplex(self) -> bool:
        return self.routed != "clockwise"


class Amounts(NamedTuple):
    """Distinct amounts, each ``digits / 10 ** places`` or blank, and which of them each row has."""

    digits: NDArray[Any]  # 64-bit, or Python's integers where those are too narrow
    places: Int64s  # negative for a multiple of ten
    blank: Bools
    of_row: Int32s
    unit: int | None = None  # the power of ten of their common unit, where the cells have units
    times: Int64s | None = None  # the 2 of "2 x OC-48"
    services: Mapping[int, str] = MappingProxyType({})  # of those that name one
    slots: Mapping[int, int] = MappingProxyType({})  # of those that the line sizes; their digits are 0


@dataclass(frozen=True)
class Traffic:
    pairs: Int32s  # each row's source and target
    amounts: Amounts
    place: Callable[[int], str]  # where a row's amount stands
    ids: Labels | None = None
    needs_rate: bool = False
    listed: bool = False  # the rows are those of a list, and so may be circuits
    unit: int | None = None  # the power of ten of a unit that is stated apart from the amounts
    quantity: Int64s | None = None  # how many times each row counts
    protection: NDArray[np.int8] | None = None  # each row's code, or UNSTATED
    # What each circuit takes over from its row, by the keyword of Instance.
    details: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    def copies(self) -> Int64s | None:
        """How many circuits each row stands for, if that is stated anywhere."""
        times = None if self.amounts.times is None else self.amounts.times[self.amounts.of_row]
        if times is None or self.quantity is None:
            return self.quantity if times is None else times
        return times * self.quantity


class Arcs(NamedTuple):
    """Lightpaths or circuits on a ring. What all of them leave at its default is None."""

    pairs: Int32s
    ids: Labels | None = None
    protection: Bytes | None = None
    sizes: NDArray[Any] | None = None
    details: Mapping[str, NDArray[Any]] = MappingProxyType({})
    symmetric: bool = False
    fill: float | None = None

    def picked(self, rows: Int64s) -> "Arcs":
        def pick(column: NDArray[Any] | None) -> Any:
            return None if column is None else column[rows]

        details = {name: column[rows] for name, column in self.details.items()}
        return Arcs(self.pairs[rows], pick(self.ids), pick(self.protection), pick(self.sizes), details)
