"""SNDlib's XML format, read as a stream so that errors have line numbers and no entity expands."""

from xml.parsers import expat

from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic

from .network import Edge, Network, Node

MAX_DEPTH = 50
_PARTS = {"link": ("source", "target"), "demand": ("source", "target", "demandValue")}


def read_sndlib_xml(text: bytes, request: Request) -> Traffic:
    content = text.lstrip()  # XML allows nothing before its declaration, but editors put blanks there
    reader = _Reader(text.count(b"\n", 0, len(text) - len(content)))
    try:
        reader.parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"{reader.place()}: not valid XML: {expat.ErrorString(error.code)}") from None
    return reader.network.traffic(request, needs_rate=True)


class _Reader:
    def __init__(self, lines_before: int) -> None:
        self.network = Network()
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
            raise InputError(f"{self.place()}: expected an SNDlib <network>, not <{tag:.60}>")
        if len(self._path) == MAX_DEPTH:
            raise InputError(f"{self.place()}: the XML is nested too deeply")
        self._path.append(tag)
        self._text.clear()
        if self._path[-2:] == ["nodes", "node"]:
            self.network.nodes.append(Node(self.place(), attributes.get("id", "")))
        elif tag in _PARTS:
            self._edge = {"place": self.place(), "id": attributes.get("id", "").strip()}

    def _end(self, _: str) -> None:
        tag = self._path.pop()
        if self._path and tag in _PARTS.get(self._path[-1], ()):
            if tag in self._edge:
                raise InputError(f"{self.place()}: a second <{tag}> in one <{self._path[-1]}>")
            self._edge[tag] = "".join(self._text).strip()
        elif tag in _PARTS:
            edge = self._edge
            for part in _PARTS[tag]:
                if not edge.get(part):
                    raise InputError(f"{edge['place']}: expected a <{part}> in this <{tag}>")
            edges = self.network.links if tag == "link" else self.network.demands
            edges.append(
                Edge(edge["place"], edge["source"], edge["target"], edge.get("demandValue", ""), edge["id"])
            )

    def _refuse_entity(self, *_: object) -> None:
        raise InputError(f"{self.place()}: XML entities are not accepted, as they can expand without limit")
