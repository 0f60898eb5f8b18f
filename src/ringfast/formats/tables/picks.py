"""Which demands count: those that --hidden and --where pick. No column that picks rows is passed over."""

import re
from collections import Counter
from shlex import quote
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.errors import InputError
from ringfast.formats.amounts import service_within
from ringfast.formats.request import Condition
from ringfast.formats.words.answers import protection_named, yes_or_no
from ringfast.formats.words.headers import is_protection_header
from ringfast.formats.words.names import header_key, key
from ringfast.formats.words.pickers import (
    DATE,
    ENDED,
    IN_USE,
    NEVER,
    PERIOD,
    are_choices,
    are_regions,
    are_statuses,
    heads_choice,
)
from ringfast.formats.words.vocabulary import REMARKS, says, words
from ringfast.model.counting import numbered
from ringfast.traffic.ledger import counted, places
from ringfast.traffic.ledger import listing as listed
from ringfast.traffic.rows import UNSTATED

from .columns import Column, Listing, Roles
from .margins import shown
from .rows import HEADER, HEADING, Rows

SECTION = "section"  # what the flags call the parts of a list that headings divide
BOTH_WAYS = re.compile(
    r"^bi$|bi-?dir(ectional)?|(full.)?duplex|(two|2).way|both(.ways| directions)?", re.IGNORECASE
)
_SETS = (
    "date time period year growth type case set matrix run plan forecast level file"  # of the same demands
)
_MOST_CHOICES = 60  # values of a column that is known for one only by its cells
_LONGEST_STATUS = 3  # words, as in "to be ceased"; more are a remark
_ROWS_COMPARED = 50_000


class Grouping(NamedTuple):
    """The distinct values of a column, or the sections, and each row's index among them."""

    column: Column | None
    texts: list[str]
    of_row: Int32s


def picked_rows(listing: Listing, roles: Roles, rows: Rows) -> Bools:
    body, request, sections = listing.body, listing.request, _sections(listing, rows)

    def column_called(name: str) -> Column | None:
        own = any(column.is_called(name) for column in listing.columns)
        return None if header_key(name) == SECTION and not own else listing.called(name)

    def grouping(column: Column | None) -> Grouping:
        return (
            _filled_down(Grouping(column, *body.distinct(body.cells[:, column.index])), rows)
            if column
            else sections
        )

    kept = rows.demands & _visible(listing, roles, rows.demands)
    conditions: dict[Column | None, list[Condition]] = {}
    for condition in request.where:
        conditions.setdefault(column_called(condition.column), []).append(condition)
    for column, stated in conditions.items():
        picked = _meeting(grouping(column), stated)
        phrase = ", ".join(f"{name}{'=' if wanted else '!='}{value}" for name, value, wanted in stated)
        request.ledger.leave_out(f"rows other than {phrase:.200}", places(kept & ~picked, body.place))
        kept &= picked
    # Naming the values to read settles a column. Naming those to leave out does not: others may remain.
    settled = {column for column, stated in conditions.items() if any(each.wanted for each in stated)}
    settled |= {column_called(name) for name in request.ignore if name not in request.ignored_beside}
    settled |= {column for column in listing.columns if column.is_ignored}
    for column in (*listing.spare(roles), roles.id):
        if column and column not in settled and (column.picker or _may_pick(column)):
            _doubt_values(listing, roles, column, grouping(column), kept)
    if len(sections.texts) > 1 and None not in settled:
        _doubt_sections(listing, roles, sections, kept)
    return kept


def _visible(listing: Listing, roles: Roles, demands: Bools) -> Bools:
    body, request, kept = listing.body, listing.request, demands
    if body.marks.hidden_rows:
        hidden = kept & np.isin(body.lines, body.marks.hidden_rows)
        kept = kept & shown(hidden, "hidden or filtered rows", places(hidden, body.place), request)
    if body.marks.struck:  # a struck-out remark does not strike out its row
        struck = kept & body.struck()[:, [column.index for column in roles.taken().values()]].any(axis=1)
        kept = kept & shown(struck, "struck-out rows", places(struck, body.place), request)
    return kept


def _sections(listing: Listing, rows: Rows) -> Grouping:
    """The parts into which headings or repeats of the header divide the demands, by title or by number."""
    body, above = listing.body, listing.header.start - 1
    starts = [
        row
        for row, kind in rows.kinds.items()
        if kind == HEADING or (kind == HEADER and row - 1 not in rows.kinds)
    ]
    titles = [listing.table.filled(above)[0] if above >= 0 else ""]
    titles += [body.filled(row)[0] if rows.kinds[row] == HEADING else "" for row in starts]
    names = [title or str(number) for number, title in enumerate(titles, 1)]
    return Grouping(None, names, np.searchsorted(starts, np.arange(body.height)).astype(np.int32))


def _filled_down(grouping: Grouping, rows: Rows) -> Grouping:
    """A pivot table has a year or a ring only on the first row of each group."""
    column, texts, of_row = grouping
    if not (column and column.picker == "choice" and "" in texts):
        return grouping
    starts = np.flatnonzero(rows.demands & (of_row != texts.index("")))
    once_each = 1 < len(starts) == len(np.unique(of_row[starts])) < np.count_nonzero(rows.demands)
    if not (once_each and starts[0] == rows.demands.argmax()):
        return grouping
    if not (
        says(column.header, "ring scenario") or all(PERIOD.fullmatch(texts[at]) for at in of_row[starts])
    ):
        return grouping
    rows.request.ledger.state(f"an empty {column.name} is that of the row above")
    group = np.searchsorted(starts[1:], np.arange(len(of_row)), "right")
    return grouping._replace(of_row=of_row[starts[group]])


def _meeting(grouping: Grouping, conditions: list[Condition]) -> Bools:
    """The rows that have any of the values wanted, and none of those barred."""
    keys = list(map(key, grouping.texts))
    chosen: dict[bool, set[str]] = {True: set(), False: set()}
    for name, value, wanted in conditions:
        values = {key(value)} if key(value) in keys else set(map(key, value.split(",")))
        if wanted and not values <= set(keys):
            has = listed(list(map(repr, grouping.texts)), 20)
            raise InputError(f"--where: no row has {name:.60}={value:.60}; it has {has:.300}")
        chosen[wanted] |= values
    allowed = (chosen[True] or set(keys)) - chosen[False]
    return np.array([each in allowed for each in keys], bool)[grouping.of_row]


def _may_pick(column: Column) -> bool:
    own_check = is_protection_header(column.header) or BOTH_WAYS.search(column.header)
    return 0 < len(column.keys) <= _MOST_CHOICES and not (says(column.header, REMARKS) or own_check)


def _doubt_values(listing: Listing, roles: Roles, column: Column, grouping: Grouping, kept: Bools) -> None:
    counts, kind, unknown = _counts(grouping, kept), column.picker, column.role is None
    if column.role == "target" or words(column.header) == ("ends",):  # a spare "End" may be a date
        kind = "ended" if any(map(DATE.match, counts)) else kind
    answers = {text: False if NEVER.fullmatch(text) else yes_or_no(text) for text in counts}
    is_flag = None not in answers.values() and bool(kind or (unknown and not column.is_numeric))
    if kind == "ended" or (kind == "live" and is_flag):
        live = [text for text in counts if (answers[text] is False) == (kind == "ended")]
        one_date = len(counts) == 1 and all(map(DATE.match, counts))
        picks = len(live) < len(counts) and not one_date
    else:
        live = [text for text in counts if not ENDED.search(text) and (answers[text] or not is_flag)]
        live = sorted(live, key=lambda text: not IN_USE.fullmatch(text))[:1]
        known = (kind and not are_regions(column.header, counts)) or is_flag or _chooses(column, counts)
        may_repeat = "" not in counts and (unknown or _heads_sets(column.header))
        differ = len(set(answers.values()) if is_flag else counts) > 1
        ended = any(ENDED.search(text) and (kind or len(words(text)) <= _LONGEST_STATUS) for text in counts)
        picks = ended or bool(differ and (known or (may_repeat and _repeats(listing, roles, grouping, kept))))
    if picks:
        _stop(listing, column.name, column.flag, counts, live)


def _heads_sets(header: str) -> bool:
    """Whether the same demands may come again under each value. Orders and customers do add up."""
    return says(header, _SETS) and not says(header, REMARKS | {"order", "service", "port", "slot"})


def _chooses(column: Column, counts: dict[str, int]) -> bool:
    """Whether a column with an unknown header picks rows, to judge by its cells."""
    forecast = words(column.header) == ("forecast",) and not column.is_numeric
    typed = says(column.header, "type") and are_statuses(counts)
    return typed or (column.role is None and (forecast or are_choices(counts)))


def _doubt_sections(listing: Listing, roles: Roles, sections: Grouping, kept: Bools) -> None:
    counts, headings = _counts(sections, kept), sections.texts[1:]  # the first may be the title of the whole
    named = [title for title in headings if title in counts and heads_choice(title)]
    if any(map(ENDED.search, named)) or (
        len(counts) > 1 and (named or _repeats(listing, roles, sections, kept))
    ):
        live = [title for title in counts if not ENDED.search(title)]
        _stop(listing, "the section", SECTION, counts, live[:1])
    for title in headings:
        protected = any(
            protection_named(word) not in (None, 0, UNSTATED) for word in title.split() if len(word) > 2
        )
        if protected or service_within(title, listing.request):
            found = f"the heading {title!r:.60} is not applied to the rows below it"
            listing.doubt(f"{found}; give them a Service or Protection column, or pass --ignore {SECTION}")


def _counts(grouping: Grouping, kept: Bools) -> dict[str, int]:
    """The rows that have each value, however it is spelled, from the most to the fewest."""
    counts, spelled = Counter[str](), dict[str, str]()
    for text, count in zip(grouping.texts, np.bincount(grouping.of_row[kept]).tolist(), strict=False):
        if count:
            counts[spelled.setdefault(key(text), text)] += count
    return dict(counts.most_common())


def _stop(listing: Listing, name: str, flag: str, counts: dict[str, int], live: list[str]) -> None:
    found = [
        f"{repr(text[:40]) if text else 'empty'} in {counted(count, 'row')}" for text, count in counts.items()
    ]
    where = " ".join(f"--where {quote(f'{flag}={text}')}" for text in live)
    hint = f"pick those to read, as with {where}, or " * bool(live) + f"read all with --ignore {quote(flag)}"
    listing.doubt(f"{name} may decide which rows count ({listed(found, 20)}); {hint}")


def _repeats(listing: Listing, roles: Roles, grouping: Grouping, kept: Bools) -> bool:
    """Whether most demands come again under another value, and as often under each, as scenarios do."""
    cells, rows = listing.body.cells, np.flatnonzero(kept)
    if len(rows) > _ROWS_COMPARED:  # the demands from one source will show it
        rows = rows[cells[rows, roles.source.index] == cells[rows[0], roles.source.index]]
    told_by = filter(None, (roles.source, roles.target, roles.service, roles.protection))
    demand, values = numbered(*(cells[rows, column.index] for column in told_by)), grouping.of_row[rows]
    met, times = np.unique(np.column_stack([demand, values]), axis=0, return_counts=True)
    under = np.bincount(met[:, 0])
    once_each = 10 * len(met) >= 9 * len(rows) or times.min() == times.max() or grouping.column is None
    return bool(
        once_each and 2 * np.count_nonzero(under > 1) >= len(under) > 1 and 2 * len(set(values)) <= len(rows)
    )
