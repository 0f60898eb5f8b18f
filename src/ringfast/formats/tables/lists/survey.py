"""A first look at all the rows of a list: which are plainly demands, and so which names are nodes."""

from functools import cached_property

import numpy as np

from ringfast._support.arrays import Bools
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import MOST_TITLE_ROWS
from ringfast.formats.traffic.amounts import is_amount
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import is_no_name, key
from ringfast.formats.words.numbers import is_number

from .columns import Roles

FEW_ROWS = 3  # fewer show no pattern


class Survey:
    """``plain`` rows have two names and any amount that the list has. ``odd`` ones need a closer look."""

    def __init__(self, body: CellTable, roles: Roles, headers: list[list[str]], request: Request) -> None:
        self.body, self.roles, self.request = body, roles, request
        self.headers = [list(map(key, texts)) for texts in headers]
        self.ends = body.pairs(roles.source.index, roles.target.index)
        self.amount = roles.amount or roles.service or roles.quantity
        self._repeated = {texts[roles.source.index] for texts in self.headers}
        unnamed = body.where(self.ends, self._is_odd_name)
        named: Bools = ~(unnamed[:, 0] | unnamed[:, 1])
        self.plain = named & self._complete()
        self.stray = self._strays(named)
        self.odd = ~named | self.stray

    def ends_of(self, row: int) -> list[str]:
        return list(self.body.texts[self.ends[row]])

    def is_node(self, text: str) -> bool:
        return self.request.on_ring(text) or key(text) in self._nodes

    def starts_a_node(self, text: str) -> bool:
        return any(node.startswith(key(text)) for node in self._nodes)

    @cached_property
    def last_demand(self) -> int:
        return int(np.flatnonzero(self.plain).max(initial=-1))

    @cached_property
    def _nodes(self) -> set[str]:
        return set(map(key, self.body.distinct(self.ends[self.plain])[0]))

    def _is_odd_name(self, text: str) -> bool:
        if text.isdigit():
            return False
        faulty = is_no_name(text) or type(text) is Formula
        return faulty or text[0] == "#" or is_total(text) or key(text) in self._repeated

    def _complete(self) -> Bools:
        """The rows that have an amount. In a list that has none, those not set off with strange names."""
        body, complete = self.body, np.ones(self.body.height, bool)
        if self.amount:
            codes = body.cells[:, self.amount.index]
            complete = codes > 0
            for edge in (slice(MOST_TITLE_ROWS), slice(-MOST_TITLE_ROWS, None)):  # where notes stand
                complete[edge] = body.where(codes[edge], lambda text: is_amount(text, self.request))
        elif self.request.ring and len(gaps := body.gaps()):
            complete[gaps[-1] :] = body.where(self.ends[gaps[-1] :], self.request.on_ring).any(axis=1)
        return complete

    def _strays(self, named: Bools) -> Bools:
        """The rows with two names that no demand has, and no amount: "Prepared by, Planning"."""
        body, stray = self.body, named & ~self.plain
        if not (stray.any() and self.plain.any()):
            return np.zeros_like(stray)
        stray[stray] = ~body.where(self.ends[stray], self.is_node).any(axis=1)
        # With no ring to go by, it may be a demand if others have no amount either, or it has two numbers.
        exceptional = (stray | self.plain | ~named).all() and np.count_nonzero(self.plain) >= FEW_ROWS
        worded = body.kind != "rows" and not body.where(self.ends[stray], is_number).all()
        if self.request.ring or (exceptional and worded):
            return stray
        block = np.searchsorted(body.gaps(), np.arange(body.height), side="right")
        return np.asarray(stray & ~np.isin(block, block[self.plain]))
