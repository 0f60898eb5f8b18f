"""Recognise a file's format from its content, and hand it to its reader."""

import re
from typing import Any

from ringfast.errors import InputError
from ringfast.model.instance import InstanceData

from .cells.delimited import find_separator, sample_lines, uncomment_header
from .cells.encoding import to_utf8
from .cells.json_text import member, parse_json
from .cells.table import split_table
from .cells.workbook import is_workbook
from .networks.gnpy import read_requests
from .networks.node_link import is_node_link, read_node_link
from .networks.sndlib import is_sndlib, read_sndlib
from .networks.xml_formats import read_xml
from .request import Request
from .saved.instance_json import instance_from, misspelt_keys
from .tables.arc_list import read_arc_list
from .tables.json_tables import read_json_list, read_json_object
from .tables.tabular import read_table, read_workbook
from .tables.trf import read_trf
from .traffic.instances import from_lightpaths, from_traffic

_WORKBOOKS = ("xlsx", "xls", "ods")
_SEPARATORS = {"tsv": "\t", "text": " "}
_NUMBER = r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+][0-9]+)?"
_ONE_NUMBER = re.compile(rf"\s*{_NUMBER}\s*(#.*)?")
_TWO_NUMBERS = re.compile(rf"\s*{_NUMBER}\s+{_NUMBER}\s*(#.*)?")
_MORE_NUMBERS = re.compile(rf"\s*{_NUMBER}\s+{_NUMBER}\s+{_NUMBER}(\s|$)")
_JSON = re.compile(rb"\s*(\{|\[\s*[\[{\]])")
_XML = re.compile(rb"(?i)\s*<(\?xml|!|(\w+:)?network\b|html\b)")


def read_content(data: bytes, request: Request) -> InstanceData:
    if request.format in _WORKBOOKS or (is_workbook(data) and request.format in (None, "list", "matrix")):
        return from_traffic(read_workbook(data, request), request)
    text = to_utf8(data)
    if not text or text.isspace():
        raise InputError("the file is empty")
    format = request.format or _recognise(text, request)
    if format == "json" or (format in ("list", "matrix") and _JSON.match(text)):
        return _read_json(parse_json(text), request)
    if format == "sndlib":
        return from_traffic(read_sndlib(text, request), request)
    if format in ("sndlib-xml", "n2p"):
        return from_traffic(read_xml(text, request), request)
    is_table = format not in ("arcs", "trf")
    separator = (_SEPARATORS.get(format) or find_separator(text)) if is_table else " "
    table = split_table(uncomment_header(text) if is_table and separator == " " else text, separator)
    if not table.height:
        raise InputError("the file holds nothing but comments or empty cells")
    if format == "arcs":
        return from_lightpaths(read_arc_list(table), request.routed, request)
    return from_traffic(read_trf(table, request) if format == "trf" else read_table(table, request), request)


def _recognise(text: bytes, request: Request) -> str:
    if _JSON.match(text):
        return "json"
    if _XML.match(text):
        return "sndlib-xml"
    if is_sndlib(text):
        return "sndlib"
    first, *rest = [line for line in sample_lines(text) if line.lstrip()[0] != "#"] + ["", ""]
    # Two counts may also stand above a matrix, or above demands with amounts.
    counted = len(rest) > 3 and all(map(_MORE_NUMBERS.match, rest[:2])) and _counts_lines(first, text)
    if _TWO_NUMBERS.fullmatch(first) and not (request.columns or counted):
        return "arcs"
    if _ONE_NUMBER.fullmatch(first) and (not rest[0] or _TWO_NUMBERS.fullmatch(rest[0])):
        return "csv" if _is_staircase(rest) else "trf"
    return "csv"


def _is_staircase(lines: list[str]) -> bool:
    """Whether the lines after the first have two numbers, three, and so on, as a triangle's do."""
    lengths = [len(line.split()) for line in lines if line]
    return len(lengths) > 1 and lengths == list(range(2, len(lengths) + 2))


def _counts_lines(first: str, text: bytes) -> bool:
    if not _TWO_NUMBERS.fullmatch(first):
        return False
    table = split_table(text, " ")
    return table.text(0, 1) == str(table.height - 1) and bool(table.cells[1:].all())


def _read_json(document: Any, request: Request) -> InstanceData:
    if isinstance(document, list):
        return from_traffic(read_json_list(document, request), request)
    if not isinstance(document, dict):
        raise InputError('expected a JSON object with "nodes", or a list of demands as objects')
    if "format_version" in document and "instance" in document:  # a saved plan, to be solved anew
        document = member(document, "instance", dict)
    if "path-request" in document:
        return from_traffic(read_requests(document, request), request)
    if "arcs" not in document:
        table = None if is_node_link(document) else read_json_object(document, request)
        return from_traffic(table or read_node_link(document, request), request)
    for message in misspelt_keys(document):
        request.ledger.doubt(message)
    routing = request.routing or member(document, "routing", str, request.routed)
    listed = instance_from(document, routing="clockwise")
    return from_lightpaths(listed, routing, request, has_protection=document.get("protection") is not None)
