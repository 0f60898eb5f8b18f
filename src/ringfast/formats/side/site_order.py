"""Which rows of a table of sites are on the ring, and in what order: alike for --ring and --sites."""

import re

import numpy as np

from ringfast.formats.cells.table import CellTable
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.names import key, node_number
from ringfast.formats.words.numbers import is_number
from ringfast.formats.words.pickers import are_statuses, picker
from ringfast.formats.words.vocabulary import LABELS, NAMES, says, vocabulary, words
from ringfast.traffic.ledger import listing, places

from .records import Records, SideFiles, doubt_struck

_POSITIONS = vocabulary("position pos order seq sequence hop stop reihenfolge")
_AROUND = LABELS | NAMES | vocabulary("clockwise cw in on the")
_NOTE = re.compile(r"(?i).*: .*|[*#].*|[-=_]+|\(?\d+ (rows|sites|nodes)\)?|last (updated|revised|changed) .*")


def heads_positions(header: str) -> bool:
    """As "Ring order" does. "Work order" and "Rack position" are something else."""
    found = set(words(header))
    return bool(found & _POSITIONS) and found <= _POSITIONS | _AROUND and found != {"order", "no"}


def is_note(text: str) -> bool:
    """Whether a text that has its row to itself is no site."""
    return is_total(text) or bool(_NOTE.fullmatch(text)) or (text.endswith(".") and len(text.split()) > 2)


def in_order(records: Records) -> list[int]:
    """The rows by their positions, or else from each site to its next, or else as they stand."""
    rows = range(records.body.height)
    if any(is_number(records.text(row, "order")) for row in rows):
        return sorted(rows, key=lambda row: records.number(row, "order", "a position on the ring"))
    row_of, walk = {key(records.text(row, "name")): row for row in rows}, list(rows[:1])
    while len(walk) < len(rows) and (row := row_of.get(key(records.text(walk[-1], "next")))):
        walk.append(row)
    return walk if len(set(walk)) == len(rows) else list(rows)


def doubt_rows(records: Records, side: SideFiles, name: str) -> None:
    """The columns with no role that may take sites off the ring, or number them in another order."""
    body = records.body
    doubt_struck(body, [records.roles["name"]], side.ledger, name)
    if hidden := places(np.isin(body.lines, body.marks.hidden_rows), body.place):
        side.ledger.doubt(f"{name} has hidden rows ({hidden}); show them or delete them")
    for column, header in enumerate(records.header):
        texts = body.column(column)
        if column in records.roles.values() or len(set(map(key, texts))) < 2:
            continue
        if picker(header) and not (says(header, "year state") or all(are_statuses([text]) for text in texts)):
            found = (
                f"may decide which sites are on the ring ({listing(sorted(set(texts)))}); delete the others"
            )
        elif "order" not in records.roles and _counts_out_of_turn(header, body, column):
            found = 'may be the order of the ring; if so, head it "Position"'
        else:
            continue
        side.doubt(header, f"{header!r:.60} in {name} {found}")


def _counts_out_of_turn(header: str, body: CellTable, column: int) -> bool:
    numbers = list(map(node_number, body.column(column)))
    runs = [list(range(first, first + body.height)) for first in (0, 1)]
    counts = sorted(each or 0 for each in numbers) in runs and None not in numbers and numbers not in runs
    return counts and set(words(header)) <= _AROUND - {"id", "code"}
