""".trf files: the number of lightpaths, then one "source target" a line."""

from ringfast.formats.cells.table import CellTable
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic

from .arc_list import check_count, whole_cells
from .lists.cells import list_traffic
from .lists.columns import Column, Roles


def read_trf(table: CellTable, request: Request) -> Traffic:
    count = int(whole_cells(table.rows(slice(1)), 1, "the number of lightpaths")[0, 0])
    body = table.rows(slice(1, None))
    whole_cells(body, 2, '"source target"')
    check_count(table, count, "lightpaths")
    request.ledger.state("a .trf file: a count, and then a source and a target on each line")
    ends = (Column(body, column, "", request) for column in (0, min(1, table.width - 1)))
    return list_traffic(body, Roles(*ends), request)
