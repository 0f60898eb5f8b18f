"""What a matrix has beside its labels and amounts: a title, notes, remarks, headings and totals."""

from dataclasses import replace
from itertools import product
from shlex import quote

import numpy as np

from ringfast._support.arrays import Bools, Floats
from ringfast.formats.amounts import adds_up, is_value, values_of
from ringfast.formats.cells.header import MOST_TITLE_ROWS
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.words.headers import is_total, role
from ringfast.formats.words.names import header_key, key
from ringfast.formats.words.pickers import picker
from ringfast.traffic.ledger import listing, places

from .layout import NO_TRAFFIC, Layout, is_mark
from .margins import account_for_title, is_comment, names_node

_FEWEST_SUMMED = 3  # two rows add up to a third too often by chance
_TOTAL_HINT = "if it is a total, head it Total, or else give the sites with --ring"


def trimmed(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Only the amounts, with any labels in the first row and the first column."""
    account_for_title(table, layout.start, request)
    table = _without_notes(table.below(layout.start).tight(), layout, request)
    others, what = table.where(table.cells[:, 0], lambda text: is_comment(text, request)), "comments"
    if layout.column_labels and layout.row_labels:
        table = table.only_columns(np.argsort(table.columns != layout.label_position, kind="stable"))
        table = _without_remarks(table, request)
        labels, what = set(map(key, table.row(0)[1:])), "headings or notes among the rows"
        others = table.where(table.cells[:, 0], lambda text: is_comment(text, request))
        for row, label in enumerate(table.column(0)):
            if key(label) not in labels and not request.on_ring(label):
                others[row] |= not any(is_value(text) or is_mark(text) for text in table.row(row)[1:] if text)
    others[0] = False
    request.ledger.leave_out(what, places(others, table.place))
    table = table.rows(~others).tight() if others.any() else table
    return _without_sums(_without_labelled_totals(table, layout, request), layout, request)


def _without_notes(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """The last rows are notes if they are sentences, or words with at most one number after an empty line."""
    gaps, end = table.gaps(), table.height
    for row in range(table.height - 1, max(1, table.height - MOST_TITLE_ROWS), -1):
        first, *others = table.filled(row)
        numbers = sum(map(is_value, others))
        unknown_site = numbers and layout.row_labels and not (request.ring or ":" in first)
        if is_value(first) or is_mark(first) or is_total(first) or numbers > 1 or unknown_site:
            break
        if names_node(first, table, row, request):
            break
        marked = ":" in first or first[0] in "*#" or (not others and len(first.split()) > 2)
        end = row if (row in gaps and row > 2) or (marked and not numbers and end == row + 1) else end
    request.ledger.leave_out("text below the table", places(np.arange(table.height) >= end, table.place))
    return table.rows(slice(end)).tight()


def _without_remarks(table: CellTable, request: Request) -> CellTable:
    """Leave out the columns that have no row and hold only words, or that number the rows."""
    rows = set(map(key, table.column(0, 1))) - {""}
    if not table.cells[0, -1] and key(table.text(0, 0)) in rows:  # the header has no corner cell
        table = replace(table, cells=np.vstack([np.roll(table.cells[0], 1), table.cells[1:]]))
    kept = np.ones(table.width, bool)
    for column, label in list(enumerate(table.row(0)))[1:]:
        if label.startswith("(") and not request.on_ring(label):  # a pivot table's "(blank)"
            kept[column] = table.cells[1:, column].any()
        elif key(label) not in rows and not (is_total(label) or request.on_ring(label)):
            texts = set(table.column(column, 1))
            kept[column] = role(label) != "id" and (any(map(is_value, texts)) or texts <= NO_TRAFFIC)
            ignored = header_key(label) in map(header_key, request.ignore)
            if picker(label) and len(texts) > 1 and not (kept[column] or ignored):
                found = f"{table.place(0, column)}: {label!r:.60} may pick rows ({listing(sorted(texts))})"
                request.ledger.doubt(f"{found}; delete the others, or read all with --ignore {quote(label)}")
    request.ledger.leave_out("columns of remarks", places(~kept, lambda column: table.place(0, column)))
    return table.only_columns(kept)


def _without(table: CellTable, rows: Bools, columns: Bools, request: Request) -> CellTable:
    found = [places(rows, table.place), places(columns, lambda column: table.place(0, column))]
    request.ledger.leave_out("totals", "; ".join(filter(None, found)))
    return table.rows(~rows).only_columns(~columns) if any(found) else table


def _without_labelled_totals(table: CellTable, layout: Layout, request: Request) -> CellTable:
    rows, columns = (
        table.where(codes, lambda text: (is_total(text) or text == "All") and not request.on_ring(text))
        for codes in (table.cells[:, 0], table.cells[0])
    )
    rows[0] = columns[0] = False
    for row, column in product(np.flatnonzero(rows)[:5], np.flatnonzero(columns)[:5]):
        if table.text(row, column) == "0" and table.text(row, 0) == table.text(0, column):
            rows[row] = columns[column] = False  # no grand total, but the diagonal of a site so named
    if rows[-1] and rows.sum() == 1 and layout.row_labels and table.height > 2:
        body = layout.body(table)
        values = values_of(body, body.cells, request)
        for column, (total, summed) in enumerate(zip(values[-1], values[:-1].sum(axis=0), strict=True)):
            if total and not adds_up(total, summed, rounded=True):
                found = f"{body.place(-1, column)}: the total is not the sum of its column, {summed:.15g}"
                request.ledger.doubt(f"{found}; rows may be missing, so correct them or the total")
                break
    return _without(table, rows, columns, request)


def _without_sums(table: CellTable, layout: Layout, request: Request) -> CellTable:
    """Totals under any label: an outer row, an outer column, or both, that are the sums of the rest."""
    body, both = layout.body(table), layout.column_labels and layout.row_labels
    if min(body.cells.shape) < 2 or (table.kind == "rows" and not both):
        return table
    values = values_of(body, body.cells, request)
    down = list(map(key, table.column(0, layout.column_labels))) if layout.row_labels else [""] * body.height
    across = list(map(key, table.row(0)[layout.row_labels :])) if layout.column_labels else [""] * body.width
    paired = [across.index(down[-1])] if both and down[-1] in across else []
    outer = [[-1], [0], []] if both else [[-1], []]
    for rows, columns in product(outer, [paired, *outer] if paired else outer):
        labels = [down[row] for row in rows] + [across[column] for column in columns]
        same = len(labels) == 2 and labels[0] == labels[1]  # as those of a site are
        halved = not same and any(label and label in down and label in across for label in labels)
        if not labels or halved or any(map(request.on_ring, labels)):
            continue
        summed, grand = _sums_in(values, rows, columns)
        square = body.height - len(rows) == body.width - len(columns) and (grand or len(labels) == 1)
        if not (both or square) or not (grand or summed >= (_FEWEST_SUMMED if same and labels[0] else 2)):
            continue
        # A site has on its diagonal what the others have.
        like_a_site = same and (body.text(rows[0], columns[0]) or not body.cells.diagonal()[1])
        if both and labels[0] and not (grand or request.ring) and (like_a_site or summed < _FEWEST_SUMMED):
            found = f"{body.extent()}: the traffic of {labels[0]!r:.60} is the sum of the others"
            request.ledger.doubt(f"{found}; {_TOTAL_HINT}")
        total_rows, total_columns = np.zeros(table.height, bool), np.zeros(table.width, bool)
        total_rows[layout.column_labels :][rows] = total_columns[layout.row_labels :][columns] = True
        return _without(table, total_rows, total_columns, request)
    # Totals that have gone stale still show by their corner, which is larger than any amount.
    if paired and not request.ring and values[-1, paired[0]] > values[:-1].max() > 0:
        request.ledger.doubt(f"{body.place(-1, paired[0])}: this may be a grand total; {_TOTAL_HINT}")
    return table


def _sums_in(values: Floats, rows: list[int], columns: list[int]) -> tuple[int, bool]:
    """How many lines that row and column are the sums of, or 0. And whether they meet in a grand total."""
    down, across = np.delete(values, columns, 1), np.delete(values, rows, 0).T
    core, corner = np.delete(down, rows, 0), values[rows][:, columns].sum()
    grand = adds_up(corner, core.sum(), rounded=True)
    rounded = grand or bool((values % 1).any())  # amounts with decimals may be shown rounded
    lines = [(down[row], core) for row in rows] + [(across[column], core.T) for column in columns]
    if (corner and not grand) or not all(
        adds_up(total, rest.sum(0), rounded=rounded) for total, rest in lines
    ):
        return 0, False
    return min(len(rest) for _, rest in lines), grand
