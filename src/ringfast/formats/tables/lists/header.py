"""Where the header of a demand list stands, and what it says if it takes two rows."""

import re
from typing import NamedTuple

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.tables.margins import MOST_TITLE_ROWS, names_node, title_rows
from ringfast.formats.words.headers import end_role, heads_both_ends, is_name_header, role, words
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number, unit_in
from ringfast.model.services import service_named

_WIDEST = 100  # cells of a row that are looked at
_YEAR = re.compile(r"(19|20)[0-9]{2}")


class Header(NamedTuple):
    start: int  # its first row
    end: int  # the row below it
    texts: list[str]  # one for each column


def find_header(table: CellTable, request: Request) -> Header | None:
    """The first row that heads a source and a target column, or the columns that the request names."""
    rows = range(min(table.height, MOST_TITLE_ROWS))
    named = {loose(name) for name in request.columns.values() if name and not name.isdecimal()}
    if not named:
        return next(filter(None, (_header_at(table, row, request) for row in rows)), None)
    headers = [_with_second_row(table, row, request) for row in rows]
    headers += [Header(row, header.end, table.row(row)) for row, header in enumerate(headers)]
    header = max(headers, key=lambda each: (len(named & set(map(loose, each.texts))), -each.start))
    if named & set(map(loose, header.texts)):
        lone = len(table.filled(header.start)) < 2 and header.end > header.start + 1
        return (
            headers[header.start + 1]
            if lone and named <= set(map(loose, table.row(header.end - 1)))
            else header
        )
    return find_header(table, Request()) or header_in_row(table, title_rows(table, request))


def header_in_row(table: CellTable, row: int) -> Header:
    return Header(row, row + 1, table.row(row))


def loose(header: str) -> str:
    return key(header.replace("_", " "))


def is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text))


def _header_at(table: CellTable, row: int, request: Request) -> Header | None:
    if {end[0] for text in table.filled(row)[:_WIDEST] if (end := end_role(text))} != {"source", "target"}:
        return None
    header = _with_second_row(table, row, request)
    if header.end > row + 1 and _heads_list(table, header, request):
        return header
    header = header_in_row(table, row)
    return _with_row_above(table, header) if _heads_list(table, header, request) else None


def _heads_list(table: CellTable, header: Header, request: Request) -> bool:
    texts = [text for text in header.texts if text][:_WIDEST]
    below = table.filled(header.end)[:_WIDEST] if header.end < table.height else []
    ends = {text: end for text in texts if (end := end_role(text))}
    if {side for side, _ in ends.values()} != {"source", "target"} or heads_both_ends(below):
        return False
    if heads_both_ends(texts):
        # Between blanks, a title such as "Traffic from east to west" also falls into cells.
        return table.separator != " " or len(texts) == len(below) or all(map(role, texts))
    # "Site A, Site B" may be a header or a demand. It is a header if nothing below looks like it.
    if any(is_number(text) or (len(text) > 2 and service_named(text)) for text in texts):
        return False
    if any(names_node(text, table, header.start, request) for text in ends):
        return False
    if any(role(text) in ("amount", "id") for text in texts):
        return True
    stems = {word for text in ends for word in words(text) if len(word) > 1}
    numbered = bool(below) and all(map(is_number, below)) and len(texts) == 2
    return numbered or (bool(stems and below) and not any(stems & set(words(text)) for text in below))


def _with_second_row(table: CellTable, row: int, request: Request) -> Header:
    """The row, joined with the next if that holds units, or headers under those that span columns."""
    if row + 2 >= table.height or table.width > _WIDEST or not _is_second_row(table, row, request):
        return header_in_row(table, row)
    texts, above = [], ""
    for upper, lower in zip(table.row(row), table.row(row + 1), strict=True):
        lower = lower if re.search(r"\w", lower) else ""
        # An empty cell is under the header to its left, unless what is below it says enough by itself.
        above = upper or (
            above if lower and (role(lower) in (None, "other") or is_name_header(lower)) else ""
        )
        spans = not upper and end_role(above) and end_role(f"{above} {lower}") and not is_name_header(lower)
        texts.append(lower if spans else " ".join(dict.fromkeys(filter(None, (above, lower)))))
    for column, upper in enumerate(table.row(row)):  # "Source" above "(text)" is still the source
        if (end := end_role(upper)) and end[0] not in map(role, texts):
            texts[column] = upper
    return Header(row, row + 2, texts)


def _with_row_above(table: CellTable, header: Header) -> Header:
    """A header that takes both rows for itself leaves its cell in the lower one empty."""
    row = header.start
    if (
        not row
        or table.lines[row] - table.lines[row - 1] > 1
        or table.separator == " "
        or all(header.texts[1:])
    ):
        return header
    above = table.row(row - 1)
    texts = [text or (above[column] if column else "") for column, text in enumerate(header.texts)]
    return header if texts == header.texts else Header(row - 1, header.end, texts)


def _is_second_row(table: CellTable, row: int, request: Request) -> bool:
    upper, lower, first = (table.row(each) for each in range(row, row + 3))
    if heads_both_ends(lower):
        return False
    under_ends = [text for above, text in zip(upper, lower, strict=True) if end_role(above) and text != above]
    if not any(re.search(r"\w", text) for text in under_ends):
        others = [text for above, text in zip(upper, lower, strict=True) if text and text != above]
        if all(map(is_year, others)):
            return len(others) != 1
        worded = any(text and is_number(value) for text, value in zip(lower[1:], first[1:], strict=True))
        return not any(map(is_number, others)) and (
            worded or any(unit_in(text) is not None for text in others)
        )
    if any(map(is_number, lower)) or any(request.on_ring(text) for text in lower if text):
        return False
    known = all(is_name_header(text) or role(text) for text in under_ends if text)
    differs = any(text and is_number(value) for text, value in zip(lower, first, strict=True))
    twice = len(set(under_ends)) == 1 < len(under_ends)  # "Site, Site" is no demand
    recurs = any(names_node(text, table, row + 1, request) for text in under_ends if text)
    return not recurs and (
        (known and twice) or (differs and (twice or any(unit_in(text) is not None for text in lower)))
    )
