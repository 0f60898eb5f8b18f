"""Which demands count: those that --where and --hidden pick. And whether the rest are alternatives."""

import re
from collections import defaultdict

import numpy as np

from ringfast._support.arrays import Bools, Int32s, Int64s
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.ledger import listing as listed
from ringfast.formats.request import Condition, Request
from ringfast.formats.tables.marks import visible_rows
from ringfast.formats.traffic.amounts import service_within
from ringfast.formats.words.headers import is_period_header
from ringfast.formats.words.names import key
from ringfast.formats.words.protection import UNSTATED, protection_named

from .columns import Column, Roles
from .header import loose
from .rows import Sections

SECTION = "section"  # what --where calls the parts of a list that headings divide
_MOST_PERIODS = 60
_ROWS_COMPARED = 50_000
_RETIRED = re.compile(
    r"\b(cancel\w*|ceased?|decom\w*|disconnect\w*|disco|inactive|removed?|deleted?|retired|obsolete|rejected"
    r"|terminated|withdrawn|storniert|gekündigt)\b",
    re.IGNORECASE,
)


def picked_rows(body: CellTable, columns: list[Column], sections: Sections, request: Request) -> CellTable:
    """The rows that meet the conditions on every column. Of the values wanted in one, any will do."""
    kept = visible_rows(body, request)
    by_column = defaultdict(list)
    for condition in request.where:
        by_column[loose(condition.column)].append(condition)
    for conditions in by_column.values():
        wanted = [_matching(body, columns, sections, each) for each in conditions if each.wanted]
        barred = [_matching(body, columns, sections, each) for each in conditions if not each.wanted]
        picked = (np.any(wanted, axis=0) if wanted else np.ones_like(kept)) & ~np.any(
            barred or [np.zeros_like(kept)], axis=0
        )
        (dropped,) = (kept & ~picked).nonzero()
        stated = ", ".join(
            f"{column}{'=' if wanted else '!='}{value}" for column, value, wanted in conditions
        )
        places = list(map(body.place, dropped[:3].tolist()))
        request.ledger.leave_out(f"rows other than {stated:.200}", places, count=len(dropped))
        kept &= picked
    return body if kept.all() else body.rows(kept)


def _matching(body: CellTable, columns: list[Column], sections: Sections, condition: Condition) -> Bools:
    name, value, wanted = condition
    found = [each for each in columns if loose(each.header) == loose(name)] or [
        each for each in columns if str(body.columns[each.index] + 1) == name
    ]
    if found:
        texts, index = body.distinct(body.cells[:, found[0].index])
    elif loose(name) == SECTION and sections.starts:
        texts, index = _section_names(sections), _section_of(body, sections)
    else:
        names = ", ".join(column.name for column in columns[:20])
        raise InputError(f"--where: there is no column {name!r:.60}; the columns are {names:.300}")
    keys = list(map(key, texts))
    values = {key(value)} if key(value) in keys else set(map(key, value.split(",")))
    if wanted and not values <= set(keys):
        raise InputError(
            f"--where: no row has {name:.60}={value:.60}; "
            f"it has {listed([repr(text) for text in texts], most=20):.300}"
        )
    return np.asarray(np.array([each in values for each in keys], bool)[index])


def _section_of(body: CellTable, sections: Sections) -> Int32s:
    return np.searchsorted(sections.starts, body.lines).astype(np.int32)


def _section_names(sections: Sections) -> list[str]:
    return [title or str(number) for number, title in enumerate(sections.titles, 1)]


def doubt_alternatives(
    body: CellTable, roles: Roles, spare: list[Column], sections: Sections, request: Request
) -> None:
    """Warn where rows that were added up look like several periods, or like circuits that have ended."""
    settled = {loose(condition.column) for condition in request.where}
    groupings: dict[str, tuple[list[str], Int32s]] = {}
    for column in (*spare, *filter(None, [roles.id])):
        name = column.header or str(body.columns[column.index] + 1)
        if loose(name) not in settled and len(column.keys) <= _MOST_PERIODS:
            groupings[name] = body.distinct(body.cells[:, column.index])
    if sections.starts and SECTION not in settled:
        groupings[SECTION] = _section_names(sections), _section_of(body, sections)
    for name, (texts, index) in groupings.items():
        for value in [each for each, text in enumerate(texts[:_MOST_PERIODS]) if _RETIRED.search(text)][:1]:
            if (index == value).any():
                request.ledger.doubt(
                    f"{body.place(int((index == value).argmax()))}: a row marked {texts[value]!r:.60} was "
                    f"read as traffic; to leave such rows out, pass --where '{name:.60}!={texts[value]:.60}'"
                )
    _doubt_headings(sections, request)
    few = {name: each for name, each in groupings.items() if _is_few(name, each[0], body.height)}
    if few:
        _doubt_periods(body, roles, few, request)


def _doubt_headings(sections: Sections, request: Request) -> None:
    for line, title in zip(sections.starts, sections.titles[1:], strict=True):
        protected = any(
            (protection_named(word) or 0) not in (0, UNSTATED) for word in title.split() if len(word) > 2
        )
        if protected or service_within(title, request):
            request.ledger.doubt(
                f"the heading {title!r:.60} on row {line} was not applied to the rows below it; "
                "give them a Service or Protection column"
            )
            return


def _is_dated(name: str, texts: list[str]) -> bool:
    return is_period_header(name) or all(re.search(r"\b(19|20)\d\d\b", text) for text in texts)


def _is_few(name: str, texts: list[str], rows: int) -> bool:
    """Whether a column's distinct texts could be periods. Remarks leave cells empty, and ids are many."""
    if not 1 < len(texts) <= _MOST_PERIODS:
        return False
    return _is_dated(name, texts) or name == SECTION or (all(texts) and 2 * len(texts) <= rows)


def _doubt_periods(
    body: CellTable, roles: Roles, few: dict[str, tuple[list[str], Int32s]], request: Request
) -> None:
    """Most demands come again under another value, and without the values nothing tells the rows apart."""
    if body.height > _ROWS_COMPARED:  # the demands from one source will show it
        rows = body.cells[:, roles.source.index] == body.cells[0, roles.source.index]
        body, few = body.rows(rows), {name: (texts, index[rows]) for name, (texts, index) in few.items()}
    told_by = filter(None, (roles.source, roles.target, roles.service, roles.protection))
    demand = _combined([body.cells[:, column.index] for column in told_by])
    demands = int(demand.max()) + 1
    if demands == body.height:
        return
    once_each = 10 * (_combined([demand, *(index for _, index in few.values())]).max() + 1) >= 9 * body.height
    for name, (texts, index) in few.items():
        under = np.bincount(np.unique(demand * len(texts) + index) // len(texts))
        repeated = np.count_nonzero(under > 1)
        dated = _is_dated(name, texts)
        if (dated and repeated) or (
            once_each and 2 * repeated >= demands > 1 and 2 * len(texts) <= body.height
        ):
            row = int((under[demand] > 1).argmax())
            request.ledger.doubt(
                f"{body.place(row)}: the same pairs come under several values of {name!r:.60} "
                f"({listed([texts[each] for each in np.unique(index)]):.200}), and were added up; if those "
                f"are periods or scenarios, pick one with --where '{name:.60}={texts[-1]:.60}'"
            )
            return


def _combined(columns: list[Int32s | Int64s]) -> Int64s:
    """A number from 0 for each distinct row of the columns."""
    keys = columns[0].astype(np.int64)
    for column in columns[1:]:
        keys = np.unique(keys << 31 | column, return_inverse=True)[1]
    return keys
