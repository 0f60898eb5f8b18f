"""Which character separates the cells of a text."""

import csv
import re
from itertools import filterfalse, islice

from ringfast.formats.words.headers import heads_both_ends, role

SEPARATORS = "\t;|,"  # the rarer inside a cell, the earlier
_SAMPLE_BYTES = 1 << 16
_SAMPLE_LINES = 60
_NOTHING = re.compile(r'[\s,;|"]*$|\s*#(?![^\s,;|]*[,;|\t])')  # "#,from,to" is no comment
_LEADING_COMMENTS = re.compile(rb"(?:\s*+#([^\r\n]*+))+")
_DECLARED = re.compile(rb'\s*"?sep=([\t;|,])', re.IGNORECASE)  # Excel's way to say it


def sample_lines(text: bytes) -> list[str]:
    """The first lines that are neither empty nor a comment."""
    lines = re.split(r"[\r\n]+", text[:_SAMPLE_BYTES].decode(errors="ignore"))
    if len(text) > _SAMPLE_BYTES and all(line.lstrip()[:1] in "#" for line in lines):
        after_comments = re.search(rb"(?m)^[ \t]*[^#\s].{0,1000}(\n.{0,1000})?", text)
        lines = after_comments[0].decode(errors="ignore").splitlines() if after_comments else []
    return list(islice(filterfalse(_NOTHING.match, lines), _SAMPLE_LINES))


def uncomment_header(text: bytes) -> bytes:
    """Between blanks a header is often written as the last comment: "# source target Gbps"."""
    comments = _LEADING_COMMENTS.match(text, 0, _SAMPLE_BYTES)
    if comments and heads_both_ends(cells := comments[1].decode(errors="ignore").split()):
        first = (sample_lines(text) or [""])[0].partition("#")[0].split()
        if len(first) == len(cells) and not heads_both_ends(first) and all(map(role, cells)):
            return text[: comments.start(1) - 1] + text[comments.start(1) :]
    return text


def find_separator(text: bytes) -> str:
    """The separator under which a header appears, or else the one that most lines have; " " for blanks."""
    if declared := _DECLARED.match(text):
        return declared[1].decode()
    lines = sample_lines(text)
    rows = {separator: [_cells(line, separator) for line in lines] for separator in SEPARATORS}
    for separator in SEPARATORS:
        if any(map(heads_both_ends, rows[separator])):
            return separator
    # A title may hold anything, so the later lines count for more.
    later = len(lines) // 2 if len(lines) > 2 else 0
    for separator in SEPARATORS:
        split = [sum(map(bool, row)) > 1 for row in rows[separator][later:]]
        if any(split) and 2 * sum(split) >= len(split) and not _only_decimal_commas(separator, lines[later:]):
            return separator
    return " "


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _only_decimal_commas(separator: str, lines: list[str]) -> bool:
    """As in "A B 2,5": blanks make three cells or more, and each comma is inside a number."""
    return separator == "," and all(
        len(cells) > 2 and all(re.fullmatch(r"[0-9.]+,[0-9]+", cell) for cell in cells if "," in cell)
        for cells in map(str.split, lines)
    )
