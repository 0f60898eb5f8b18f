"""Matrices of traffic from row to column: square or not, whole or a triangle, labelled or not."""

from collections.abc import Callable

import numpy as np

from ringfast._support.arrays import Bools, Int32s
from ringfast.errors import InputError
from ringfast.formats.amounts import Texts, is_value, parse_amounts, service_within
from ringfast.formats.cells.table import CellTable, Formula
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands, Nodes, unnamed_nodes
from ringfast.formats.words.headers import is_total, tells_of_length
from ringfast.formats.words.names import Directory, key, node_number, tidy
from ringfast.formats.words.numbers import NO_RESULT, is_number, unit_in
from ringfast.formats.words.vocabulary import AMOUNTS, SOURCES, TARGETS, says, words
from ringfast.traffic.ledger import places
from ringfast.traffic.rows import Traffic

from .columns import COLUMNS_HINT
from .layout import NO_TRAFFIC, Layout, counts_up, has_empty_diagonal, is_mark
from .margins import doubt_merged, shown
from .trimming import trimmed

_BY_ROWS = "the rows of the matrix"


def read_matrix(whole: CellTable, layout: Layout, request: Request) -> Demands:
    table, titles = trimmed(whole, layout, request), _titles(whole, layout)
    body = layout.body(table)
    _refuse_short_rows(body)
    if layout.column_labels and layout.row_labels:
        nodes, targets = _nodes_both_ways(table, request, has_totals=is_total(whole.filled(-1)[0]))
    else:
        nodes, targets = _nodes_one_way(table, layout, request), np.arange(body.width, dtype=np.int32)
    request.ledger.state(f"a matrix from row to column ({table.extent()})")
    if request.format != "matrix":
        _doubt_meaning(whole, layout, body, request)
    service = next(filter(None, (service_within(title, request) for title in titles)), None)
    if request.line and not request.rate and service not in (None, request.line.name, "DS3", "STS-1"):
        request.ledger.doubt(
            f"{whole.place(0)}: the matrix speaks of {service}; if it counts such circuits, write them as "
            f"'2 x {service}' and pass --rows circuits, and if it has slots, --rate {request.line.slots}"
        )
    unit = next((unit for unit in map(unit_in, titles) if unit is not None), None)
    return Demands(nodes, _traffic(table, layout, targets, unit, request))


def holds_distances(table: CellTable, layout: Layout) -> bool:
    """Or latencies or costs, which are no traffic either."""
    titles = " ".join(_titles(table, layout))
    costs = says(titles, "latency latencies delay delays cost costs") and unit_in(titles) is None
    return tells_of_length(titles) or (costs and not says(titles, AMOUNTS))


def _doubt_meaning(whole: CellTable, layout: Layout, body: CellTable, request: Request) -> None:
    if holds_distances(whole, layout):
        found = "this matrix is headed as distances or the like"
        request.ledger.doubt(f"{whole.place(0)}: {found}; if it is traffic, pass --format matrix")
    first, *others = words(corner := _titles(whole, layout)[0]) or [""]
    from_columns = first in TARGETS and len(others) == 1 and others[0] in SOURCES  # as in "To \ From"
    if from_columns and not (request.duplex or np.array_equal(body.cells, body.cells.T)):
        request.ledger.doubt(
            f"{whole.place(layout.start)}: {corner!r:.60} may say that the rows are the targets; if so, "
            "transpose the matrix, and if it runs from row to column, pass --format matrix"
        )


def _titles(table: CellTable, layout: Layout) -> list[str]:
    """The texts that say what the amounts are: the corner, the rows above, and the sheet's name."""
    corner = [table.text(layout.start, 0)] if layout.column_labels and layout.row_labels else []
    return [*corner, *(" ".join(table.filled(row)[:20]) for row in range(layout.start)), table.title]


def _traffic(
    table: CellTable, layout: Layout, targets: Int32s, unit: int | None, request: Request
) -> Traffic:
    """The traffic in cells whose columns stand for those targets. Blanks and dashes are 0."""
    body = layout.body(table)
    stated = ~body.where(body.cells, lambda text: text in NO_TRAFFIC or text == "0")
    if body.kind == "sheet":
        stated &= _visible(table, layout, stated, request)
        doubt_merged(body, list(range(body.width)), request)
    rows, columns = np.nonzero(stated)
    codes, side = body.cells[rows, columns], np.sign(targets[columns] - rows)
    marks = body.where(codes, lambda text: not is_value(text))
    kept = ~marks | (side != 0)  # the diagonal may hold any mark
    for sign in (-1, 1) if marks[side != 0].any() else ():  # and so may one whole triangle
        half = side == sign
        cells = np.count_nonzero(np.sign(targets - np.arange(body.height)[:, None]) == sign)
        alike = len(np.unique(codes[half])) == 1 or body.where(codes[half], is_mark).all()
        many = cells > 1 or codes[half].tolist() == codes[side == 0][:1].tolist()  # one x could be a tick
        if np.count_nonzero(marks[half]) == cells and alike and many and not marks[side == -sign].any():
            kept &= ~half
    rows, columns = rows[kept], columns[kept]
    if len(rows) > 2 and np.ptp(side[kept]) == 0 and not request.duplex:
        request.ledger.state(
            "only one triangle is filled, so all traffic is one way; duplex needs --routing free"
        )

    def place(cell: int) -> str:
        return body.place(rows[cell], columns[cell])

    amounts = parse_amounts(Texts.of(body, codes[kept], place), request, unit)
    return Traffic(np.column_stack([rows.astype(np.int32), targets[columns]]), amounts, place, unit=unit)


def _visible(table: CellTable, layout: Layout, stated: Bools, request: Request) -> Bools:
    """Without the amounts that are hidden or struck out, themselves or by their labels."""
    body, struck = layout.body(table), table.struck()
    struck |= (struck[:, :1] & layout.row_labels) | (struck[:1] & layout.column_labels)
    struck = struck[layout.column_labels :, layout.row_labels :] & stated
    rows = np.isin(body.lines, body.marks.hidden_rows) & stated.any(axis=1)
    columns = np.isin(body.columns, body.marks.hidden_columns) & stated.any(axis=0)
    hidden_columns = places(columns, lambda at: f"column {body.column_name(at)}")
    struck_cells = places(struck, lambda at: body.place(*divmod(at, body.width)))
    return (
        shown(rows, "hidden or filtered rows", places(rows, body.place), request)[:, None]
        & shown(columns, "hidden columns", hidden_columns, request)
        & shown(struck, "struck-out cells", struck_cells, request)
    )


def _refuse_short_rows(body: CellTable) -> None:
    """A row that ends early was cut short, unless the matrix is a triangle or leaves its zeros blank."""
    if body.kind == "sheet" or not body.cells.size:
        return
    present = np.searchsorted(np.sort(body.columns), body.lengths)
    short = present < body.width
    short[-1] = present[-1] < body.width - (body.height == body.width and not body.cells.diagonal().any())
    triangle = 2 < body.width <= body.height and counts_up(list(map(str, present)))
    blanks = (body.cells == 0) & (np.arange(body.width) < present[:, None] - 1)
    if short.any() and not triangle and blanks.sum() == blanks.diagonal().sum():
        expected = body.height if (present == body.height).any() else body.width
        row = int((present != expected).argmax())
        raise body.fault(
            row, None, f"expected {expected} amounts in each row of the matrix, not {present[row]}"
        )


def _labels(texts: list[str], place: Callable[[int], str]) -> Directory:
    for node in (node for node, text in enumerate(texts) if type(text) is Formula):
        raise InputError(f"{place(node)}: expected a node's name, not {texts[node]!r:.60}, {NO_RESULT}")
    return Directory(list(map(tidy, texts)), place)


def _nodes_one_way(table: CellTable, layout: Layout, request: Request) -> Nodes:
    body = layout.body(table)
    if body.height != body.width or not body.height:
        found = f"expected a square matrix, not {body.height:,} rows of {body.width:,} amounts"
        raise InputError(f"{found}; if this is a demand list, {COLUMNS_HINT}")
    if layout.row_labels:
        labels = _labels(table.column(0), lambda row: table.place(row, 0))
        return Nodes(labels.names, labels.place, _BY_ROWS)
    if layout.column_labels:
        labels = _labels(table.row(0), lambda column: table.place(0, column))
        return Nodes(labels.names, labels.place, "the columns of the matrix")
    gaps = (np.diff(body.columns) > 1).any() and (np.diff(body.lines) > 1).any()
    if not body.cells.all() and (gaps or not has_empty_diagonal(body)):
        raise InputError(
            "in a matrix with no labels, blank cells hide where it starts; write 0 in them, or add labels"
        )
    filled = all(is_number(text) and text.strip("0.,eE+") for text in table.texts[table.cells.diagonal()])
    if filled and table.kind != "rows" and request.format != "matrix" and body.height > 3:
        found = f"{table.place(0)}: this square has no labels, and amounts all along its diagonal"
        request.ledger.doubt(f"{found}; pass --format matrix, or if it is a list, {COLUMNS_HINT}")
    return unnamed_nodes(table.height, _BY_ROWS)


def _nodes_both_ways(table: CellTable, request: Request, *, has_totals: bool) -> tuple[Nodes, Int32s]:
    """The rows' nodes and then those that have only a column, and the node of each column."""
    rows = _labels(table.column(0, 1), lambda row: table.place(row + 1, 0))
    count, further, targets = len(rows.names), dict[str, int](), dict[int, None]()
    for column, label in enumerate(table.row(0)[1:], 1):
        if not label:
            row = int((table.cells[:, column] > 0).argmax())
            raise table.fault(row, column, f"{table.text(row, column)!r:.60} is in a column with no label")
        if (node := rows.find(label)) is None and further.setdefault(key(label), column) == column:
            node = count + len(further) - 1
        if node is None or node in targets:
            raise table.fault(0, column, f"node {label!r:.200} has two columns")
        targets[node] = None
    columns = list(further.values())

    def place(node: int) -> str:
        return rows.place(node) if node < count else table.place(0, columns[node - count])

    names = _labels([*rows.names, *(table.text(0, column) for column in columns)], place).names
    numbered = None not in map(node_number, names)
    # The first row and column of a symmetric matrix with a blank diagonal look like numbered labels.
    blank = not table.cells.diagonal().any() and table.lengths[0] > table.columns[-1]
    if blank and numbered and not (len(names) > 2 and counts_up(list(names))):
        raise table.fault(
            0, None, "these numbers may be labels or amounts; put a word in the corner cell, or 0"
        )
    oblong = bool(further) or len(targets) < len(names)
    # A pivot table has no row for a node that sends nothing. But nor has a file that was cut short.
    cut_short = list(targets) == list(range(len(targets))) and not has_totals
    pivoted = has_totals and (len(targets) == len(names) or "labels" in key(table.text(0, 0)))
    misspelt = further and not (request.ring or pivoted)
    if oblong and request.format != "matrix" and (cut_short or misspelt or not count):
        node = count if further else next(node for node in range(count) if node not in targets)
        request.ledger.doubt(
            f"{place(node)}: expected a square matrix, but {names[node]!r:.200} has "
            f"{'a column and no row' if further else 'a row and no column'}; the file may be cut short, "
            "or a name misspelt; if it is whole, as a pivot table is, pass --format matrix"
        )
    declared = None if oblong and numbered else _BY_ROWS + ", and then its other columns" * bool(further)
    return Nodes(names, place, declared), np.array(list(targets), np.int32)
