"""A table as a section of the page, which folds."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from ringfast.report.table import Cell, Style, Table
from ringfast.report.text import counted, printable, share

_MOST_CELLS = 100_000  # browsers take seconds to lay out more
_CELL_CHARACTERS = 300
_FILL_SHADES = 5  # as many as page.css has
_LONG_CHARACTERS = 24  # a text of more may wrap, in a column that is kept wide
# What other columns or tables tell a reader more plainly. The workbook has these too.
_LEFT_OUT = {"Spans": {"slots_by_channel"}, "ADMs": {"thz", "nm", "circuit_count", "line"}}
_HEADINGS = {"hand_overs": "Hand-overs", "adms": "ADMs", "thz": "THz", "nm": "nm", "km": "km"}


class _Shown(NamedTuple):
    place: int
    name: str
    style: Style | None
    numeric: bool


def section(table: Table, limit: int, folded: bool) -> str:
    shown = min(len(table), limit, _MOST_CELLS // len(table.columns))
    rows = list(table.rows(_safe, shown))
    # Totals are shown though the rows above them are cut short.
    totals = table[max(len(table) - table.totals, shown) :]
    rows += [tuple(_safe(cell) if isinstance(cell, str) else cell for cell in row.values()) for row in totals]
    columns = list(_columns(table, rows))
    head = "".join(f"<th{_class(column)}>{_heading(column.name)}</th>" for column in columns)
    body = "\n".join(
        f"<tr{' class=total' * (index >= len(rows) - table.totals)}>"
        f"{''.join(_cell(row[column.place], column) for column in columns)}</tr>"
        for index, row in enumerate(rows)
    )
    extent = counted(len(table), "row")
    if len(rows) < len(table):
        extent = (
            f"the first {shown} of {extent}{', and the totals' * bool(totals)}; a workbook holds the rest"
        )
    return (
        f"<details{'' if folded else ' open'}><summary>{table.title} <small>{extent}</small></summary>"
        f'<div class="scroll"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>\n{body}\n</tbody></table></div></details>"
    )


def _columns(table: Table, rows: list[tuple[Cell, ...]]) -> Iterator[_Shown]:
    """A column with nothing in it, such as the ids where the user gave none, is left out."""
    for place, name in enumerate(table.columns):
        kinds, style = {type(row[place]) for row in rows} - {type(None)}, table.styles.get(name)
        if (kinds or not name.isidentifier()) and not _is_left_out(table, name):
            yield _Shown(place, name, style, str not in kinds)


def _is_left_out(table: Table, name: str) -> bool:
    as_channels = name.startswith("wavelengths") and name.replace("wavelengths", "channels") in table.columns
    return as_channels or name in _LEFT_OUT.get(table.title, ())


def _class(column: _Shown) -> str:
    return " class=n" * column.numeric if column.name.isidentifier() else ' class="n span"'


def _heading(column: str) -> str:
    if not column.isidentifier():  # a span's, which has the user's names in it
        return _safe(column)
    words = column.replace("_", " ").capitalize().split()
    return _HEADINGS.get(column) or " ".join(_HEADINGS.get(word, word) for word in words)


def _cell(value: Cell, column: _Shown) -> str:
    _, name, style, numeric = column
    if value is None:
        return "<td></td>"
    if isinstance(value, str) or not numeric:
        return f"<td{' class=long' * (len(str(value)) > _LONG_CHARACTERS)}>{value}</td>"
    if style == "share":
        shade = min(int(value * _FILL_SHADES), _FILL_SHADES - 1)
        return f'<td class="n f{shade}">{escape(share(value))}</td>'
    if style == "money" or name in ("thz", "nm"):
        return f"<td class=n>{value:{',' * bool(style)}.2f}</td>"
    return f"<td class=n>{value:g}</td>" if isinstance(value, float) else f"<td class=n>{value}</td>"


def _safe(text: str) -> str:
    """A long list is cut between two of its entries, not within one."""
    if len(text) > _CELL_CHARACTERS:
        text = text[:_CELL_CHARACTERS].rsplit(" ", 1)[0] + " ..."
    return escape(printable(text))
