"""Net2Plan's .n2p files, of all versions: nodes, and in each layer links and demands, all as attributes."""

from dataclasses import dataclass, field

from ringfast.errors import InputError
from ringfast.formats.cells.table import NumberText
from ringfast.formats.request import Request
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.names import key

from .network import Edge, Network, Node

_LINK = ("originNodeId", "destinationNodeId")
_DEMAND = ("ingressNodeId", "egressNodeId")
_AMOUNTS = ("offeredTraffic", "offeredTrafficInErlangs")


@dataclass
class _Layer:
    name: str = ""
    is_default: bool = False
    links: list[Edge] = field(default_factory=list)
    demands: list[Edge] = field(default_factory=list)
    multicast: list[str] = field(default_factory=list)


@dataclass
class Net2Plan:
    nodes: list[Node] = field(default_factory=list)
    layers: list[_Layer] = field(default_factory=list)

    def take(self, tag: str, attributes: dict[str, str], place: str) -> None:
        """Note one element. In the oldest files, nodes are known by their position, and there is no layer."""
        if tag == "node":
            self.nodes.append(
                Node(place, attributes.get("id", str(len(self.nodes))), attributes.get("name", ""))
            )
        elif tag == "layer":
            name = attributes.get("name") or str(len(self.layers) + 1)
            self.layers.append(_Layer(name, attributes.get("isDefaultLayer") == "true"))
        elif tag in ("link", "demand", "demandEntry", "multicastDemand"):
            self.layers = self.layers or [_Layer()]
            self._take_edge(self.layers[-1], tag, attributes, place)

    def traffic(self, request: Request) -> Traffic:
        layer, ledger = self._layer(request), request.ledger
        named = f" on layer {layer.name!r:.60}" * (len(self.layers) > 1)
        ledger.state(f"a Net2Plan network{named}: each demand's ingress, egress and offered traffic")
        others = [repr(each.name) for each in self.layers if each is not layer and each.demands]
        ledger.leave_out_named(
            "other layers", others, hint="choose one with --sheet" * (request.sheet is None)
        )
        ledger.leave_out("multicast demands", layer.multicast, hint="list each of their ends as a demand")
        return Network(self.nodes, layer.links, layer.demands).traffic(request, needs_rate=False)

    def _take_edge(self, layer: _Layer, tag: str, attributes: dict[str, str], place: str) -> None:
        if tag == "multicastDemand":
            layer.multicast.append(place)
            return
        amount = next((name for name in _AMOUNTS if name in attributes), _AMOUNTS[0])
        names = _LINK if tag == "link" else (*_DEMAND, amount)
        for name in names:
            if not attributes.get(name):
                raise InputError(f"{place}: expected {name} in this <{tag}>")
        source, target = (attributes[name] for name in names[:2])
        if tag == "link":
            layer.links.append(Edge(place, source, target))
        else:
            layer.demands.append(
                Edge(place, source, target, NumberText(attributes[amount]), attributes.get("name", ""))
            )

    def _layer(self, request: Request) -> _Layer:
        """The one that --sheet names, or else the default one if that has demands."""
        if request.sheet is None:
            return max(
                self.layers, key=lambda layer: (bool(layer.demands), layer.is_default), default=_Layer()
            )
        for number, layer in enumerate(self.layers, 1):
            if key(request.sheet) in (key(layer.name), str(number)):
                return layer
        listed = ", ".join(repr(layer.name) for layer in self.layers)
        raise InputError(f"there is no layer {request.sheet!r:.60}; the layers are {listed:.300}")
