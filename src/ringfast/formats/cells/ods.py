""".ods workbooks: values through calamine, and from the XML what it does not tell."""

from dataclasses import dataclass, field
from io import BytesIO
from xml.parsers import expat
from zipfile import ZipFile

from ringfast._support.extras import require

from .sheet import MAX_COLUMNS, MAX_ROWS, Book, Rows, check_size, unpacked
from .table import Formula, Marks


def open_book(data: bytes) -> Book:
    require("excel", "reading an .ods workbook", "python_calamine")
    return _Book(data)


class _Book:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        with ZipFile(BytesIO(data)) as archive:
            # First, as this refuses a few repeated cells that calamine would make into billions.
            self._layouts = _Survey(unpacked(archive, len(data))["content.xml"]).layouts
        self._book = CalamineWorkbook.from_filelike(BytesIO(data))
        self.visible = {
            each.name: each.visible == SheetVisibleEnum.Visible for each in self._book.sheets_metadata
        }

    def sheet(self, title: str) -> tuple[Rows, Marks]:
        layout = self._layouts[title]
        rows = self._book.get_sheet_by_name(title, load_merged_cells=False).to_python(skip_empty_area=False)
        for (row, column), text in layout.faults.items():  # which calamine gives as empty cells
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [""] * (column + 1 - len(rows[row - 1]))
            rows[row - 1][column] = text
        return rows, Marks(layout.hidden_rows, layout.hidden_columns, layout.merged)

    def close(self) -> None:
        self._book.close()


@dataclass
class _Layout:
    title: str = ""
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)  # errors, and formulas with no result
    columns: int = 0  # declared so far
    width: int = 0  # as far as cells hold anything


class _Survey:
    """Walks the sheets, where one element may stand for a run of like rows, columns or cells."""

    def __init__(self, xml: bytes) -> None:
        self.layouts: dict[str, _Layout] = {}
        self._layout = _Layout()
        self._rows = self._columns = range(0)  # those of the current element
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.Parse(xml, True)

    def _start(self, tag: str, stated: dict[str, str]) -> None:
        layout, hidden = self._layout, stated.get("table:visibility", "visible") != "visible"
        across = int(stated.get("table:number-columns-repeated", 1))
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._columns = range(self._columns.stop, self._columns.stop + across)
            self._cell(stated)
        elif tag == "table:table-row":
            self._rows = range(
                self._rows.stop, self._rows.stop + int(stated.get("table:number-rows-repeated", 1))
            )
            self._columns = range(0)
            layout.hidden_rows += (
                range(self._rows.start, min(self._rows.stop, MAX_ROWS + 1)) if hidden else ()
            )
        elif tag == "table:table-column":
            layout.hidden_columns += (
                range(layout.columns, min(layout.columns + across, MAX_COLUMNS)) if hidden else ()
            )
            layout.columns += across
        elif tag == "table:table":
            title = stated.get("table:name", "")
            self._layout = self.layouts[title] = _Layout(title)
            self._rows = range(1, 1)

    def _cell(self, stated: dict[str, str]) -> None:
        layout, row, column = self._layout, self._rows.start, self._columns.start
        formula, kind = stated.get("table:formula"), stated.get("office:value-type")
        if formula or any(name.startswith("office:") for name in stated):
            layout.width = max(layout.width, self._columns.stop)
            check_size(layout.title, self._rows.stop - 1, (self._rows.stop - 1) * layout.width)
        down, across = (int(stated.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            layout.merged.append((row, column, row + down - 1, column + across - 1))
        # LibreOffice gives no type to a formula whose result is the empty text.
        if stated.get("calcext:value-type") == "error":
            layout.faults[row, column] = "#N/A"
        elif formula and not kind and '""' not in formula:
            layout.faults[row, column] = Formula("=" + formula.partition("=")[2])
