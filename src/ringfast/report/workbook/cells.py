"""A workbook's cells and their looks, as SpreadsheetML. Text is always stored as text."""

import re
from functools import lru_cache
from html import escape
from itertools import product
from typing import NamedTuple

from ringfast.report.table import Cell, Style
from ringfast.report.text import printable

MAX_CHARACTERS = 32_767  # in a cell, counted in UTF-16
CUT_SHORT = " ... [cut short]"
_EXACT = 10**15  # Excel rounds whole numbers from here up
_ESCAPE_LIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a spreadsheet would read _x0041_ as "A"
_ACTIVE = ("=", "+", "-", "@", "#")
_NUMBER_FORMATS: dict[Style | None, int] = {None: 0, "share": 9, "money": 4}  # built in: 0% and #,##0.00


class Look(NamedTuple):
    style: Style | None = None
    bold: bool = False
    wrapped: bool = False
    right: bool = False
    quoted: bool = False  # so that it stays text when someone edits it, too


_EVERY_LOOK = [Look(style, *flags) for style in _NUMBER_FORMATS for flags in product((False, True), repeat=4)]
_LOOKS = {look: index for index, look in enumerate(_EVERY_LOOK)}


def cell_xml(look: Look, value: Cell) -> str:
    """A cell's element from just after its reference."""
    if value is None or value == "":
        return "/>"
    if isinstance(value, str) or abs(value) >= _EXACT:
        text = _as_stored(str(value))
        opening = _opening(look, text.startswith(_ACTIVE))
        return f'{opening} t="inlineStr"><is><t xml:space="preserve">{escape(text, False)}</t></is></c>'
    return f"{_opening(look, False)}><v>{value}</v></c>"


def styles_xml() -> str:
    """The content of the style sheet, which has every look."""
    font = '<font>{}<sz val="11"/><name val="Calibri"/></font>'
    fill = '<fill><patternFill patternType="{}"/></fill>'
    return (
        f'<fonts count="2">{font.format("")}{font.format("<b/>")}</fonts>'
        f'<fills count="2">{fill.format("none")}{fill.format("gray125")}</fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f'<cellXfs count="{len(_LOOKS)}">{"".join(map(_look_xml, _LOOKS))}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    )


@lru_cache
def _opening(look: Look, quoted: bool) -> str:
    return f' s="{_LOOKS[look._replace(quoted=quoted)]}"'


def _look_xml(look: Look) -> str:
    # The indent keeps a figure off the text beside it, and its heading off the filter's button.
    side = ' horizontal="right" indent="2"' if look.right else ' horizontal="left" indent="1"'
    return (
        f'<xf numFmtId="{_NUMBER_FORMATS[look.style]}" fontId="{look.bold:d}" fillId="0" borderId="0" '
        f'xfId="0" quotePrefix="{look.quoted:d}" applyNumberFormat="1" applyFont="1" applyAlignment="1">'
        f'<alignment{side} vertical="top" wrapText="{look.wrapped:d}"/></xf>'
    )


def _as_stored(text: str) -> str:
    """The text as a workbook must spell it. One that is too long for a cell says so at its end."""
    text = _ESCAPE_LIKE.sub("_x005F_", printable(text))
    if 2 * len(text) > MAX_CHARACTERS and len(units := text.encode("utf-16-le")) > 2 * MAX_CHARACTERS:
        return units[: 2 * (MAX_CHARACTERS - len(CUT_SHORT))].decode("utf-16-le", "ignore") + CUT_SHORT
    return text
