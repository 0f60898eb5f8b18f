"""Which table of a file holds the traffic, and the account of all the others."""

from contextlib import suppress
from dataclasses import replace
from enum import IntEnum

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.cells.workbook import read_sheets
from ringfast.formats.networks.gnpy import is_equipment
from ringfast.formats.request import Request
from ringfast.formats.side.ring import GivenRing, headed_names
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.headers import role
from ringfast.formats.words.names import key
from ringfast.formats.words.numbers import is_number

from .lists.columns import ring_of
from .lists.demand_list import is_spans, read_demand_list, understand
from .lists.header import find_header
from .margins import MOST_TITLE_ROWS
from .marks import doubt_stale
from .matrices.layout import Layout
from .matrices.matrix import holds_distances, read_matrix
from .regions import regions
from .shape import bared, matrix_layout, refuse_flat

_NODES_COMPARED = 10_000


class Evidence(IntEnum):
    """How sure it is that a table holds traffic."""

    FIBRE = -1  # it holds the spans or their equipment
    NONE = 0
    GUESSED = 1  # its cells look like demands
    HEADED = 2  # it has pairs, or is a square of numbers
    NAMED = 3  # its header names amounts too, or it is a labelled matrix


def read_table(table: CellTable, request: Request) -> Traffic:
    return _read_best([table] if table.height else [], request)


def read_workbook(data: bytes, request: Request) -> Traffic:
    return _read_best(read_sheets(data, request.sheet, request.ledger), request)


def _read_best(sheets: list[CellTable], request: Request) -> Traffic:
    if not sheets:
        raise InputError("there is no table: every cell is empty")
    if len(sheets) == 1:
        refuse_flat(sheets[0])
    tables = [region for sheet in sheets for region in regions(sheet, request)]
    if len(tables) == 1 and request.table in (None, 1):
        return _read_region(tables[0], request)
    evidence = [_evidence(table, request) for table in tables]
    chosen = _chosen(tables, evidence, request)
    if chosen is None:
        return _read_region(sheets[0], request)
    traffic = _read_region(tables[chosen], request)
    others = [each for index, each in enumerate(zip(tables, evidence, strict=True)) if index != chosen]
    _account_for_others(others, tables[chosen].title, traffic, request)
    if request.ring or request.as_listed or traffic.nodes.declared:
        return traffic
    return replace(traffic, nodes=replace(traffic.nodes, ring=_ring_among(others, traffic)))


def _read_region(table: CellTable, request: Request) -> Traffic:
    table = bared(table, request)
    layout = matrix_layout(table, request)
    traffic = read_matrix(table, layout, request) if layout else read_demand_list(table, request)
    if table.marks.stale:
        doubt_stale(table, request)
    return traffic


def _evidence(table: CellTable, request: Request) -> Evidence:
    """A labelled table counts whatever its faults, lest they leave another as the only candidate."""
    trial = request.on_trial()
    if request.columns:
        with suppress(InputError):
            if understand(table, trial)[0].texts and find_header(table, trial):
                return Evidence.NAMED
        return min(_evidence(table, replace(request, columns={})), Evidence.GUESSED)
    try:
        table = bared(table, trial)
        layout = matrix_layout(table, trial)
        return _of_matrix(table, layout, trial) if layout else _of_list(table, trial)
    except InputError:
        return Evidence.NAMED if find_header(table, trial) else Evidence.NONE


def _of_matrix(table: CellTable, layout: Layout, trial: Request) -> Evidence:
    if holds_distances(table, layout):
        return Evidence.FIBRE
    if layout.matched:
        return Evidence.NAMED
    read_matrix(table, layout, trial)
    if layout.column_labels and layout.row_labels:  # as any table of figures has
        return Evidence.GUESSED if layout.pivot and not table.text(layout.start, 0) else Evidence.NONE
    return Evidence.HEADED


def _of_list(table: CellTable, trial: Request) -> Evidence:
    headed = find_header(table, trial)
    if headed and (is_equipment(headed.texts) or _ring_of_spans(table)):
        return Evidence.FIBRE
    header, listing, roles = understand(table, trial)
    if is_spans(table, header, listing, roles):
        return Evidence.FIBRE
    if headed:
        sized = roles.sized and not trial.ledger.warnings
        return Evidence.NAMED if sized else Evidence.HEADED
    linked = roles.source.keys & roles.target.keys or (roles.source.is_on_ring and roles.target.is_on_ring)
    return Evidence.GUESSED if linked and roles.amount else Evidence.NONE


def _ring_of_spans(table: CellTable) -> list[str] | None:
    """The sites of a list whose rows form one ring, with a number each that is not headed as traffic."""
    header = find_header(table, Request())
    roles = list(map(role, header.texts)) if header else []
    if not header or "amount" in roles or not {"source", "target"} <= set(roles):
        return None
    body, ends = table.rows(slice(header.end, None)), (roles.index("source"), roles.index("target"))
    others = [column for column, each in enumerate(roles) if column not in ends and each != "id"]
    numbered = body.height and any(is_number(body.text(0, column)) for column in others)
    return ring_of(body, *ends) if numbered else None


def _chosen(tables: list[CellTable], evidence: list[Evidence], request: Request) -> int | None:
    """The surest table, and the first of those on one sheet. None where cutting a lone sheet found none."""
    best = max(evidence)
    titles = list(dict.fromkeys(table.title for table in tables))
    likely = list(
        dict.fromkeys(table.title for table, each in zip(tables, evidence, strict=True) if each == best)
    )
    if len(titles) > 1 and best <= Evidence.NONE and Evidence.FIBRE in evidence:
        spans = tables[evidence.index(Evidence.FIBRE)].title
        raise InputError(
            f"no traffic was found, only fibre spans on sheet {spans!r}; if one of the sheets "
            f"{', '.join(map(repr, titles))} has demands, choose it with --sheet, and name its --columns"
        )
    if len(likely) > 1:
        listed = ", ".join(map(repr, likely))
        raise InputError(f"the traffic could be on any of the sheets {listed}; choose one with --sheet")
    if request.table is None:
        return evidence.index(best) if best > Evidence.NONE else None
    on_sheet = [index for index, table in enumerate(tables) if table.title == likely[0]]
    if request.table > len(on_sheet):
        places = "; ".join(tables[index].extent() for index in on_sheet)
        raise InputError(f"there is no table {request.table}, but only {len(on_sheet)}: {places:.300}")
    return on_sheet[request.table - 1]


def _account_for_others(
    others: list[tuple[CellTable, Evidence]], title: str, traffic: Traffic, request: Request
) -> None:
    nodes = {key(name) for name in traffic.nodes.names[:_NODES_COMPARED] if not is_number(name)}

    def may_be_traffic(table: CellTable, evidence: Evidence) -> bool:
        rows = (table.filled(row)[:MOST_TITLE_ROWS] for row in range(min(table.height, MOST_TITLE_ROWS)))
        demands = (len(nodes & set(map(key, texts))) > 1 and any(map(is_number, texts)) for texts in rows)
        return evidence > Evidence.NONE or (evidence == Evidence.NONE and any(demands))

    sheets: dict[str, bool] = {}
    here: list[tuple[str, bool]] = []
    for table, evidence in others:
        doubtful = may_be_traffic(table, evidence)
        if table.title == title:
            here.append((table.extent(), doubtful and request.table is None))
        else:
            sheets[repr(table.title)] = doubtful or sheets.get(repr(table.title), False)
    for what, flag, found in (
        ("other sheets", "--sheet", list(sheets.items())),
        ("other tables", "--table N", here),
    ):
        request.ledger.leave_out_named(what, [name for name, doubtful in found if not doubtful])
        hint = f"to confirm which has the traffic, pass {flag}"
        request.ledger.leave_out_named(
            f"{what} that may hold traffic", [name for name, doubtful in found if doubtful], hint=hint
        )


def _ring_among(others: list[tuple[CellTable, Evidence]], traffic: Traffic) -> GivenRing | None:
    """The order that the file's spans give its sites, or else its table of sites."""
    nodes = set(map(key, traffic.nodes.names))
    spans = [
        (_ring_of_spans(table), "spans", table) for table, evidence in others if evidence == Evidence.FIBRE
    ]
    sites = [(names, "sites", table) for table, _ in others for names in headed_names(table)]
    for names, what, table in spans + sites:
        if names and nodes <= set(map(key, names)):
            return GivenRing([names], f"the file's {what} ({table.extent()})")
    return None
