"""Tables as CSV in which no name can be taken for a formula."""

import codecs
import csv
from collections.abc import Iterable
from typing import BinaryIO

from ringfast.model.plan import PlanData

from .table import Cell, Table
from .tables import segment_table
from .text import printable


def write_segments(plan: PlanData, stream: BinaryIO) -> None:
    write_table(segment_table(plan), stream)


def write_table(table: Table, stream: BinaryIO) -> None:
    write_rows(table.columns, table.rows(inert), stream)


def write_rows(columns: Iterable[str], rows: Iterable[Iterable[Cell]], stream: BinaryIO) -> None:
    """Write UTF-8 CSV. The texts in ``rows`` must have been through ``inert``."""
    writer = csv.writer(codecs.getwriter("utf-8")(stream), lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)


def inert(text: str) -> str:
    """CSV has no types, so a leading apostrophe is the only way to tell a spreadsheet "this is text"."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
