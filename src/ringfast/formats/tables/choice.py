"""Which table of a file holds the traffic, and the account of all the others."""

from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from shlex import quote
from typing import NamedTuple

from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.formats.side.ring import GivenRing, headed_names
from ringfast.formats.words.headers import tells_of_fibre
from ringfast.formats.words.names import header_key, key
from ringfast.traffic.ledger import Ledger

from .demand_list import read_demand_list
from .doubts import is_spans
from .layout import Layout, find_layout, is_matrix
from .matrix import holds_distances, read_matrix
from .regions import bared, regions
from .roles import list_header, understand

_WIDEST_LIST = 1000  # a table that is wider must be a matrix, and so about as high
_GNPY_EQUIPMENT = {"amp type", "per degree target power (dbm)"}  # listed between pairs of nodes


class Evidence(IntEnum):
    """How sure it is that a table holds traffic."""

    FIBRE = -1  # it holds the spans or their equipment
    NONE = 0
    GUESSED = 1  # its cells look like demands
    HEADED = 2  # it has pairs, or is a square of numbers
    NAMED = 3  # it has a header and amounts, or is a labelled matrix


class Candidate(NamedTuple):
    table: CellTable
    evidence: Evidence
    ring: list[str] | None = None  # that its spans form


def read_tables(sheets: list[CellTable], request: Request) -> Demands:
    """The surest table on these sheets. Another that is as sure is a doubt, and the rest are left out."""
    if not (sheets := [sheet for sheet in sheets if sheet.height]):
        raise InputError("there is no table: every cell is empty")
    if len(sheets) == 1 and sheets[0].width > _WIDEST_LIST * sheets[0].height:
        found = f"{sheets[0].height:,} rows of {sheets[0].width:,} cells"
        raise sheets[0].fault(0, None, f"expected a demand list or a square matrix, not {found}")
    tables = [region for sheet in sheets for region in regions(sheet, request)]
    if len(tables) == 1 and request.table in (None, 1):
        return _read(tables[0], request)
    candidates = [_candidate(table, replace(request, ledger=Ledger())) for table in tables]
    if (chosen := _chosen(candidates, request)) is None:
        return _read(sheets[0], request)
    demands, others = _read(chosen, request), [each for each in candidates if each.table is not chosen]
    titles = dict.fromkeys(repr(each.table.title) for each in others if each.table.title != chosen.title)
    request.ledger.leave_out_named("other sheets", list(titles))
    request.ledger.leave_out_named(
        "other tables", [each.table.extent() for each in others if each.table.title == chosen.title]
    )
    if request.ring or request.as_listed or demands.nodes.declared:
        return demands
    rings = [(each.ring, "spans", each.table) for each in others if each.ring]
    rings += [(names, "sites", each.table) for each in others for names in headed_names(each.table)]
    for names, what, table in rings:
        if set(map(key, demands.nodes.names)) <= set(map(key, names)):
            ring = GivenRing([names], f"the file's {what} ({table.extent()})")
            return demands._replace(nodes=demands.nodes._replace(ring=ring))
    return demands


def _read(table: CellTable, request: Request) -> Demands:
    layout = _matrix_layout(table := bared(table, request), request)
    return read_matrix(table, layout, request) if layout else read_demand_list(table, request)


def _matrix_layout(table: CellTable, request: Request) -> Layout | None:
    if request.format != "matrix" and (
        request.format == "list" or request.columns or list_header(table, request)
    ):
        return None
    layout = find_layout(table, request)
    return layout if request.format == "matrix" or is_matrix(table, layout, request) else None


def _candidate(table: CellTable, trial: Request) -> Candidate:
    """A labelled table counts whatever its faults, lest they leave another as the only candidate."""
    if trial.columns:
        other = _candidate(table, replace(trial, columns={}))
        by_number = all(name.isdecimal() or not name for name in trial.columns.values())
        with suppress(InputError):
            if understand(table, trial)[0].header.texts and not by_number:
                return Candidate(table, Evidence.NAMED)
        return other if by_number else other._replace(evidence=min(other.evidence, Evidence.GUESSED))
    headed = list_header(table, trial)
    if headed and _GNPY_EQUIPMENT.intersection(map(header_key, headed.texts)):
        return Candidate(table, Evidence.FIBRE)
    try:
        if layout := _matrix_layout(bare := bared(table, trial), trial):
            return Candidate(table, _of_matrix(bare, layout, trial))
        listing, roles = understand(bare, trial)
    except InputError:
        return Candidate(table, Evidence.NAMED if headed else Evidence.NONE)
    numbers = any(each.is_numeric and each.role not in ("id", "source", "target") for each in listing.columns)
    unknown = headed and numbers and not any(column.role == "amount" for column in listing.columns)
    # Spans are passed over in silence, so a list with amounts must do more than speak of fibre.
    plainly = not roles.sized or listing.ring(roles) or tells_of_fibre(table.title)
    if (plainly and is_spans(listing, roles)) or (unknown and listing.ring(roles)):
        return Candidate(table, Evidence.FIBRE, listing.ring(roles))
    if headed:
        return Candidate(table, Evidence.NAMED if roles.sized else Evidence.HEADED)
    linked = roles.source.keys & roles.target.keys or (roles.source.is_on_ring and roles.target.is_on_ring)
    return Candidate(table, Evidence.GUESSED if linked and roles.amount else Evidence.NONE)


def _of_matrix(table: CellTable, layout: Layout, trial: Request) -> Evidence:
    if holds_distances(table, layout):
        return Evidence.FIBRE
    if layout.matched:
        return Evidence.NAMED
    read_matrix(table, layout, trial)
    if layout.column_labels and layout.row_labels:  # as any table of figures has
        return Evidence.GUESSED if layout.pivot and not table.text(layout.start, 0) else Evidence.NONE
    return Evidence.HEADED


def _chosen(candidates: list[Candidate], request: Request) -> CellTable | None:
    """None where cutting up a lone sheet found nothing like traffic."""
    best = max(each.evidence for each in candidates)
    surest = [each.table for each in candidates if each.evidence == best]
    titles = dict.fromkeys(each.table.title for each in candidates)
    likely = dict.fromkeys(table.title for table in surest)
    spans = [each.table.title for each in candidates if each.evidence == Evidence.FIBRE]
    if len(titles) > 1 and best <= Evidence.NONE and spans:
        raise InputError(
            f"no traffic was found, only fibre spans on sheet {spans[0]!r}; if one of the sheets "
            f"{', '.join(map(repr, titles))} has demands, choose it with --sheet, and name its --columns"
        )
    if len(likely) > 1:
        found = f"the traffic could be on any of the sheets {', '.join(map(repr, likely))}"
        request.ledger.doubt(f"{found}; choose one, as in --sheet {quote(surest[0].title)}")
    here = [each for each in candidates if each.table.title == surest[0].title]
    if request.table:
        if request.table > len(here):
            extents = "; ".join(each.table.extent() for each in here)
            raise InputError(f"there is no table {request.table}, but only {len(here)}: {extents:.300}")
        return here[request.table - 1].table
    # Cells that look like demands may well be the rest of the list beside them.
    rivals = [
        (at, each.table) for at, each in enumerate(here, 1) if each.evidence in (best, Evidence.GUESSED)
    ]
    if len(rivals) > 1 and best > Evidence.NONE:
        choices = ", or ".join(f"--table {number} for {table.extent()}" for number, table in rivals[:10])
        request.ledger.doubt(f"the traffic could be in any of {len(rivals)} tables; pass {choices}")
    return surest[0] if best > Evidence.NONE else None
