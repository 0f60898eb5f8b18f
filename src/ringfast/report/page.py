"""A plan as HTML: one self-contained page, or a fragment for a notebook. Neither holds any script."""

import re
from html import escape
from importlib.resources import files
from importlib.util import find_spec
from typing import BinaryIO

from ringfast.plan import Plan

from .claims import caveat
from .parts import equipment_table, segment_table
from .summary import facts
from .table import Cell, Table
from .text import counted, percent, printable

_PAGE_ROWS = 10_000  # browsers take seconds to lay out more
_NOTEBOOK_ROWS = 100
_FOLDED_FROM = 500
_CELL_CHARACTERS = 300
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def write_page(plan: Plan, stream: BinaryIO) -> None:
    title = f"Wavelength plan: {counted(plan.adms, 'ADM')} on {counted(plan.instance.nodes, 'node')}"
    tables = (equipment_table(plan), segment_table(plan))
    sections = "\n".join(_table(table, _PAGE_ROWS, folded=len(table) >= _FOLDED_FROM) for table in tables)
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{title}</title>
{_style()}
</head>
<body class="ringfast">
<h1>Wavelength plan</h1>
{_headline(plan)}
{_summary(plan)}
{_pictures(plan)}
{sections}
</body>
</html>
"""
    stream.write(page.encode())


def fragment(plan: Plan) -> str:
    """For a notebook. It leaves the pictures out if Matplotlib is not installed."""
    pictures = _pictures(plan) if find_spec("matplotlib") else ""
    tables = (
        _table(table, _NOTEBOOK_ROWS, folded=True) for table in (equipment_table(plan), segment_table(plan))
    )
    return f'<div class="ringfast">{_style()}{_summary(plan)}{pictures}{"".join(tables)}</div>'


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('page.css').read_text('utf-8')}</style>"


def _headline(plan: Plan) -> str:
    tiles = (
        _tile("ADMs", plan.adms),
        _tile("Lower bound", plan.lower_bound, caveat(plan)),
        _tile("Gap", "optimal" if plan.optimal else percent(plan.gap), caveat(plan)),
        _tile("Wavelengths", plan.wavelengths),
        _tile("Splits", plan.splits),
    )
    return f'<ul class="headline">{"".join(tiles)}</ul>'


def _tile(label: str, figure: object, doubt: str | None = None) -> str:
    content = f"<b>{escape(str(figure))}</b> {label}"
    if doubt:
        return f'<li class="unchecked">{content} <small>{escape(doubt)}</small></li>'
    return f"<li>{content}</li>"


def _summary(plan: Plan) -> str:
    lists = []
    for paragraph in facts(plan):
        items, previous = [], None
        for label, text in paragraph:
            items.append(("" if label == previous else f"<dt>{label}</dt>") + f"<dd>{escape(text)}</dd>")
            previous = label
        kind = ' class="notes"' if previous == "Note" else ""
        lists.append(f"<dl{kind}>{''.join(items)}</dl>")
    return f'<div class="summary">{"".join(lists)}</div>'


def _pictures(plan: Plan) -> str:
    from .pictures import svg

    figures = []
    for kind, label in (
        ("ring", "The wavelengths round the ring"),
        ("links", "The wavelengths on each link"),
    ):
        drawing = svg(plan, kind)
        # Matplotlib numbers its groups alike in every picture, and a page may hold each id only once.
        element = re.sub(r'<g id="[^"]*"', "<g", drawing[drawing.index("<svg") :])
        figures.append(f'<figure aria-label="{label}">{element}</figure>')
    return f'<div class="pictures">{"".join(figures)}</div>'


def _table(table: Table, limit: int, folded: bool) -> str:
    rows = list(table.rows(_safe, limit))
    # A column with nothing in it, such as the ids where the user gave none, is left out.
    used = [place for place in range(len(table.columns)) if any(row[place] is not None for row in rows)]
    head = "".join(f"<th>{_heading(table.columns[place])}</th>" for place in used)
    body = "\n".join(f"<tr>{''.join(_cell(row[place]) for place in used)}</tr>" for row in rows)
    extent = counted(len(table), "row")
    if len(rows) < len(table):
        extent = f"the first {len(rows)} of {extent}; a CSV or workbook holds the rest"
    return (
        f"<details{'' if folded else ' open'}><summary>{table.title} <small>{extent}</small></summary>"
        f'<div class="scroll"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>\n{body}\n</tbody></table></div></details>"
    )


def _heading(column: str) -> str:
    special = {"adms": "ADMs", "thz": "THz", "nm": "nm", "hand_overs": "Hand-overs"}
    return special.get(column, column.replace("_", " ").capitalize())


def _cell(value: Cell) -> str:
    return f"<td>{value:.2f}</td>" if isinstance(value, float) else f"<td>{value}</td>"


def _safe(text: str) -> str:
    """A long list of wavelengths is cut between two of its numbers, not within one."""
    if len(text) > _CELL_CHARACTERS:
        text = text[:_CELL_CHARACTERS].rsplit(" ", 1)[0] + " ..."
    return escape(printable(text))
