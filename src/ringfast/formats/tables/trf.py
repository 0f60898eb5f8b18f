""".trf files: the number of lightpaths, then one "source target" a line."""

from ringfast.formats.cells.table import CellTable
from ringfast.formats.traffic.request import Request
from ringfast.formats.traffic.rows import Traffic

from .arc_list import check_count, whole_cells
from .columns import ListColumns
from .demand_list import list_traffic


def read_trf(table: CellTable, request: Request) -> Traffic:
    count = int(whole_cells(table.rows(slice(1)), 1, "the number of lightpaths")[0, 0])
    body = table.rows(slice(1, None))
    whole_cells(body, 2, '"source target"')
    check_count(table, count, "lightpaths")
    return list_traffic(body, ListColumns(0, min(1, table.width - 1)), request)
