"""Tables in JSON: records, rows, a matrix under a key, or {source: {target: amount}}."""

from typing import Any

from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic

from .in_memory import demands_traffic, matrix_traffic, rows_traffic

_LABELS = ("nodes", "names", "labels", "sites", "ring", "index")


def read_json_list(rows: list[Any], request: Request) -> Traffic:
    if all(isinstance(row, dict) for row in rows):
        return demands_traffic(rows, request)
    if all(isinstance(row, list) for row in rows):
        return rows_traffic(rows, request)
    raise InputError('expected a JSON object with "nodes", a list of demands, or the rows of a matrix')


def read_json_object(document: dict[str, Any], request: Request) -> Traffic | None:
    """The traffic of an object that holds one table, or None if it holds none."""
    if document and all(isinstance(row, dict) and not _is_nested(row.values()) for row in document.values()):
        return demands_traffic(document, request)
    if len(document) == 1 and isinstance(inner := next(iter(document.values())), dict):
        return read_json_object(inner, request)
    tables = [
        key
        for key, rows in document.items()
        if key not in _LABELS and isinstance(rows, list) and rows and _is_nested(rows)
    ]
    if len(tables) != 1:
        return None
    rows = document[tables[0]]
    sides = [
        key for key in _LABELS if isinstance(document.get(key), list) and len(document[key]) == len(rows)
    ][:1]
    top = ["columns"] * isinstance(document.get("columns"), list)
    square = (
        all(isinstance(row, list) and len(row) == len(document[(top + sides)[0]]) for row in rows)
        if sides
        else False
    )
    used = {tables[0], *top, *(sides if square else ())}
    request.ledger.leave_out_named("keys", [f'"{key}"' for key in document if key not in used])
    if square and not (
        top and sides == ["index"] and document["index"] == list(range(len(rows))) != document["columns"]
    ):
        labelled = [[label, *row] for label, row in zip(document[sides[0]], rows, strict=True)]
        return matrix_traffic([["node", *document[(top + sides)[0]]], *labelled], request)
    return read_json_list([document["columns"], *rows] if top else rows, request)


def _is_nested(values: Any) -> bool:
    return any(isinstance(value, list | dict) for value in values)
