"""A plan as HTML: one self-contained page, or a fragment for a notebook. Neither holds any script."""

import re
from html import escape
from importlib.resources import files
from importlib.util import find_spec
from typing import BinaryIO

from ringfast.model.plan import PlanData
from ringfast.report.order import Order
from ringfast.report.summary import Fact, facts
from ringfast.report.summary.outcome import BOUND_LABELS
from ringfast.report.tables import all_tables, equipment_table, segment_table
from ringfast.report.text import counted
from ringfast.report.traffic import is_plain

from .headline import headline
from .sections import section
from .slot_maps import slot_maps

_PAGE_ROWS = 10_000
_NOTEBOOK_ROWS = 100
_FOLDED_FROM = 100
_MOST_ORDERED = 500_000  # segments of plain lightpaths; past this, an order takes more memory than the solve
# The general first.
_SECTIONS = ("Parts", "Fill", "Spans", "Equipment", "ADMs", "Installed", "Work order", "Segments")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def write_page(order: Order, stream: BinaryIO) -> None:
    plan, told = order.plan, facts(order)
    title = f"Wavelength plan: {counted(plan.adms, 'ADM')} on {counted(plan.instance.nodes, 'node')}"
    needs = [fact for fact in told.outcome if fact.label not in BOUND_LABELS]
    bound = [fact for fact in told.outcome if fact.label in BOUND_LABELS]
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
{headline(order)}
{_lists(told.cost) if told.cost else ""}
{_lists(told.purchase + needs, told.given, told.notes)}
{_pictures(plan)}
{_sections(order)}
{slot_maps(plan)}
<h2>How the plan was made</h2>
{_lists(bound, told.method)}
</body>
</html>
"""
    stream.write(page.encode())


def fragment(order: Order) -> str:
    """For a notebook. It leaves the pictures out if Matplotlib is not installed."""
    plan = order.plan
    pictures = _pictures(plan) if find_spec("matplotlib") else ""
    tables = (
        section(table, _NOTEBOOK_ROWS, folded=True) for table in (equipment_table(plan), segment_table(plan))
    )
    return f'<div class="ringfast">{_style()}{_lists(*facts(order))}{pictures}{"".join(tables)}</div>'


def _sections(order: Order) -> str:
    plan, remark = order.plan, ""
    if len(plan.segments) > _MOST_ORDERED and is_plain(plan) and not order.prices:
        tables = [equipment_table(plan), segment_table(plan)]
        remark = "<p>The parts, spans, ADMs and work order are left out of so large a page.</p>"
    else:
        tables = sorted(all_tables(order), key=lambda table: _SECTIONS.index(table.title))
    return (
        "\n".join(section(table, _PAGE_ROWS, folded=len(table) >= _FOLDED_FROM) for table in tables) + remark
    )


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('page.css').read_text('utf-8')}</style>"


def _lists(*paragraphs: list[Fact]) -> str:
    lists = []
    for paragraph in filter(None, paragraphs):
        items, previous = [], None
        for label, text in paragraph:
            items.append(("" if label == previous else f"<dt>{label}</dt>") + f"<dd>{escape(text)}</dd>")
            previous = label
        kind = ' class="notes"' if previous == "Note" else ""
        lists.append(f"<dl{kind}>{''.join(items)}</dl>")
    return f'<div class="summary">{"".join(lists)}</div>'


def _pictures(plan: PlanData) -> str:
    from ringfast.report.pictures import svg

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
