"""SNDlib's and Net2Plan's XML. Its elements carry their lines, and no entity expands."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ringfast.errors import InputError
from ringfast.formats.cells.table import NumberText
from ringfast.formats.request import Request
from ringfast.formats.ring_order import Demands
from ringfast.formats.words.names import key

from .network import SNDLIB, Edge, Network, Node, product

MAX_DEPTH = 50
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
    layers = {each.get("name") or str(number): each for number, each in enumerate(root.iter("layer"), 1)} or {
        "": root
    }
    demands = {name: [*each.iter("demand"), *each.iter("demandEntry")] for name, each in layers.items()}
    if request.sheet is None:
        name = max(
            layers, key=lambda name: (bool(demands[name]), layers[name].get("isDefaultLayer") == "true")
        )
    elif named := [
        name for number, name in enumerate(layers, 1) if key(request.sheet) in (key(name), str(number))
    ]:
        name = named[0]
    else:
        raise InputError(
            f"there is no layer {request.sheet!r:.60}; the layers are {', '.join(map(repr, layers)):.300}"
        )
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
    content, builder, depth = text.lstrip(), TreeBuilder(), 0  # editors put blanks before the declaration
    parser, lines_before = (
        expat.ParserCreate("utf-8", namespace_separator=" "),
        text.count(b"\n", 0, len(text) - len(content)),
    )

    def place() -> str:
        return f"line {lines_before + parser.CurrentLineNumber}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise InputError(f"{place()}: the XML is nested too deeply")
        builder.start(tag.rpartition(" ")[2], attributes | {_PLACE: place()})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(" ")[2])

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{place()}: XML entities are not accepted, as they can expand without limit")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{place()}: not valid XML: {expat.ErrorString(error.code)}") from None
    return builder.close()
