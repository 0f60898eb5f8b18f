""".ods workbooks, whose XML ElementTree reads. One element may stand for a run of like rows or cells.

Libraries either do not show what is hidden or struck out, or leave its styles to be looked up as here.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element, fromstring

from .sheet import MAX_COLUMNS, MAX_ROWS, Sheet
from .table import Formula

Styles = dict[str, dict[str, str]]  # by name: the attributes of a style and of its parts
_BLANKS = ("s", "tab", "line-break")


def ods_sheets(parts: dict[str, bytes]) -> Iterator[tuple[str, bool, Callable[[Sheet], Sheet]]]:
    roots = [fromstring(parts[name]) for name in ("styles.xml", "content.xml") if name in parts]
    styles: Styles = {}
    for element in (each for root in roots for each in root.iter()):  # drop the namespaces
        error = "error" in (value for name, value in element.items() if name.endswith("}value-type"))
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.items()}
        element.attrib |= {"value-type": "error"} if error else {}
    for style in (each for root in roots for each in root.iter() if each.tag in ("style", "number-style")):
        stated = {name: value for part in style.iter() for name, value in part.items()}
        if style.tag == "number-style":
            commas = "," * (stated.get("display-factor", "").count("000"))
            stated["shown"] = "".join(
                f"0{commas}" if part.tag == "number" else part.text or "" for part in style
            )
        styles[style.get("name", "")] = styles.get(style.get("parent-style-name", ""), {}) | stated
    for table in roots[-1].iterfind("body/spreadsheet/table"):
        visible = styles.get(table.get("style-name", ""), {}).get("display") != "false"
        yield table.get("name", ""), visible, partial(_fill, table, styles)


def _fill(table: Element, styles: Styles, sheet: Sheet) -> Sheet:
    defaults: list[str] = []  # the style of each column's cells
    for column, span in _runs(table.iter("table-column"), "columns", 0, MAX_COLUMNS):
        sheet.marks.hidden_columns += span if column.get("visibility", "visible") != "visible" else ()
        defaults += [column.get("default-cell-style-name", "")] * len(span)
    for row, rows in _runs(table.iter("table-row"), "rows", 1, MAX_ROWS + 2):
        sheet.marks.hidden_rows += rows if row.get("visibility", "visible") != "visible" else ()
        for cell, columns in _runs(iter(row), "columns", 0, MAX_COLUMNS):
            down, across = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                sheet.marks.merged.append((rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))
            for at, position in product(rows, columns) if (value := _value(cell)) != "" else ():
                default = row.get("default-cell-style-name") or "".join(defaults[position : position + 1])
                used = [
                    styles.get(each.get("style-name", default), {}) for each in (cell, *cell.iter("span"))
                ]
                struck = any(each.get("text-line-through-style", "none") != "none" for each in used)
                shown = styles.get(used[0].get("data-style-name", ""), {}).get("shown", "")
                sheet.put(at, position, value, shown, struck)
    return sheet


def _runs(elements: Iterator[Element], way: str, start: int, most: int) -> Iterator[tuple[Element, range]]:
    for element in elements:
        end = min(start + int(element.get(f"number-{way}-repeated", 1)), most)
        yield element, range(start, end)
        start = end


def _value(cell: Element) -> object:
    kind, formula = cell.get("value-type"), cell.get("formula")
    if kind == "error":
        return "#N/A"
    if formula and not kind and '""' not in formula:  # LibreOffice gives no type to an empty text
        return Formula("=" + formula.partition("=")[2])
    if (number := cell.get("value")) is not None and kind != "string":
        return float(number)
    for blank in (each for each in cell.iter() if each.tag in _BLANKS):
        blank.text = " "
    text = "\n".join("".join(line.itertext()) for line in cell.iterfind("p"))
    return cell.get("boolean-value") or cell.get("date-value") or text or cell.get("string-value", "")
