"""Recognise a file's format from its content, and hand it to its reader."""

import re
from typing import Any

from ringfast.errors import InputError
from ringfast.instance import Instance

from .cells.delimited import find_separator, sample_lines, uncomment_header
from .cells.encoding import to_utf8
from .cells.json_text import member, parse_json
from .cells.table import split_table
from .cells.workbook import is_workbook
from .networks.node_link import read_node_link
from .networks.sndlib import is_sndlib, read_sndlib
from .networks.sndlib_xml import read_sndlib_xml
from .request import Request
from .saved.instance_json import instance_from, misspelt_keys
from .tables.arc_list import read_arc_list
from .tables.in_memory import demands_traffic
from .tables.tabular import read_table, read_workbook
from .tables.trf import read_trf
from .traffic.instances import from_lightpaths, from_traffic

_SEPARATORS = {"tsv": "\t", "text": " "}
_NUMBER = r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+][0-9]+)?"
_ONE_NUMBER = re.compile(rf"\s*{_NUMBER}\s*(#.*)?")
_TWO_NUMBERS = re.compile(rf"\s*{_NUMBER}\s+{_NUMBER}\s*(#.*)?")
_JSON = re.compile(rb"\s*(\{|\[\s*[\[{\]])")
_XML = re.compile(rb"(?i)\s*<(\?xml|!|(\w+:)?network\b|html\b)")


def read_content(data: bytes, request: Request) -> Instance:
    if request.format == "xlsx" or (is_workbook(data) and request.format in (None, "list", "matrix")):
        return from_traffic(read_workbook(data, request), request)
    text = to_utf8(data)
    if not text or text.isspace():
        raise InputError("the file is empty")
    format = request.format or _recognise(text, request)
    if format == "json":
        return _read_json(parse_json(text), request)
    if format == "sndlib":
        return from_traffic(read_sndlib(text, request), request)
    if format == "sndlib-xml":
        return from_traffic(read_sndlib_xml(text, request), request)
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
    first, second, *_ = (*(line for line in sample_lines(text) if line.lstrip()[0] != "#"), "", "")
    if _TWO_NUMBERS.fullmatch(first) and not request.columns:
        return "arcs"
    if _ONE_NUMBER.fullmatch(first) and (not second or _TWO_NUMBERS.fullmatch(second)):
        return "trf"
    return "csv"


def _read_json(document: Any, request: Request) -> Instance:
    if isinstance(document, list) and all(isinstance(record, dict) for record in document):
        return from_traffic(demands_traffic(document, request), request)
    if not isinstance(document, dict):
        raise InputError('expected a JSON object with "nodes", or a list of demands as objects')
    if "format_version" in document and "instance" in document:  # a saved plan, to be solved anew
        document = member(document, "instance", dict)
    if "arcs" not in document:
        return from_traffic(read_node_link(document, request), request)
    request.ledger.warnings.extend(misspelt_keys(document))
    routing = request.routing or member(document, "routing", str, request.routed)
    listed = instance_from(document, routing="clockwise")
    return from_lightpaths(listed, routing, request, has_protection=document.get("protection") is not None)
