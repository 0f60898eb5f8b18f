"""Sheets as an Office Open XML package.

The rows are streamed as text, since a library that makes an object of each cell takes minutes over a plan
of 100,000 circuits.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from io import TextIOWrapper
from itertools import count
from operator import call
from typing import BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from ringfast.report.table import Cell

from .cells import Look, cell_xml, styles_xml

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
_COMPRESSION = 2  # higher levels take twice as long for a file a fifth smaller
_LINE_POINTS, _MOST_LINES = 15, 20
_RAGGED = 3  # the characters that a wrapped line leaves unused
_CELLS_REMEMBERED = 1024  # of each column, whose values mostly repeat
_ZIP64_FROM_CELLS = 5_000_000  # a sheet of fewer stays under 2 GB, and not every program opens Zip64


class Block(NamedTuple):
    """Rows that look alike, with a look for each column."""

    looks: Sequence[Look]
    rows: Iterable[Sequence[Cell]]


class Sheet(NamedTuple):
    """With a ``header``, the first row stays in view, repeats on paper, and filters the others."""

    title: str
    widths: Sequence[int]
    height: int
    blocks: Sequence[Block]
    header: bool = True


def write_sheets(sheets: Sequence[Sheet], stream: BinaryIO) -> None:
    parts = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    related = [*(("worksheet", part) for part in parts), ("styles", "styles.xml")]
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive:
        _add(archive, "[Content_Types].xml", [_content_types(related)])
        _add(archive, "_rels/.rels", [_relationships([("officeDocument", "xl/workbook.xml")])])
        _add(archive, "xl/workbook.xml", [_workbook(sheets)])
        _add(archive, "xl/_rels/workbook.xml.rels", [_relationships(related)])
        _add(archive, "xl/styles.xml", [f"<styleSheet {_MAIN}>{styles_xml()}</styleSheet>"])
        for part, sheet in zip(parts, sheets, strict=True):
            large = sheet.height * len(sheet.widths) >= _ZIP64_FROM_CELLS
            _add(archive, f"xl/{part}", _sheet(sheet), large)


def _add(archive: ZipFile, name: str, pieces: Iterable[str], large: bool = False) -> None:
    with TextIOWrapper(archive.open(name, "w", force_zip64=large), "utf-8", newline="") as part:
        part.write(_DECLARATION)
        part.writelines(pieces)


def _content_types(related: list[tuple[str, str]]) -> str:
    overrides = (
        f'<Override PartName="/xl/{part}" ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, part in [("sheet.main", "workbook.xml"), *related]
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{"".join(overrides)}</Types>'
    )


def _relationships(related: list[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{part}"/>'
        for number, (kind, part) in enumerate(related, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def _workbook(sheets: Sequence[Sheet]) -> str:
    listed = "".join(
        f'<sheet name="{sheet.title}" sheetId="{number}" r:id="rId{number}"/>'
        for number, sheet in enumerate(sheets, 1)
    )
    names = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{place}" hidden="1">'
        f"'{sheet.title}'!$A$1:${_letters(len(sheet.widths))}${sheet.height}</definedName>"
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{place}">'
        f"'{sheet.title}'!$1:$1</definedName>"
        for place, sheet in enumerate(sheets)
        if sheet.header
    )
    return (
        f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{listed}</sheets><definedNames>{names}</definedNames></workbook>"
    )


def _sheet(sheet: Sheet) -> Iterator[str]:
    extent = f"A1:{_letters(len(sheet.widths))}{sheet.height}"
    frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' * sheet.header
    yield f'<worksheet {_MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{extent}"/>'
    yield f'<sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews><cols>'
    for column, width in enumerate(sheet.widths, 1):
        yield f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
    yield "</cols><sheetData>"
    yield from _rows(sheet)
    yield "</sheetData>" + f'<autoFilter ref="{extent}"/>' * sheet.header
    yield '<pageSetup orientation="landscape" fitToHeight="0"/></worksheet>'


def _rows(sheet: Sheet) -> Iterator[str]:
    cells = (f'<c r="{_letters(column)}{{0}}"{{{column}}}' for column in range(1, len(sheet.widths) + 1))
    template, numbers = f'<row r="{{0}}"{{height}}>{"".join(cells)}</row>', map(str, count(1))
    for block in sheet.blocks:
        writers = [lru_cache(_CELLS_REMEMBERED)(partial(cell_xml, look)) for look in block.looks]
        wrapped = [(place, sheet.widths[place]) for place, look in enumerate(block.looks) if look.wrapped]
        for row in block.rows:
            height = _height(row, wrapped) if wrapped else ""
            yield template.format(next(numbers), *map(call, writers, row), height=height)


def _height(row: Sequence[Cell], wrapped: list[tuple[int, int]]) -> str:
    """LibreOffice does not always make room for wrapped text, so the lines are estimated."""
    lines = max(len(str(row[place])) // (width - _RAGGED) + 1 for place, width in wrapped)
    return f' ht="{_LINE_POINTS * min(lines, _MOST_LINES)}" customHeight="1"' if lines > 1 else ""


def _letters(column: int) -> str:
    """The name of a column, counted from 1."""
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)
