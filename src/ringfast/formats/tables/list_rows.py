"""Which rows of a list are demands, and what each of the others is."""

import re
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Floats
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import is_amount
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import is_no_name, key
from ringfast.formats.words.numbers import NO_RESULT, is_number

from .header import is_year
from .margins import MOST_TITLE_ROWS, is_comment
from .roles import Roles
from .sums import adds_up, values_of

_LONGEST_SUMMED = 100_000  # rows; a longer list was made by a program, and its totals are not looked for
_FEWEST_SUMMED = 3  # rows; fewer add up to a later one too often by chance
_BLANK_ENDS = {"", "-", "All", "all"}


class Kind(NamedTuple):
    """What a row is, as the summary names it, and the warning's advice if it might have been traffic."""

    what: str
    hint: str = ""


HEADER, HEADING = Kind("repeated headers"), Kind("section headings")
COMMENT, TOTAL, NOTE, EMPTY = map(
    Kind, ("comments", "totals", "text below the table", "rows with no ends or amount")
)
COMMENTED_OUT = Kind("demands that start with #", "if that is a site's name, list it in --ring")
STRAY = Kind("text that is no demand", "if it is one, give it two sites of --ring and an amount")
NAMED_SUM = Kind(
    "rows that equal the sum of the others, as totals", "if they are demands, list their sites in --ring"
)


class Sections(NamedTuple):
    """The parts into which headings or repeats of the header divide the demands."""

    starts: list[int]  # the line at which each but the first starts
    titles: list[str]


def demand_rows(
    body: CellTable, roles: Roles, headers: list[list[str]], title: str, request: Request
) -> tuple[CellTable, Sections]:
    """The rows that are demands. Any other is accounted for, or is an error."""
    rows = _Rows(body, roles, headers, request)
    kinds = {row: kind for row in np.flatnonzero(rows.odd).tolist() if (kind := rows.kind(row))}
    kinds |= rows.named_sums(kinds)
    rows.doubt_island()
    places, sections = defaultdict(list), Sections([], [title])
    for row, kind in sorted(kinds.items()):
        places[kind].append(body.place(row))
        if kind == HEADING or (kind == HEADER and row - 1 not in kinds):
            sections.starts.append(int(body.lines[row]))
            sections.titles.append(body.filled(row)[0] if kind == HEADING else "")
    for kind, found in places.items():
        request.ledger.leave_out(kind.what, found, hint=kind.hint)
    if not kinds:
        return body, sections
    demands = np.ones(body.height, bool)
    demands[list(kinds)] = False
    return body.rows(demands), sections


class _Rows:
    def __init__(self, body: CellTable, roles: Roles, headers: list[list[str]], request: Request) -> None:
        self._body, self._roles, self._request = body, roles, request
        self._headers = [list(map(key, texts)) for texts in headers]
        self._ends = body.pairs(roles.source.index, roles.target.index)
        self._amount = roles.amount or roles.service or roles.quantity
        self._summed = [column.index for column in (roles.amount, roles.quantity, *roles.tallies) if column]
        self._last_total = -1
        repeated = {texts[roles.source.index] for texts in self._headers}

        def is_odd(text: str) -> bool:
            return not text.isdigit() and (
                is_no_name(text)
                or type(text) is Formula
                or text[0] == "#"
                or is_total(text)
                or key(text) in repeated
            )

        odd = body.where(self._ends, is_odd)
        self._unnamed: Bools = odd[:, 0] | odd[:, 1]
        self._stray = self._find_strays()
        self.odd = self._unnamed | self._stray

    def kind(self, row: int) -> Kind | None:
        """What an odd row is, or None if it is a demand after all."""
        body, roles = self._body, self._roles
        texts, first = body.row(row), body.filled(row)[0]
        ends = [texts[roles.source.index], texts[roles.target.index]]
        if list(map(key, texts)) in self._headers:
            return HEADER
        if is_comment(first, self._request) and not (roles.id and roles.id.index == 0 and all(ends)):
            return COMMENTED_OUT if all(ends) and not first.startswith("# ") else COMMENT
        if self._is_labelled_total(row, texts, ends) or (not all(ends) and self._is_sum(row, ends)):
            self._last_total = row
            return TOTAL
        if self._stray[row]:
            return self._note(row)
        if not all(ends) and (kind := self._without_ends(row, ends)):
            return kind
        for column, what in ((roles.source.index, "source"), (roles.target.index, "target")):
            if type(texts[column]) is Formula:
                raise body.fault(
                    row, column, f"expected the {what} node, not {texts[column]!r:.60}, {NO_RESULT}"
                )
            if is_no_name(texts[column]):
                found = f"not {texts[column]!r:.60}" if texts[column] else "but the cell is empty"
                raise body.fault(row, column, f"expected the {what} node, {found}")
        return None

    def named_sums(self, known: dict[int, Kind]) -> dict[int, Kind]:
        """The totals that have both their ends filled in, with a name that only totals have."""
        if not self._summed or not 2 < self._body.height <= _LONGEST_SUMMED:
            return {}
        demands = np.ones(self._body.height, bool)
        demands[list(known)] = False
        values = values_of(self._body, self._body.cells[:, self._summed[0]], self._request) * demands
        above = values.cumsum() - values
        above[0] = values[1:].sum()
        for row in np.flatnonzero((values > 0) & np.isclose(values, above, rtol=1e-9, atol=0))[:5].tolist():
            for code in self._ends[row].tolist():
                (rows,) = ((self._ends == code).any(axis=1) & demands).nonzero()
                if rows[0] == row and (
                    kind := self._kind_of_sums(self._body.texts[code], rows.tolist(), values)
                ):
                    return dict.fromkeys(rows.tolist(), kind)
        return {}

    def _kind_of_sums(self, name: str, rows: list[int], values: Floats) -> Kind | None:
        rest = values.copy()
        rest[rows] = 0
        runs = [rest[start:end] for start, end in zip([0, *rows], rows, strict=False)]
        if is_number(name) or self._request.on_ring(name):
            return None
        if not all(
            adds_up(values[row], run.sum()) or adds_up(values[row], rest.sum())
            for row, run in zip(rows, runs, strict=True)
        ):
            return None
        if is_total(name) and max(map(np.count_nonzero, [*runs, rest[: len(rest) * (rows[0] == 0)]])) > 1:
            return TOTAL
        if not adds_up(values[rows].sum(), rest.sum()) and not adds_up(values[rows[-1]], rest.sum()):
            return None
        if np.count_nonzero(rest) < max(_FEWEST_SUMMED, len(rows) + 1):
            return None
        if self._request.ring or not np.isin(self._ends[rows], self._ends[rest > 0]).any():
            return NAMED_SUM
        self._request.ledger.doubt(
            f"{self._body.place(rows[0])}: {name!r:.60} was read as a site, "
            "but its traffic is the sum of the "
            "other rows; if it is a total, delete it, or give the sites with --ring"
        )
        return None

    def _find_strays(self) -> Bools:
        """The rows with two names that no demand has, and no amount: "Prepared by, Planning"."""
        body, request = self._body, self._request
        self._stated = ~self._unnamed
        if self._amount:
            codes = body.cells[:, self._amount.index]
            self._stated &= codes > 0
            for edge in (slice(MOST_TITLE_ROWS), slice(-MOST_TITLE_ROWS, None)):
                self._stated[edge] &= body.where(codes[edge], lambda text: is_amount(text, request))
        elif request.ring and len(gaps := body.gaps()):
            self._stated[gaps[-1] :] &= body.where(self._ends[gaps[-1] :], request.on_ring).any(axis=1)
        stray = ~self._unnamed & ~self._stated
        if not (stray.any() and self._stated.any()):
            return np.zeros_like(stray)
        stray[stray] = ~body.where(self._ends[stray], self._is_node).any(axis=1)
        if request.ring:
            return stray
        # With no ring to go by, it is a demand with no amount if the list has others, or numbers its nodes.
        lone = np.count_nonzero(stray | self._stated | self._unnamed) == body.height and body.kind != "rows"
        if (
            lone
            and np.count_nonzero(self._stated) >= _FEWEST_SUMMED
            and not body.where(self._ends[stray], is_number).all()
        ):
            return stray
        block = np.searchsorted(body.gaps(), np.arange(body.height), side="right")
        return np.asarray(stray & ~np.isin(block, block[self._stated]))

    def doubt_island(self) -> None:
        """Warn of a few last rows, after an empty line, whose names no row above them has."""
        body, gaps = self._body, self._body.gaps()
        if self._request.ring or not len(gaps) or not body.height - gaps[-1] <= _FEWEST_SUMMED <= gaps[-1]:
            return
        above = set(map(key, body.distinct(self._ends[: gaps[-1]])[0]))
        for row in range(gaps[-1], body.height):
            names = body.texts[self._ends[row]].tolist()
            if (
                not self.odd[row]
                and not above.intersection(map(key, names))
                and not all(map(is_number, names))
            ):
                self._request.ledger.doubt(
                    f"{body.place(row)}: {names[0]!r:.60} and {names[1]!r:.60} stand "
                    "apart from the other rows, "
                    "but were read as sites; if that is a note, delete it, or give the sites with --ring"
                )
                return

    @cached_property
    def _nodes(self) -> set[str]:
        return set(map(key, self._body.distinct(self._ends[self._stated])[0]))

    @cached_property
    def _last_demand(self) -> int:
        return int(np.flatnonzero(self._stated).max(initial=-1))

    @cached_property
    def _running(self) -> list[tuple[Floats, Floats]]:
        """For each column that may be summed, its values, and the sum of the demands above each row."""
        columns = (
            values_of(self._body, self._body.cells[:, column], self._request) for column in self._summed
        )
        return [(values, np.r_[0, (values * ~self.odd).cumsum()]) for values in columns]

    def _is_node(self, text: str) -> bool:
        return self._request.on_ring(text) or key(text) in self._nodes

    def _run_above(self, row: int) -> int:
        """The first of the demands that stand together above the row."""
        start = row
        while start > self._last_total + 1 and not self.odd[start - 1]:
            start -= 1
        return start

    def _adds_up(self, row: int, *, rounded: bool = False) -> bool:
        """Whether the row holds the sum of all demands, or of those next to it."""
        following = row + 1 + int(np.argmax(np.r_[self.odd[row + 1 : row + _LONGEST_SUMMED], True]))
        spans = ((0, -1), (self._last_total + 1, row), (self._run_above(row), row), (row, following))
        return any(
            adds_up(values[row], sums[end] - sums[start], rounded=rounded)
            for values, sums in self._running
            for start, end in spans
        )

    def _is_labelled_total(self, row: int, texts: list[str], ends: list[str]) -> bool:
        labels = {text for text in texts if is_total(text) and not self._request.on_ring(text)}
        shifted = self._amount and not texts[self._amount.index] and is_number(ends[1])  # "Total 12"
        if not (
            labels and (_BLANK_ENDS & set(ends) or labels >= set(ends) or (shifted and ends[0] in labels))
        ):
            return False
        if len(self._summed) == 1 and self._running[0][0][row] and not self._adds_up(row, rounded=True):
            self._request.ledger.doubt(
                f"{self._body.place(row)}: the total, {texts[self._summed[0]]:.60}, "
                "is not the sum of the demands, "
                f"{self._running[0][1][-1]:.15g}; rows may be missing, so check them, or correct the total"
            )
        return True

    def _is_sum(self, row: int, ends: list[str]) -> bool:
        """A row with a node's name is a total only of that node's rows; else it has lost an end."""
        label = ends[0] or ends[1]
        if any(
            self._body.text(row, column).upper().startswith(("=SUM(", "=SUBTOTAL("))
            for column in self._summed
        ):
            return not self._is_node(label)
        if self._is_node(label):
            run = self._ends[self._run_above(row) : row, int(not ends[0])]
            its_own = len(run) and (run == self._ends[row, int(not ends[0])]).all()
            if not (its_own and (len(run) > 1 or self._last_total >= 0)):
                return False
        return self._adds_up(row)

    def _without_ends(self, row: int, ends: list[str]) -> Kind | None:
        body, label = self._body, ends[0] or ends[1]
        amount = body.text(row, self._amount.index) if self._amount else ""
        has_amount = is_amount(amount, self._request) and bool(amount.strip("0.,"))
        if self._is_node(label):  # a heading, if the rows from that node follow
            follows = row < self._last_demand and body.text(row + 1, self._roles.source.index) == label
            return HEADING if follows and len(body.filled(row)) == 1 and self._stated[row + 1] else None
        if not has_amount and row < self._last_demand:
            return self._between_demands(row, label)
        if not (has_amount or label):
            return EMPTY if any(map(is_number, body.filled(row))) else self._note(row)
        gaps = body.gaps()
        set_off = (
            ((gaps > self._last_demand) & (gaps <= row)).any() or self.odd[row - 1] or self._request.ring
        )
        worded = any(not is_number(text) for text in body.filled(row)) and not (label and is_no_name(label))
        sentence = not has_amount and (":" in label or label[0] == "*" or len(label.split()) > 2)
        cut_short = has_amount or any(node.startswith(key(label)) for node in self._nodes)
        is_note = set_off or sentence or not (cut_short or body.kind == "rows")
        return self._note(row) if row > self._last_demand and worded and is_note else None

    def _between_demands(self, row: int, label: str) -> Kind | None:
        body = self._body
        (first, *others) = np.flatnonzero(body.cells[row]).tolist()
        if others or first > self._roles.source.index or body.kind == "rows":
            return None if label else EMPTY
        return STRAY if self._is_garbled(body.text(row, first)) and (label or first) else HEADING

    def _is_garbled(self, text: str) -> bool:
        """Whether a lone text may be a demand that has lost its separators, or has others."""
        parts = re.split(r"\s*[,;|\t]\s*", text) if re.search("[,;|\t]", text) else text.split()
        nodes = sum(map(self._is_node, parts))
        return (
            nodes > 1 or bool(nodes and any(map(is_number, parts))) or (is_number(text) and not is_year(text))
        )

    def _note(self, row: int) -> Kind:
        """Unless it is marked as a note, a row could be what is left of a demand that was cut short."""
        first, *others = self._body.filled(row)
        below = self._body.filled(row + 1)[0] if row + 1 < self._body.height else ""
        marked = re.search("^[*#]|:", first) or (not others and re.search("[:*#.]", first + below))
        return (
            NOTE
            if marked
            and not self._is_garbled(first)
            and row > self._last_demand
            and not any(map(is_number, others))
            else STRAY
        )
