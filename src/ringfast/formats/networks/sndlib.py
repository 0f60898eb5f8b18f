"""SNDlib's native format: sections NODES, LINKS and DEMANDS, each in parentheses."""

import re
from collections.abc import Iterator

from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.traffic.ledger import listing

from .network import SNDLIB, Edge, Network, Node, product

_NAME = r"([^\s()]+)"
_ENDS = rf"{_NAME}\s*\(\s*{_NAME}\s+{_NAME}\s*\)"
_ENTRIES = {
    "NODES": (re.compile(rf"{_NAME}(?:\s*\(.*)?"), "id ( x y )"),
    "LINKS": (re.compile(rf"{_ENDS}.*"), "id ( source target ) ..."),
    "DEMANDS": (
        re.compile(rf"{_ENDS}\s*{_NAME}\s+{_NAME}\s+[^\s()]+(.*)"),
        "id ( source target ) routing_unit value max_length",
    ),
}
_SECTION = re.compile(r"([A-Za-z_-]+)\s*\(\s*(\)?)")
_TYPE = re.compile(r"\?SNDlib[^\n]*type:\s*(\w+)", re.IGNORECASE)
_START = re.compile(rb"(?im)^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*\r?$)")


def is_sndlib(text: bytes) -> bool:
    return bool(_START.search(text, 0, 1 << 14))


def read_sndlib(text: bytes, request: Request) -> Demands:
    content = text.decode()
    if (stated := _TYPE.search(content, 0, 1000)) and stated[1].lower() != "network":
        raise InputError(f"expected an SNDlib network file, but this is a {stated[1]} file")
    network, sections = Network(), set()
    longer: list[str] = []
    for section, place, line in _entries(content):
        sections.add(section)
        if section not in _ENTRIES:
            continue
        pattern, form = _ENTRIES[section]
        if not (entry := pattern.fullmatch(line)):
            raise InputError(f'{place}: expected "{form}" in {section}, not {line!r:.80}')
        if section == "NODES":
            network.nodes.append(Node(place, entry[1]))
        elif section == "LINKS":
            network.links.append(Edge(place, entry[2], entry[3]))
        else:
            network.demands.append(
                Edge(place, entry[2], entry[3], product(entry[4], entry[5], place), entry[1])
            )
            longer += [place] * bool(entry[6].strip("() \t"))
    request.ledger.state(SNDLIB)
    request.ledger.leave_out("further fields after a demand's max_length", listing(longer))
    request.ledger.leave_out_named("sections", sorted(sections - _ENTRIES.keys()))
    return network.read(request, needs_rate=True)


def _entries(content: str) -> Iterator[tuple[str, str, str]]:
    """The section, place and text of each line within a section."""
    section, opened, depth, seen = "", "", 0, set()
    for number, whole_line in enumerate(re.split(r"\r\n?|\n", content), 1):
        line, place = whole_line.partition("#")[0].strip(), f"line {number}"
        if not line or (not depth and line.startswith("?")):
            continue
        if not depth:
            if not (start := _SECTION.fullmatch(line)):
                raise InputError(f'{place}: expected a section such as "DEMANDS (", not {line!r:.80}')
            section, opened, depth = start[1].upper(), place, int(not start[2])
            seen.add(section)
        elif line == ")":
            depth -= 1
        else:
            yield section, place, line
        if line != ")" and place != opened and section not in (*_ENTRIES, "META"):  # whose text is free
            depth = max(0, depth + line.count("(") - line.count(")"))
    if depth:
        raise InputError(f"{opened}: section {section} is never closed: the file is cut short")
    if "DEMANDS" not in seen:
        raise InputError("there is no DEMANDS section: the file may be cut short")
