""".xlsx workbooks: values through openpyxl, and from the XML what its quick mode does not tell."""

import posixpath
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import unescape
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from ringfast._support.extras import require
from ringfast.errors import InputError

from .sheet import MAX_COLUMNS, Book, Rows, unpacked
from .table import Formula, Marks

# openpyxl knows only the usual namespaces, and would find no sheets in a Strict workbook.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
# _x000D_ is an escaped character, and _x005F_ an escaped underscore, which openpyxl half undoes.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNDERSCORE, _STAND_IN = b"_x005F_", "\ufdd0"

_TAG = rb"<(?:\w+:)?%s\b([^<>]*)>"
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_HIDDEN = rb"""<(?:\w+:)?%s\b([^<>]*\b(?:hidden\s*=\s*["'](?:1|true)|(?:ht|width)=["']0["'])[^<>]*)>"""
_HAS_FORMULA = re.compile(rb"[<:]f[\s>/]")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b(?P<cell>[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>(?P<text>[^<]*)</[\w:]+>)"
    rb"\s*(?P<stored><(?:\w+:)?(?:v|is)\b[^<>]*>(?P<value>[^<]*))?"
)
_RECALCULATES = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")


def open_book(data: bytes) -> Book:
    require("excel", "reading a workbook")
    return _Book(data)


class _Book:
    def __init__(self, data: bytes) -> None:
        import openpyxl

        with ZipFile(BytesIO(data)) as archive:
            self._parts = unpacked(archive, len(data))
        if any(_STRICT in part[:2000] or _UNDERSCORE in part for part in self._parts.values()):
            data = _repacked(self._parts)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and features that it skips
            self._book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
        self.visible = {sheet.title: sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        main = next(name for name in self._parts if re.fullmatch(r"([^/]*/)?workbook\d*\.xml", name))
        self._paths = _sheet_paths(self._parts, main)
        self._recalculates = bool(_RECALCULATES.search(self._parts[main]))
        self._escapes = any(
            b"_x0" in part or b"_xD" in part or b"_xF" in part for part in self._parts.values()
        )

    def sheet(self, title: str) -> tuple[Rows, Marks]:
        xml = self._parts[self._paths[title]]
        uncomputed, stale = _formulas(xml, self._recalculates)
        spans = (_attributes(found) for found in _hidden(xml, b"col"))
        marks = Marks(
            [int(row["r"]) for row in map(_attributes, _hidden(xml, b"row")) if "r" in row],
            [
                each
                for span in spans
                for each in range(int(span["min"]) - 1, min(int(span["max"]), MAX_COLUMNS))
            ],
            [_area(_attributes(found)["ref"]) for found in re.findall(_TAG % b"mergeCell", xml)]
            if b"mergeCell" in xml
            else (),
            stale,
        )
        return self._rows(self._book[title], uncomputed), marks

    def close(self) -> None:
        self._book.close()

    def _rows(self, sheet: Any, uncomputed: dict[int, dict[int, str]]) -> Iterator[Sequence[object]]:
        sheet.reset_dimensions()  # many programs state them wrongly
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                if number in uncomputed:
                    row = [uncomputed[number].get(column, value) for column, value in enumerate(row)]
                yield list(map(_unescaped, row)) if self._escapes else row


def _repacked(parts: dict[str, bytes]) -> bytes:
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, part in parts.items():
            for strict, usual in _USUAL.items():
                part = part.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            holds_cells = b"sheetData" in part or "sharedStrings" in name
            archive.writestr(name, part.replace(_UNDERSCORE, _STAND_IN.encode()) if holds_cells else part)
    return packed.getvalue()


def _sheet_paths(parts: dict[str, bytes], main: str) -> dict[str, str]:
    folder, name = posixpath.split(main)
    links = fromstring(parts[posixpath.join(folder, "_rels", f"{name}.rels")])
    targets = {link.get("Id"): posixpath.join("/", folder, link.get("Target", "")) for link in links}
    return {
        sheet.get("name", ""): posixpath.normpath(targets[link]).lstrip("/")
        for sheet in fromstring(parts[main]).iterfind(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id") and link in targets
    }


def _formulas(xml: bytes, recalculates: bool) -> tuple[dict[int, dict[int, str]], list[tuple[int, int]]]:
    """The formulas that were never computed, by row and column, and those that may not have been.

    Some programs store 0 for every result, and ask the next one that opens the workbook to compute them.
    """
    missing, zeros, computed = [], [], False
    for formula in _FORMULA.finditer(xml) if _HAS_FORMULA.search(xml) else ():
        is_text = formula["stored"] and re.search(rb"""\bt=["'](str|inlineStr)""", formula["cell"])
        if not (formula["value"] or is_text):
            missing.append(formula)
        elif recalculates and formula["value"] in (b"0", b"0.0"):
            zeros.append(formula)
        else:
            computed = True
    uncomputed: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for formula in missing + ([] if computed else zeros):
        row, column = _place_of(formula)
        uncomputed[row][column] = Formula("=" + unescape((formula["text"] or b"").decode(errors="replace")))
    return uncomputed, list(map(_place_of, zeros)) if computed else []


def _place_of(formula: re.Match[bytes]) -> tuple[int, int]:
    if not (cell := _attributes(formula["cell"]).get("r")):
        raise InputError("a formula has no stored result; open the workbook and save it again")
    return _area(cell)[:2]


def _hidden(xml: bytes, tag: bytes) -> list[bytes]:
    return (
        re.findall(_HIDDEN % tag, xml)
        if re.search(rb"""hidden\s*=\s*["'][1t]|(?:ht|width)=["']0["']""", xml)
        else []
    )


def _attributes(tag: bytes) -> dict[str, str]:
    return {name.decode(): value.decode() for name, value in _ATTRIBUTE.findall(tag)}


def _area(reference: str) -> tuple[int, int, int, int]:
    from openpyxl.utils.cell import range_boundaries

    left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
    return top, left - 1, bottom, right - 1


def _unescaped(value: object) -> object:
    if not isinstance(value, str) or ("_x" not in value and _STAND_IN not in value):
        return value
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value).replace(_STAND_IN, "_")
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # which joins pairs of halves
