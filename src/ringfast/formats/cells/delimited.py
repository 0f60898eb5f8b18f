"""Text as a table of cells."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from io import BytesIO, TextIOWrapper
from itertools import count, filterfalse, islice
from typing import Any

import numpy as np

from ringfast.errors import InputError
from ringfast.formats.words.headers import heads_both_ends, role

from .table import CellTable, table_of

SEPARATORS = "\t;|,"  # the rarer inside a cell, the earlier
_SAMPLE_LINES = 60
_TOP_BYTES, _SAMPLE_BYTES = 1 << 14, 1 << 19
_LONG, _NARROW = 10_000, 8  # the lines and the columns of a list that may repeat itself
_LINE = re.compile(rb"[^\r\n]{1,65536}")
_NOTHING = re.compile(r'[\s,;|"]*$|\s*#(?![^\s,;|]*[,;|\t])')  # "#,from,to" is no comment
_COMMENT = re.compile(rb'("[^"\r\n]*")|(?<![^\s])([0-9]*)#[^\r\n]*')  # "0 1# note", but not "Site#1"
_IDLE_BLANKS = re.compile(rb"(?i)(?<! ) ++(?=[\r\n])|(?<=[0-9]) (?=[kmgt]b(ps|/s|it/s)\s)")  # as in "25 Gbps"
_LEADING_COMMENTS = re.compile(rb"(?:\s*+#([^\r\n]*+))+")
_DECLARED = re.compile(rb'\s*"?sep=([\t;|,])', re.IGNORECASE)  # Excel's way to say it


def sample_lines(text: bytes) -> list[str]:
    """The first lines that are neither empty nor a comment."""
    lines = (line[0].decode(errors="ignore") for line in _LINE.finditer(text))
    return list(islice(filterfalse(_NOTHING.match, lines), _SAMPLE_LINES))


def find_separator(text: bytes) -> str:
    """The separator under which a header appears, or else the one that most lines have; " " for blanks."""
    if declared := _DECLARED.match(text):
        return declared[1].decode()
    lines = sample_lines(text)
    rows = {
        each: [next(csv.reader([line], delimiter=each, skipinitialspace=True)) for line in lines]
        for each in SEPARATORS
    }
    for separator in SEPARATORS:
        if any(map(heads_both_ends, rows[separator])):
            return separator
    later = len(lines) // 2 if len(lines) > 2 else 0  # a title may hold anything
    decimal_commas = all(  # as in "A B 2,5"
        len(cells) > 2 and all(re.fullmatch(r"[0-9.]+,[0-9]+", cell) for cell in cells if "," in cell)
        for cells in map(str.split, lines[later:])
    )
    for separator in SEPARATORS[: -1 if decimal_commas else None]:
        split = [sum(bool(cell.strip()) for cell in row) > 1 for row in rows[separator][later:]]
        if any(split) and 2 * sum(split) >= len(split):
            return separator
    return " "


def uncomment_header(text: bytes) -> bytes:
    """Between blanks a header is often written as the last comment: "# source target Gbps"."""
    comments = _LEADING_COMMENTS.match(text)
    if comments and heads_both_ends(cells := comments[1].decode(errors="ignore").split()):
        first = (sample_lines(text) or [""])[0].partition("#")[0].split()
        if len(first) == len(cells) and not heads_both_ends(first) and all(map(role, cells)):
            return text[: comments.start(1) - 1] + text[comments.start(1) :]
    return text


def split_table(text: bytes, separator: str) -> CellTable:
    """The table in UTF-8 text. The separator " " stands for any run of blanks, where # starts a comment."""
    text += b"\n\n"  # so that an open quote always takes in a line break
    if separator == " ":
        text = (_COMMENT.sub(rb"\1\2", text) if b"#" in text else text).replace(b"\t", b" ")
        text = _IDLE_BLANKS.sub(b"", text) if _IDLE_BLANKS.search(text, 0, _TOP_BYTES) else text

    def rows_in(data: bytes, *, strict: bool = False) -> Any:
        lines = TextIOWrapper(BytesIO(data), "utf-8", "replace", newline="")
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    ends = [0]  # the last line of each row
    try:
        if not (table := _by_distinct_lines(text, rows_in)):
            table, rows = table_of(reader := rows_in(text), "text")
            if reader.line_num > rows:  # a cell holds a line break, or a stray quote has swallowed rows
                reader = rows_in(text, strict=True)
                ends.extend(reader.line_num for _ in reader)
                table = replace(table, lines=np.array(ends, np.int32)[table.lines - 1] + 1)
    except csv.Error:
        found = "a quotation mark is never closed, or a later cell is too long"
        raise InputError(f"line {ends[-1] + 1}: {found}") from None
    return replace(table, separator=separator)


def _by_distinct_lines(text: bytes, rows_in: Callable[[bytes], Any]) -> CellTable | None:
    """A long list of bare pairs has few distinct lines, and is quicker to split by those. Else None."""
    sample = text[:_SAMPLE_BYTES].split(b"\n")
    if b'"' in text or len(sample) < max(_LONG, 2 * len(set(sample))):
        return None
    numbers: defaultdict[bytes, int] = defaultdict(count().__next__)
    of_line = np.fromiter(map(numbers.__getitem__, BytesIO(text)), np.int32)
    table, rows = table_of(rows_in(b"".join(numbers)), "text", first=0)
    if table.width > _NARROW or rows > len(numbers):  # a lone CR ends a line too
        return None
    row = np.full(rows, -1, np.int32)
    row[table.lines] = np.arange(table.height)
    of_line = row.take(of_line)
    lines, of_row = np.flatnonzero(of_line >= 0).astype(np.int32) + 1, of_line[of_line >= 0]
    return replace(table, cells=table.cells.take(of_row, 0), lengths=table.lengths.take(of_row), lines=lines)
