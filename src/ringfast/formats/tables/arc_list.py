"""Arc lists and .trf files: a first line "NODES ARCS" or "ARCS", then "origin termination" on each line."""

from typing import BinaryIO

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast._support.limits import MAX_LIGHTPATHS, MAX_NODES
from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.formats.words.names import node_number
from ringfast.model.instance import InstanceData

from .columns import Column, Roles
from .demand_list import list_demands

_HINT = '. If this is a list of pairs with no "NODES ARCS" line, pass --format list'
_CHUNK = 1 << 15  # rows formatted at once


def write_arc_list(instance: InstanceData, stream: BinaryIO) -> None:
    """Write the ring's size and the arcs. The format has no room for names, ids or routing."""
    stream.write(b"%d %d\n" % (instance.nodes, len(instance.arcs)))
    for start in range(0, len(instance.arcs), _CHUNK):
        chunk = instance.arcs[start : start + _CHUNK]
        stream.write(b"%d %d\n" * len(chunk) % tuple(chunk.ravel().tolist()))


def read_arc_list(table: CellTable) -> InstanceData:
    nodes, count = _whole_cells(table.rows(slice(1)), 2, '"NODES ARCS"')[0].tolist()
    if not 1 <= nodes <= MAX_NODES:
        raise table.fault(0, None, f"an arc list starts with 1 to {MAX_NODES:,} nodes, not {nodes:,}{_HINT}")
    body = table.below(1)
    arcs = _whole_cells(body, 2, '"origin termination"')
    _check_count(table, count, "arcs", _HINT)
    if arcs.max(initial=0) >= nodes:
        row, column = np.argwhere(arcs >= nodes)[0]
        raise body.fault(row, None, f"node {arcs[row, column]} is not on the ring of 0 to {nodes - 1}")
    if (loops := arcs[:, 0] == arcs[:, 1]).any():
        row = loops.argmax()
        raise body.fault(row, None, f"origin and termination are the same node, {arcs[row, 0]}")
    return InstanceData(nodes, arcs)


def read_trf(table: CellTable, request: Request) -> Demands:
    count, body = int(_whole_cells(table.rows(slice(1)), 1, "the number of lightpaths")[0, 0]), table.below(1)
    _whole_cells(body, 2, '"source target"')
    _check_count(table, count, "lightpaths")
    request.ledger.state("a .trf file: a count, and then a source and a target on each line")
    source, target = (Column(body, column, "", request) for column in (0, min(1, table.width - 1)))
    return list_demands(body, Roles(source, target), request)


def _check_count(table: CellTable, count: int, what: str, hint: str = "") -> None:
    """Hold the number of rows that the first line states against those that follow it."""
    found = table.height - 1
    if count > MAX_LIGHTPATHS:
        raise table.fault(0, None, f"{count:,} {what} is past the limit of {MAX_LIGHTPATHS:,}")
    if count != found:
        cause = ": the file may be cut short" if found < count else ""
        raise table.fault(0, None, f"states {count:,} {what}, but {found:,} follow{cause}{hint}")


def _whole_cells(table: CellTable, width: int, what: str) -> Int64s:
    """The table as whole numbers from 0 up, which must be ``width`` to a row."""
    texts, index = table.distinct(table.cells[:, :width])
    numbers = np.array([-1 if each is None else each for each in map(node_number, texts)], int).take(index)
    if table.height and (table.width < width or numbers.min() < 0 or table.cells[:, width:].any()):
        wrong = (numbers < 0).any(axis=1) | table.cells[:, width:].any(axis=1) | (table.width < width)
        row = int(wrong.argmax())
        found = " ".join(table.filled(row))
        raise table.fault(row, None, f"expected {what} in whole numbers from 0 up, not {found!r:.80}")
    return numbers.reshape(-1, width)
