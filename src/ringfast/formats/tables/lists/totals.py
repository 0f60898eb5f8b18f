"""The totals and subtotals of a list, by their labels and by their sums."""

from functools import cached_property

import numpy as np

from ringfast._support.arrays import Bools, Floats
from ringfast.formats.tables.sums import adds_up, values_of
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.numbers import is_number

from .survey import FEW_ROWS, Survey

_LONGEST_SUMMED = 100_000  # rows; a longer list was made by a program, and its totals are not looked for
_NAMES_TRIED = 5
_BLANK_ENDS = {"", "-", "All", "all"}


class Totals:
    """Is asked about the odd rows from the top down, as a subtotal covers the rows since the last one."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._body, roles = survey, survey.body, survey.roles
        self._summed = [column.index for column in (roles.amount, roles.quantity, *roles.tallies) if column]
        self._last = -1

    def take(self, row: int) -> bool:
        """Whether this odd row is a total."""
        ends = self._survey.ends_of(row)
        found = self._is_labelled(row, ends) or (not all(ends) and self._is_sum(row, ends))
        self._last = row if found else self._last
        return found

    def under_names(self, demands: Bools) -> tuple[list[int], bool]:
        """The totals that have both ends filled in, under a name that only they have. And if that is sure."""
        if not self._summed or not 2 < self._body.height <= _LONGEST_SUMMED:
            return [], True
        values, ends = self._running[0][0] * demands, self._survey.ends
        above = values.cumsum() - values
        above[0] = values[1:].sum()
        for row in np.flatnonzero((values > 0) & np.isclose(values, above, rtol=1e-9, atol=0))[:_NAMES_TRIED]:
            for code in ends[row].tolist():
                name, rows = self._body.texts[code], np.flatnonzero((ends == code).any(axis=1) & demands)
                if rows[0] == row and self._are_sums(name, rows.tolist(), values):
                    return rows.tolist(), is_total(name)
        return [], True

    def _are_sums(self, name: str, rows: list[int], values: Floats) -> bool:
        request, ends, rest = self._survey.request, self._survey.ends, values.copy()
        rest[rows] = 0
        runs = [rest[start:end] if end else rest for start, end in zip([0, *rows], rows, strict=False)]
        sums = (
            adds_up(values[row], run.sum()) or adds_up(values[row], rest.sum())
            for row, run in zip(rows, runs, strict=True)
        )
        if is_number(name) or request.on_ring(name) or not all(sums):
            return False
        if is_total(name):
            return any(np.count_nonzero(run) > 1 for run in runs)
        cover_all = adds_up(values[rows].sum(), rest.sum()) or adds_up(values[rows[-1]], rest.sum())
        if not cover_all or np.count_nonzero(rest) < max(FEW_ROWS, len(rows) + 1):
            return False
        if request.ring or not np.isin(ends[rows], ends[rest > 0]).any():
            return True
        request.ledger.doubt(
            f"{self._body.place(rows[0])}: {name!r:.60} was read as a site, but its traffic is the sum of "
            "the other rows; if it is a total, delete it, or give the sites with --ring"
        )
        return False

    @cached_property
    def _running(self) -> list[tuple[Floats, Floats]]:
        """For each column that may be summed, its values, and the sum of the demands above each row."""
        body, survey = self._body, self._survey
        columns = [values_of(body, body.cells[:, column], survey.request) for column in self._summed]
        return [(values, np.r_[0, (values * ~survey.odd).cumsum()]) for values in columns]

    def _run_above(self, row: int) -> int:
        """The first of the demands that stand together above the row."""
        odd = np.flatnonzero(self._survey.odd[self._last + 1 : row])
        return self._last + 1 + int(odd.max(initial=-1)) + 1

    def _adds_up(self, row: int, *, fewest: int = 1, rounded: bool = False) -> bool:
        """Whether the row holds the sum of all demands, or of at least so many next to it."""
        below = row + 1 + int(np.argmax(np.r_[self._survey.odd[row + 1 : row + _LONGEST_SUMMED], True]))
        near = ((self._last + 1, row), (self._run_above(row), row), (row + 1, below))
        spans = [(0, -1), *((start, end) for start, end in near if end - start >= fewest)]
        return any(
            adds_up(values[row], sums[end] - sums[start], rounded=rounded)
            for values, sums in self._running
            for start, end in spans
        )

    def _is_labelled(self, row: int, ends: list[str]) -> bool:
        texts, request, amount = self._body.row(row), self._survey.request, self._survey.amount
        labels = {text for text in texts if is_total(text) and not request.on_ring(text)}
        shifted = (
            amount and not texts[amount.index] and ends[0] in labels and is_number(ends[1])
        )  # "Total 12"
        if not (labels and (_BLANK_ENDS & set(ends) or labels >= set(ends) or shifted)):
            return False
        if len(self._summed) == 1 and self._running[0][0][row] and not self._adds_up(row, rounded=True):
            request.ledger.doubt(
                f"{self._body.place(row)}: the total, {texts[self._summed[0]]:.60}, is not the sum of the "
                f"demands, {self._running[0][1][-1]:.15g}; rows may be missing, so check them or the total"
            )
        return True

    def _is_sum(self, row: int, ends: list[str]) -> bool:
        """A row that equals only the one above may have lost its ends, and so needs more to show for it."""
        survey, label, side = self._survey, ends[0] or ends[1], int(not ends[0])
        formulas = (self._body.text(row, column).upper() for column in self._summed)
        if any(formula.startswith(("=SUM(", "=SUBTOTAL(")) for formula in formulas):
            return not survey.is_node(label)
        if not any(values[row] for values, _ in self._running):
            return False
        if survey.is_node(label):  # then it can be only that node's subtotal
            run = survey.ends[self._run_above(row) : row, side]
            if not (len(run) and (run == survey.ends[row, side]).all()):
                return False
        of_a_group = label and (self._last >= 0 or label.startswith(f"{survey.ends_of(row - 1)[0]} "))
        return self._adds_up(row, fewest=1 if of_a_group else 2)
