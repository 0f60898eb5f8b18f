"""Which rows of a list are demands, and what each of the others is: a heading, a note or a total."""

import re
from bisect import bisect_left
from functools import cached_property

import numpy as np

from ringfast._support.arrays import Bools, Floats
from ringfast.formats.amounts import adds_up, is_amount, values_of
from ringfast.formats.cells.header import MOST_TITLE_ROWS, YEAR
from ringfast.formats.cells.table import Formula
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import is_no_name, key
from ringfast.formats.words.numbers import NO_RESULT, is_number
from ringfast.formats.words.pickers import heads_choice
from ringfast.traffic.ledger import listing as listed

from .columns import Listing, Roles
from .margins import is_comment

HEADER, HEADING, COMMENT, TOTAL = "repeated headers", "section headings", "comments", "totals"
NOTE, EMPTY = "text below the table", "rows with no ends or amount"
_FEW_ROWS = 3  # fewer show no pattern
_LONGEST_SUMMED = 100_000  # rows; a longer list was made by a program, which names its totals
_NO_END = {"", "-", "All", "all"}
_RING_HINT = "delete it, or give the sites with --ring"


class Rows:
    """``plain`` rows have two names and any amount that the list has. Only the ``odd`` ones are looked at."""

    def __init__(self, listing: Listing, roles: Roles) -> None:
        body, request = listing.body, listing.request
        self.body, self.roles, self.request = body, roles, request
        header, self.amount = listing.header, roles.amount or roles.service or roles.quantity
        self.headers = [list(map(key, listing.table.row(row))) for row in range(header.start, header.end)]
        self.ends = np.ascontiguousarray(body.cells[:, [roles.source.index, roles.target.index]])
        self.gaps = body.gaps()
        unnamed = body.where(self.ends, self._is_odd_name)
        named = ~(unnamed[:, 0] | unnamed[:, 1])
        self.plain = named & self._complete()
        self.last = int(np.flatnonzero(self.plain).max(initial=-1))
        self.stray = self._strays(named)
        self.odd = ~named | self.stray
        self.kinds: dict[int, str] = {}  # of the rows that are no demands
        self._totals, self._breaks = [-1], [-1, *np.flatnonzero(self.odd).tolist(), body.height]
        for row in self._breaks[1:-1]:
            if kind := self._kind(row):
                self.kinds[row] = kind
                self._totals += [row] * (kind == TOTAL)
        self.demands = np.ones(body.height, bool)
        self.demands[list(self.kinds)] = False
        for kind in dict.fromkeys(self.kinds.values()):
            request.ledger.leave_out(
                kind, listed([body.place(row) for row in self.kinds if self.kinds[row] == kind])
            )

    def check(self, kept: Bools) -> None:
        """Once it is known which demands count: each needs two ends, and must not be a total or a note."""
        for row in np.flatnonzero(self.odd & kept).tolist():
            for end, text in zip(("source", "target"), self._ends_of(row), strict=True):
                if is_no_name(text) or type(text) is Formula:
                    found = f"not {text!r:.60}" if text else "but the cell is empty"
                    found += f", {NO_RESULT}" * text.startswith("=")
                    raise self.body.fault(
                        row, self.roles.taken()[end].index, f"expected the {end} node, {found}"
                    )
        sums = [self._sums(rows) for rows in (self.demands, kept)] if len(self._totals) > 1 else []
        for row in self._totals[1:] if sums and len(self._values) == 1 else ():
            values = self._values[0]
            if values[row] and not any(self._adds_up(row, each, rounded=True) for each in sums):
                found = f"the total, {values[row]:.15g}, is not the sum of the demands, {sums[0][0][-1]:.15g}"
                self._doubt(row, f"{found}; rows may be missing, so correct them or the total")
        if not self.request.ring:  # which would tell sites from other words
            self._doubt_sums()
            self._doubt_island()

    def _ends_of(self, row: int) -> list[str]:
        return list(self.body.texts[self.ends[row]])

    def _doubt(self, row: int, message: str) -> None:
        self.request.ledger.doubt(f"{self.body.place(row)}: {message}")

    @cached_property
    def _nodes(self) -> set[str]:
        return set(map(key, self.body.distinct(self.ends[self.plain])[0]))

    def _is_node(self, text: str) -> bool:
        return self.request.on_ring(text) or key(text) in self._nodes

    def _is_odd_name(self, text: str) -> bool:
        if text.isdigit():
            return False
        repeated = any(key(text) == texts[self.roles.source.index] for texts in self.headers)
        return is_no_name(text) or type(text) is Formula or text[0] == "#" or is_total(text) or repeated

    def _complete(self) -> Bools:
        """The rows that have an amount. In a list that has none, those not set off with strange names."""
        body, complete = self.body, np.ones(self.body.height, bool)
        if self.amount:
            complete = (codes := body.cells[:, self.amount.index]) > 0
            for edge in (slice(MOST_TITLE_ROWS), slice(-MOST_TITLE_ROWS, None)):  # where notes stand
                complete[edge] = body.where(codes[edge], lambda text: is_amount(text, self.request))
        elif self.request.ring and self.gaps:
            below = slice(self.gaps[-1], None)
            complete[below] = body.where(self.ends[below], self.request.on_ring).any(axis=1)
        return complete

    def _strays(self, named: Bools) -> Bools:
        """The last rows with two names that no demand has, and no amount: "Prepared by, Planning"."""
        stray = named & ~self.plain & (self.last >= 0)
        stray[: self.last] = False
        stray[stray] = ~self.body.where(self.ends[stray], self._is_node).any(axis=1)
        for row in np.flatnonzero(stray).tolist():
            apart = self.request.ring or self._is_set_off(row) or ":" in self.body.filled(row)[0]
            stray[row] = bool(apart) and not all(map(is_number, self._ends_of(row)))
        return stray

    def _is_set_off(self, row: int) -> bool:
        return any(self.last < gap <= row for gap in self.gaps[-MOST_TITLE_ROWS:])

    def _kind(self, row: int) -> str | None:
        """What an odd row is. With None it is a demand, whole or not."""
        body, ends, (first, *others) = self.body, self._ends_of(row), self.body.filled(row)
        if list(map(key, body.row(row))) in self.headers:
            return HEADER
        if is_comment(first, self.request) and not (self.roles.id and self.roles.id.index == 0 and all(ends)):
            if all(ends) and not (self.request.ring or first.startswith("# ") or self._is_node(first[1:])):
                hint = "put a blank after #, or give --ring"
                self._doubt(row, f"{first!r:.60} may be a site or start a comment; {hint}")
            return HEADING if not others and len(first.split()) <= 3 and heads_choice(first) else COMMENT
        if self._is_total(row, ends):
            return TOTAL
        if self.stray[row] or all(ends):
            return NOTE if self.stray[row] else None
        label, amount = ends[0] or ends[1], body.text(row, self.amount.index) if self.amount else ""
        has_amount = is_amount(amount, self.request) and bool(amount.strip("0.,"))
        if self._is_node(label):  # a heading, if the rows from that node follow
            follow = row < self.last and self.plain[row + 1] and self._ends_of(row + 1)[0] == label
            return HEADING if follow and not others else None
        if (not others and self._is_garbled(first)) or (label and is_no_name(label)):
            return None
        if row < self.last:
            lone = not others and body.kind != "rows" and body.cells[row, : self.roles.source.index + 1].any()
            return None if has_amount else HEADING if lone else None if label else EMPTY
        if not (has_amount or label):
            return EMPTY if any(map(is_number, body.filled(row))) else NOTE
        apart = self._is_set_off(row) or self.kinds.get(row - 1)
        cut_short = (
            has_amount or body.kind == "rows" or any(node.startswith(key(label)) for node in self._nodes)
        )
        return NOTE if not is_number(first) and (apart or not cut_short) else None

    def _is_garbled(self, text: str) -> bool:
        """Whether a lone text may be a demand that has lost its separators, or has others."""
        if is_number(text):
            return not YEAR.fullmatch(text)
        parts = re.split(r"\s*[,;|\t]\s*" if re.search("[,;|\t]", text) else r"\s+", text)
        return sum(map(self._is_node, parts)) > 1 and (len(parts) == 2 or is_number(parts[-1]))

    @cached_property
    def _values(self) -> list[Floats]:
        return [
            values_of(self.body, self.body.cells[:, each.index], self.request) for each in self.roles.summed
        ]

    def _sums(self, rows: Bools) -> list[Floats]:
        """For each column of amounts, the sum of those rows above each row."""
        return [np.r_[0, (values * rows).cumsum()] for values in self._values]

    @cached_property
    def _plain_sums(self) -> list[Floats]:
        return self._sums(~self.odd)

    def _adds_up(self, row: int, sums: list[Floats], *, fewest: int = 1, rounded: bool = False) -> bool:
        """Whether the row holds the sum of all rows, those since the last total, or a run next to it."""
        at, earlier = bisect_left(self._breaks, row), self._totals[bisect_left(self._totals, row) - 1]
        near = [(earlier + 1, row), (self._breaks[at - 1] + 1, row), (row + 1, self._breaks[at + 1])]
        spans = [(0, -1), *((start, end) for start, end in near if end - start >= fewest)]
        return any(
            adds_up(values[row], running[end] - running[start], rounded=rounded)
            for values, running in zip(self._values, sums, strict=True)
            for start, end in spans
        )

    def _is_total(self, row: int, ends: list[str]) -> bool:
        """By its label, or by its sum. One that equals only the row above may have lost its ends."""
        texts, label = self.body.row(row), ends[0] or ends[1]
        labels = {text for text in texts if is_total(text) and not self.request.on_ring(text)}
        shifted = self.amount and not texts[self.amount.index] and ends[0] in labels and is_number(ends[1])
        if labels and (_NO_END & set(ends) or labels >= set(ends) or shifted):
            return True
        if all(ends):
            return bool(labels & set(ends)) and self._adds_up(row, self._plain_sums)
        if any(text.upper().startswith(("=SUM(", "=SUBTOTAL(")) for text in texts):
            return not self._is_node(label)
        above = self._ends_of(row - 1)
        if self._is_node(label) and label not in above:  # it could be only that node's subtotal
            return False
        fewest = 1 if label and (len(self._totals) > 1 or label.startswith(f"{above[0]} ")) else 2
        return any(map(is_number, texts)) and self._adds_up(row, self._plain_sums, fewest=fewest)

    def _doubt_sums(self) -> None:
        """A name whose rows each hold the sum of those above is a total in some language, or else a site."""
        if not _FEW_ROWS < self.body.height <= _LONGEST_SUMMED or not self._values:
            return
        values = self._values[0] * self.demands
        above = np.r_[values[1:].sum(), values.cumsum()[:-1]]
        for row in np.flatnonzero((values > 0) & np.isclose(values, above, rtol=1e-9, atol=0))[:5].tolist():
            for code, name in zip(self.ends[row], self._ends_of(row), strict=True):
                own = (self.ends == code).any(axis=1)
                rows, rest = np.flatnonzero(own), values * ~own
                runs = np.diff(rest.cumsum()[rows], prepend=0)
                each = np.isclose(values[rows], runs) | np.isclose(values[rows], rest.sum())
                covers = adds_up(values[rows].sum(), rest.sum()) or adds_up(values[rows[-1]], rest.sum())
                many = np.count_nonzero(rest) >= max(_FEW_ROWS, len(rows) + 1)
                if rows[0] == row and each.all() and covers and many and not is_number(name):
                    self._doubt(
                        row, f"{name!r:.60} has the sum of the other rows; if it is a total, {_RING_HINT}"
                    )
                    return

    def _doubt_island(self) -> None:
        """A few last rows, after an empty line, whose names no row above them has."""
        body, start = self.body, self.gaps[-1] if self.gaps else 0
        for row in range(start, body.height) if body.height - start <= _FEW_ROWS <= start else ():
            names, above = self._ends_of(row), set(map(key, body.distinct(self.ends[:start])[0]))
            if not (self.odd[row] or above.intersection(map(key, names)) or all(map(is_number, names))):
                self._doubt(
                    row, f"{names!r:.100} stand apart from the other rows; if that is a note, {_RING_HINT}"
                )
