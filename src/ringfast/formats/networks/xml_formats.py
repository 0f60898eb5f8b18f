"""SNDlib's and Net2Plan's XML, read as a stream so that errors have line numbers and no entity expands."""

from collections import Counter
from xml.parsers import expat

from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic

from .net2plan import Net2Plan
from .network import Edge, Network, Node, product

MAX_DEPTH = 50
_PARTS = {"link": ("source", "target"), "demand": ("source", "target", "demandValue")}
_OPTIONAL = "routingUnit"
_SNDLIB = ("networkStructure", "demands", "nodes", "links")  # what only SNDlib has below its <network>


def read_xml(text: bytes, request: Request) -> Traffic:
    content = text.lstrip()  # XML allows nothing before its declaration, but editors put blanks there
    reader = _Reader(text.count(b"\n", 0, len(text) - len(content)))
    try:
        reader.parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{reader.place()}: not valid XML: {expat.ErrorString(error.code)}") from None
    if reader.net2plan.nodes and not reader.network.nodes:
        return reader.net2plan.traffic(request)
    request.ledger.state("an SNDlib network: each demand's source, target, and value times routing unit")
    request.ledger.leave_out_named("elements", [f"<{tag}>" for tag in reader.sections if tag not in _SNDLIB])
    return reader.network.traffic(request, needs_rate=True)


class _Reader:
    def __init__(self, lines_before: int) -> None:
        self.network, self.net2plan = Network(), Net2Plan()
        self.sections: Counter[str] = Counter()
        self.parser = expat.ParserCreate("utf-8", namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        self._lines_before = lines_before
        self._path: list[str] = []
        self._text: list[str] = []
        self._edge: dict[str, str] = {}
        self.parser.CharacterDataHandler = self._text.append

    def place(self) -> str:
        return f"line {self._lines_before + self.parser.CurrentLineNumber}"

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        tag = qualified.rpartition(" ")[2]
        if not self._path and tag != "network":
            raise InputError(f"{self.place()}: expected an SNDlib or Net2Plan <network>, not <{tag:.60}>")
        if len(self._path) == MAX_DEPTH:
            raise InputError(f"{self.place()}: the XML is nested too deeply")
        self._path.append(tag)
        self._text.clear()
        if len(self._path) == 2:
            self.sections[tag] += 1
        if not self._in_sndlib():
            self.net2plan.take(tag, attributes, self.place())
        elif self._path[-2:] == ["nodes", "node"]:
            self.network.nodes.append(Node(self.place(), attributes.get("id", "")))
        elif tag in _PARTS:
            self._edge = {"place": self.place(), "id": attributes.get("id", "").strip()}

    def _end(self, _: str) -> None:
        in_sndlib, tag = self._in_sndlib(), self._path.pop()
        if not in_sndlib:
            return
        if self._path[-1] in _PARTS and tag in (*_PARTS[self._path[-1]], _OPTIONAL):
            if tag in self._edge:
                raise InputError(f"{self.place()}: a second <{tag}> in one <{self._path[-1]}>")
            self._edge[tag] = "".join(self._text).strip()
        elif tag in _PARTS:
            self._add_edge(tag, self._edge)

    def _add_edge(self, tag: str, edge: dict[str, str]) -> None:
        for part in _PARTS[tag]:
            if not edge.get(part):
                raise InputError(f"{edge['place']}: expected a <{part}> in this <{tag}>")
        ends = edge["place"], edge["source"], edge["target"]
        if tag == "link":
            self.network.links.append(Edge(*ends))
        else:
            amount = product(edge.get(_OPTIONAL) or "1", edge["demandValue"], edge["place"])
            self.network.demands.append(Edge(*ends, amount, edge["id"]))

    def _in_sndlib(self) -> bool:
        return len(self._path) > 1 and (self._path[1] in _SNDLIB or bool(self.network.nodes))

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(f"{self.place()}: XML entities are not accepted, as they can expand without limit")
