""".xlsx workbooks, through openpyxl.

Its sheet parser is driven directly. Of the public modes, the read-only one does not show hidden rows or
merged cells. The other builds every cell up to the last that has a style, which takes seconds and hundreds of
megabytes for one border in row 65,536. Neither tells a formula's empty text from no stored result.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser

from .sheet import MAX_COLUMNS, Sheet
from .table import Formula

# openpyxl knows only the usual namespaces, and half undoes _x005F_, the escape for an underscore.
_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_UNDERSCORE = "\ufdd0"
_REPLACED = {
    _STRICT + b"spreadsheetml/main": _USUAL + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _USUAL + b"officeDocument/2006/relationships",
    b"_x005F_": _UNDERSCORE.encode(),
}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")


def xlsx_sheets(parts: dict[str, bytes]) -> Iterator[tuple[str, bool, Callable[[Sheet], Sheet]]]:
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            for old, new in _REPLACED.items():
                part = part.replace(old, new)
            archive.writestr(name, part)
    # Some programs store 0 for every result, and ask the next one that opens the workbook to compute them.
    stale = any(_RECALCULATES.search(part) for name, part in parts.items() if "workbook" in name)
    book = load_workbook(packed, read_only=True, rich_text=any(b"strike" in part for part in parts.values()))
    for source in book.worksheets:
        yield source.title, source.sheet_state == "visible", partial(_fill, source, stale)


class _Parser(WorkSheetParser):
    zeros_are_stale = False

    def parse_cell(self, element: Any) -> Any:
        inline = element.find(INLINE_STRING) if element.get("t") == "inlineStr" else None
        is_plain = inline is not None and len(inline) == 1 and inline[0].tag.endswith("}t")
        if inline is not None and is_plain and (text := inline[0].text):
            element.remove(inline)  # openpyxl would build rich text of it, which takes most of its time
            return super().parse_cell(element) | {"value": text}
        cell: Any = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            is_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            if (cell["value"] is None and not is_text) or (self.zeros_are_stale and cell["value"] == 0):
                cell["value"] = Formula(f"={formula.text or ''}")
        return cell


def _fill(source: Any, stale: bool, sheet: Sheet) -> Sheet:
    @cache
    def style(number: int) -> tuple[str, bool]:
        cell = ReadOnlyCell(source, 1, 1, None, style_id=number)
        return cell.number_format or "", bool(book._fonts and cell.font.strike)

    book, marks = source.parent, sheet.marks
    parser = _Parser(source._get_source(), source._shared_strings, True, book.epoch, book._date_formats)
    parser.zeros_are_stale, parser.rich_text = stale, True
    for row, cells in parser.parse():
        for cell in cells:
            value, (shown, struck) = cell["value"], style(cell["style_id"] or 0)
            if isinstance(value, CellRichText):  # whose parts have fonts of their own
                struck |= any(not isinstance(part, str) and part.font.strike for part in value)
                value = str(value)
            if type(value) is str and ("_x" in value or _UNDERSCORE in value):
                value = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value).replace(_UNDERSCORE, "_")
                value = value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # joins pairs
            sheet.put(row, cell["column"] - 1, value, shown, struck)
    marks.hidden_rows += [int(row) for row, about in parser.row_dimensions.items() if _is_hidden(about)]
    for about in filter(_is_hidden, parser.column_dimensions.values()):
        marks.hidden_columns += range(int(about["min"]) - 1, min(int(about["max"]), MAX_COLUMNS))
    for area in parser.merged_cells.mergeCell if parser.merged_cells else ():
        marks.merged.append((area.min_row, area.min_col - 1, area.max_row, area.max_col - 1))
    return sheet


def _is_hidden(about: dict[str, str]) -> bool:
    return about.get("hidden") in ("1", "true") or "0" in (about.get("ht"), about.get("width"))
