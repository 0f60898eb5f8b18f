"""SNDlib's and Net2Plan's XML. Its elements carry their lines, and no entity expands."""

from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from ringfast.errors import InputError
from ringfast.formats.cells.table import NumberText
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.formats.words.names import title_called

from .network import SNDLIB, Edge, Network, Node, product

_SNDLIB = ("networkStructure", "demands", "nodes", "links")  # what only SNDlib has below its <network>
_PLACE = " place"  # an attribute that no file can have


def read_xml(text: bytes, request: Request) -> Demands:
    root = _parsed(text)
    if root.tag != "network":
        raise InputError(
            f"{root.get(_PLACE)}: expected an SNDlib or Net2Plan <network>, not <{root.tag:.60}>"
        )
    if not any(child.tag in _SNDLIB for child in root):
        return _read_net2plan(root, request)
    request.ledger.state(SNDLIB)
    request.ledger.leave_out_named(
        "elements", list({f"<{each.tag}>": 0 for each in root if each.tag not in _SNDLIB})
    )
    nodes = [Node(each.attrib[_PLACE], each.get("id", "")) for each in root.iterfind(".//nodes/node")]
    network = Network(nodes, [Edge(*_parts(each, "source", "target")) for each in root.iter("link")])
    for each in root.iter("demand"):
        place, source, target, value = _parts(each, "source", "target", "demandValue")
        amount = product(each.findtext("routingUnit", "").strip() or "1", value, place)
        network.demands.append(Edge(place, source, target, amount, each.get("id", "").strip()))
    return network.read(request, needs_rate=True)


def _read_net2plan(root: Element, request: Request) -> Demands:
    """In the oldest files, nodes are known by their position, and there is no layer."""
    layers = {each.get("name") or str(number): each for number, each in enumerate(root.iter("layer"), 1)}
    layers = layers or {"": root}
    demands = {name: [*each.iter("demand"), *each.iter("demandEntry")] for name, each in layers.items()}
    name = max(layers, key=lambda name: (bool(demands[name]), layers[name].get("isDefaultLayer") == "true"))
    if request.sheet is not None:
        name = title_called(request.sheet, list(layers), "layer")
    others = [repr(other) for other in layers if other != name and demands[other]]
    request.ledger.state(
        f"a Net2Plan network{f' on layer {name!r:.60}' * (len(layers) > 1)}: each demand's offered traffic"
    )
    request.ledger.leave_out_named("other layers", others)
    if others and request.sheet is None:
        request.ledger.doubt(
            f"the layers {name!r:.60}, {', '.join(others):.300} all have demands; choose one with --sheet"
        )
    for each in list(layers[name].iter("multicastDemand"))[:1]:
        request.ledger.doubt(
            f"{each.get(_PLACE)}: a multicast demand has no lightpath; list each of its ends as a demand"
        )
    nodes = [
        Node(each.attrib[_PLACE], each.get("id", str(at)), each.get("name", ""))
        for at, each in enumerate(root.iter("node"))
    ]
    links = [Edge(*_parts(each, "originNodeId", "destinationNodeId")) for each in layers[name].iter("link")]
    network = Network(nodes, links)
    for each in demands[name]:
        offered = "offeredTraffic" + "InErlangs" * ("offeredTrafficInErlangs" in each.attrib)
        place, source, target, amount = _parts(each, "ingressNodeId", "egressNodeId", offered)
        network.demands.append(Edge(place, source, target, NumberText(amount), each.get("name", "")))
    return network.read(request)


def _parts(element: Element, *names: str) -> list[str]:
    """The element's place, and then these attributes or children of it."""
    found = [element.attrib[_PLACE]]
    for name in names:
        texts = [element.get(name, ""), *((child.text or "").strip() for child in element.iterfind(name))]
        if len(stated := list(filter(None, texts))) != 1:
            raise InputError(f"{found[0]}: expected one {name} in this <{element.tag}>")
        found += stated
    return found


def _parsed(text: bytes) -> Element:
    """The root, without namespaces. It is fed by lines, so that each element can be told its own."""
    if b"<!ENTITY" in text:
        raise InputError("XML entities are not accepted, as they can expand without limit")
    parser: Any = XMLPullParser(["start"])
    elements: list[tuple[Element, int]] = []
    content = text.lstrip()  # editors put blanks before the declaration
    number = first = text.count(b"\n", 0, len(text) - len(content)) + 1
    try:
        for number, line in enumerate(content.splitlines(keepends=True), first):
            parser.feed(line.decode())
            elements += [(element, number) for _, element in parser.read_events()]
        parser.close()
    except ParseError as error:
        raise InputError(f"line {number}: not valid XML: {str(error).partition(':')[0]}") from None
    for element, number in elements:
        element.tag, element.attrib[_PLACE] = element.tag.rpartition("}")[2], f"line {number}"
    return elements[0][0]
