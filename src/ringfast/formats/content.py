"""Recognise a file's format from its content, and hand it to its reader."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ringfast._support.files import Source, errors_in, read_bytes
from ringfast.errors import InputError
from ringfast.model.instance import InstanceData, check_routing

from .cells.delimited import find_separator, sample_lines, split_table, uncomment_header
from .cells.encoding import to_utf8
from .cells.json_text import member, parse_json
from .cells.workbook import is_workbook, read_sheets
from .instances import from_arcs, from_demands
from .networks.json_formats import is_node_link, read_node_link, read_requests
from .networks.sndlib import is_sndlib, read_sndlib
from .networks.xml_formats import read_xml
from .request import Request, make_request
from .ring_order import Demands
from .saved.instance_json import instance_from, misspelt_keys
from .tables.arc_list import read_arc_list, read_trf
from .tables.choice import read_tables
from .tables.in_memory import read_json_list, read_json_object, read_rows, read_square

_SEPARATORS = {"tsv": "\t", "text": " ", "arcs": " ", "trf": " "}
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+][0-9]+)?")
_JSON = re.compile(rb"\s*(\{|\[\s*[\[{\]])")
_XML = re.compile(rb"(?i)\s*<(\?xml|!|(\w+:)?network\b)")
_PAGE = re.compile(rb"(?is)\s*(MIME-Version.*?|<.*?)??<(html|table|(\w+:)?workbook)\b")


def read_file(source: Source, keywords: Mapping[str, Any]) -> InstanceData:
    request = make_request(keywords)
    with errors_in(source), request.ledger.stopping():
        found = _read(read_bytes(source), request)
        instance = found if isinstance(found, InstanceData) else from_demands(found, request)
        if not (len(instance.arcs) or found is instance or request.ledger.doubts):
            raise InputError("there is no traffic: no demands were found, or all are empty, 0 or left out")
    return instance


def read_object(table: Any, keywords: Mapping[str, Any], *, square: bool = False) -> InstanceData:
    request = make_request(keywords)
    with request.ledger.stopping():
        return from_demands((read_square if square else read_rows)(table, request), request)


def _read(data: bytes, request: Request) -> Demands | InstanceData:
    format = request.format
    if _PAGE.match(data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        raise InputError(
            "this is a web page, whatever its name; open it in a spreadsheet and save it as .xlsx"
        )
    if format in ("xlsx", "xls", "ods") or (is_workbook(data) and format in (None, "list", "matrix")):
        return read_tables(read_sheets(data, request.sheet, request.ledger), request)
    text = to_utf8(data, request.encoding, request.ring.readings[0] if request.ring else (), request.ledger)
    if not text or text.isspace():
        raise InputError("the file is empty")
    format = format or _recognised(text, request)
    if format == "json" or (format in ("list", "matrix") and _JSON.match(text)):
        return _read_json(parse_json(text), request)
    if format in ("sndlib", "sndlib-xml", "n2p"):
        return (read_sndlib if format == "sndlib" else read_xml)(text, request)
    separator = _SEPARATORS.get(format) or find_separator(text)
    table = split_table(uncomment_header(text) if separator == " " and format != "arcs" else text, separator)
    if not table.height:
        raise InputError("the file holds nothing but comments or empty cells")
    if format == "arcs":
        return from_arcs(read_arc_list(table), request)
    return read_trf(table, request) if format == "trf" else read_tables([table], request)


def _recognised(text: bytes, request: Request) -> str:
    if _JSON.match(text) or _XML.match(text) or is_sndlib(text):
        return "json" if _JSON.match(text) else "sndlib-xml" if _XML.match(text) else "sndlib"
    lines = list(filter(None, (line.partition("#")[0].split() for line in sample_lines(text))))
    first, *rest = [len(cells) * all(map(_NUMBER.fullmatch, cells)) for cells in lines] or [0]
    # Two counts may also stand above a matrix, or above demands with amounts.
    if first == 2 and not request.columns and not (len(rest) > 1 and min(rest) == max(rest) > 2):
        return "arcs"
    staircase = len(rest) > 1 and rest == list(range(2, len(rest) + 2))  # as a triangle's rows are
    return "trf" if first == 1 and rest[:1] in ([], [2]) and not staircase else "csv"


def _read_json(document: Any, request: Request) -> Demands | InstanceData:
    if not isinstance(document, dict):
        return read_json_list(document, request)
    by_hand = "format_version" not in document
    if not by_hand and "instance" in document:  # a saved plan, to be solved anew
        document = member(document, "instance", dict)
    if "path-request" in document:
        return read_requests(document, request)
    if "arcs" not in document:
        table = None if is_node_link(document) else read_json_object(document, request)
        return table or read_node_link(document, request)
    for message in misspelt_keys(document):
        request.ledger.doubt(f"{message} Correct or delete it")
    routing = request.routing or member(document, "routing", str, request.routed)
    check_routing(routing)
    listed = instance_from(document, routing="clockwise", by_hand=by_hand)
    protected = document.get("protection") is not None
    return from_arcs(listed, replace(request, routing=routing), has_protection=protected)
