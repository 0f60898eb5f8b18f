"""A plan as an Excel workbook: the summary and each table, a sheet each."""

from collections.abc import Iterable
from itertools import islice
from typing import BinaryIO

from ringfast.errors import InputError
from ringfast.report.order import Order
from ringfast.report.summary import Fact, facts
from ringfast.report.table import Cell, Style, Table
from ringfast.report.tables import all_tables

from .cells import Look
from .package import Block, Sheet, write_sheets

MAX_ROWS = 1_048_576  # Excel's limit, with the header
_SUMMARY_WIDTHS = (16, 120)
_ROWS_MEASURED = 200
_WIDEST, _WIDEST_SHARE = 60, 14
_MARGIN = 4  # for a filter's button, or a figure's indent
_MONEY_MARKS = 5  # commas and cents
_LONGEST_WRAPPED = 400  # a longer list would make its row fill the screen


def write_workbook(order: Order, stream: BinaryIO) -> None:
    plan = order.plan
    for count, what in ((len(plan.segments), "segments"), (plan.instance.nodes, "nodes")):
        if count >= MAX_ROWS:
            raise InputError(f"{count:,} {what} do not fit an Excel sheet of {MAX_ROWS:,} rows; use .csv")
    tables = list(all_tables(order))
    left_out = [
        Fact("Left out", f"the sheet {table.title!r}, whose {len(table)} rows do not fit")
        for table in tables
        if len(table) >= MAX_ROWS
    ]
    sheets = [_sheet(table) for table in tables if len(table) < MAX_ROWS]
    write_sheets([_summary([*facts(order), left_out]), *sheets], stream)


def write_table(table: Table, stream: BinaryIO) -> None:
    write_sheets([_sheet(table)], stream)


def _summary(paragraphs: Iterable[list[Fact]]) -> Sheet:
    rows: list[tuple[Cell, Cell]] = []
    for paragraph in filter(None, paragraphs):
        rows += [(label, int(text) if text.isdecimal() else text) for label, text in paragraph]
        rows.append((None, None))
    block = Block((Look(bold=True), Look(wrapped=True)), rows[:-1])
    return Sheet("Summary", _SUMMARY_WIDTHS, len(rows) - 1, [block], header=False)


def _sheet(table: Table) -> Sheet:
    sample = [*table[:_ROWS_MEASURED], *table[-1:]]  # a total comes last
    columns = [_column(name, table.styles.get(name), [row[name] for row in sample]) for name in table.columns]
    widths, looks = zip(*columns, strict=True)
    rows = table.rows()
    blocks = (
        Block([Look(bold=True, wrapped=True, right=look.right) for look in looks], [table.columns]),
        Block(looks, islice(rows, len(table) - table.totals)),
        Block([look._replace(bold=True) for look in looks], rows),
    )
    return Sheet(table.title, widths, 1 + len(table), blocks)


def _column(name: str, style: Style | None, cells: list[Cell]) -> tuple[int, Look]:
    """Its width and look, from a sample of its cells."""
    longest = max((len(str(cell)) for cell in cells if cell is not None), default=0)
    numeric = bool(style) or (longest > 0 and not any(isinstance(cell, str) for cell in cells))
    if style == "share":  # its heading may wrap
        width = min(len(name), _WIDEST_SHARE)
    else:
        width = min(max(len(name), longest + _MONEY_MARKS * (style == "money")), _WIDEST)
    return width + _MARGIN + numeric, Look(
        style, wrapped=width < longest <= _LONGEST_WRAPPED and not numeric, right=numeric
    )
