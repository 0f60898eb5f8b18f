"""Which rows of a list are demands, and what each of the others is."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import is_comment
from ringfast.formats.traffic.amounts import is_amount
from ringfast.formats.words.names import is_no_name, key
from ringfast.formats.words.numbers import NO_RESULT, is_number

from .columns import Roles
from .header import is_year
from .survey import FEW_ROWS, Survey
from .totals import Totals

_SEPARATOR = re.compile(r"\s*[,;|\t]\s*")


class Kind(NamedTuple):
    """What a row is, as the summary names it, and the warning's advice if it might have been traffic."""

    what: str
    hint: str = ""


HEADER = Kind("repeated headers")
HEADING = Kind("section headings")
COMMENT = Kind("comments")
TOTAL = Kind("totals")
NOTE = Kind("text below the table")
EMPTY = Kind("rows with no ends or amount")
COMMENTED_OUT = Kind("demands that start with #", "if that is a site's name, list it in --ring")
STRAY = Kind("text that is no demand", "if it is one, give it two sites of --ring and an amount")
SUM = Kind("rows that equal the sum of the others, as totals", "if they are not, list their sites in --ring")


class Sections(NamedTuple):
    """The parts into which headings or repeats of the header divide the demands."""

    starts: list[int]  # the line at which each but the first starts
    titles: list[str]


def demand_rows(
    body: CellTable, roles: Roles, headers: list[list[str]], title: str, request: Request
) -> tuple[CellTable, Sections]:
    """The rows that are demands. Any other is accounted for, or is an error."""
    survey = Survey(body, roles, headers, request)
    totals, demands = Totals(survey), np.ones(body.height, bool)
    kinds = {row: kind for row in np.flatnonzero(survey.odd).tolist() if (kind := _kind(survey, totals, row))}
    demands[list(kinds)] = False
    sums, sure = totals.under_names(demands)
    kinds |= dict.fromkeys(sums, TOTAL if sure else SUM)
    demands[sums] = False
    _doubt_island(survey)
    places, sections = defaultdict(list), Sections([], [title])
    for row, kind in sorted(kinds.items()):
        places[kind].append(body.place(row))
        if kind == HEADING or (kind == HEADER and row - 1 not in kinds):
            sections.starts.append(int(body.lines[row]))
            sections.titles.append(body.filled(row)[0] if kind == HEADING else "")
    for kind, found in places.items():
        request.ledger.leave_out(kind.what, found, hint=kind.hint)
    return body.rows(demands) if kinds else body, sections


def _kind(survey: Survey, totals: Totals, row: int) -> Kind | None:
    """What an odd row is, or None if it is a demand after all."""
    body, roles, ends = survey.body, survey.roles, survey.ends_of(row)
    first = body.filled(row)[0]
    if list(map(key, body.row(row))) in survey.headers:
        return HEADER
    if is_comment(first, survey.request) and not (roles.id and roles.id.index == 0 and all(ends)):
        return COMMENTED_OUT if all(ends) and not first.startswith("# ") else COMMENT
    if totals.take(row):
        return TOTAL
    if survey.stray[row]:
        return _note(survey, row)
    if not all(ends) and (kind := _without_ends(survey, row, ends[0] or ends[1])):
        return kind
    for column, text, what in zip((roles.source, roles.target), ends, ("source", "target"), strict=True):
        if is_no_name(text) or type(text) is Formula:
            found = f"not {text!r:.60}" if text else "but the cell is empty"
            cause = f", {NO_RESULT}" * (type(text) is Formula)
            raise body.fault(row, column.index, f"expected the {what} node, {found}{cause}")
    return None


def _without_ends(survey: Survey, row: int, label: str) -> Kind | None:
    """What a row with at most one end is, or None if it is a demand that has lost one."""
    body, texts = survey.body, survey.body.filled(row)
    amount = body.text(row, survey.amount.index) if survey.amount else ""
    has_amount = is_amount(amount, survey.request) and bool(amount.strip("0.,"))
    above_demands = row < survey.last_demand
    if survey.is_node(label):  # a heading, if the rows from that node follow
        follow = above_demands and survey.plain[row + 1] and survey.ends_of(row + 1)[0] == label
        return HEADING if follow and len(texts) == 1 else None
    if above_demands:
        return None if has_amount else _between_demands(survey, row, label)
    if not (has_amount or label):
        return EMPTY if any(map(is_number, texts)) else _note(survey, row)
    if all(map(is_number, texts)) or (label and is_no_name(label)):
        return None
    gaps = body.gaps()
    set_off = ((gaps > survey.last_demand) & (gaps <= row)).any() or survey.odd[row - 1]
    sentence = not has_amount and (":" in label or label[0] == "*" or len(label.split()) > 2)
    cut_short = has_amount or survey.starts_a_node(label) or body.kind == "rows"
    return _note(survey, row) if set_off or sentence or survey.request.ring or not cut_short else None


def _between_demands(survey: Survey, row: int, label: str) -> Kind | None:
    body = survey.body
    first, *others = np.flatnonzero(body.cells[row]).tolist()
    if others or first > survey.roles.source.index or body.kind == "rows":
        return None if label else EMPTY
    return STRAY if _is_garbled(survey, body.text(row, first)) and (label or first) else HEADING


def _is_garbled(survey: Survey, text: str) -> bool:
    """Whether a lone text may be a demand that has lost its separators, or has others."""
    if is_number(text):
        return not is_year(text)
    parts = _SEPARATOR.split(text) if _SEPARATOR.search(text) else text.split()
    return sum(map(survey.is_node, parts)) > (not any(map(is_number, parts)))


def _note(survey: Survey, row: int) -> Kind:
    """Unless it is marked as a note, a row could be what is left of a demand that was cut short."""
    body = survey.body
    first, *others = body.filled(row)
    below = body.filled(row + 1)[0] if row + 1 < body.height else ""
    marked = re.search("^[*#]|:", first) or (not others and re.search("[:*#.]", first + below))
    doubtful = _is_garbled(survey, first) or any(map(is_number, others))
    return NOTE if marked and row > survey.last_demand and not doubtful else STRAY


def _doubt_island(survey: Survey) -> None:
    """Warn of a few last rows, after an empty line, whose names no row above them has."""
    body, gaps = survey.body, survey.body.gaps()
    if survey.request.ring or not len(gaps) or not body.height - gaps[-1] <= FEW_ROWS <= gaps[-1]:
        return
    above = set(map(key, body.distinct(survey.ends[: gaps[-1]])[0]))
    for row in range(gaps[-1], body.height):
        names = survey.ends_of(row)
        if not (survey.odd[row] or above.intersection(map(key, names)) or all(map(is_number, names))):
            survey.request.ledger.doubt(
                f"{body.place(row)}: {names[0]!r:.60} and {names[1]!r:.60} stand apart from the other rows, "
                "but were read as sites; if that is a note, delete it, or give the sites with --ring"
            )
            return
