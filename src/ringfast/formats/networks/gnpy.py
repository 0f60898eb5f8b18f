"""GNPy's requests for paths: the Service sheet of its workbooks, and its JSON."""

from decimal import Decimal
from typing import Any

from ringfast.errors import InputError
from ringfast.formats.cells.json_text import member
from ringfast.formats.request import Request
from ringfast.formats.traffic.amounts import unit_of_rate
from ringfast.formats.traffic.rows import Traffic
from ringfast.formats.words.numbers import UNITS

from .network import Edge, listed_traffic

_SERVICE = ("source", "destination", "path bandwidth", "route id")
_EQUIPMENT = {"amp type", "per degree target power (dbm)"}
_TRANSCEIVER = "trx "  # GNPy's name for the transceiver at a site is this and the site's


def service_columns(header: list[str]) -> list[int] | None:
    """The source, target, amount and id of a Service sheet, whose other numbers are optical settings."""
    texts = [text.casefold() for text in header]
    return list(map(texts.index, _SERVICE)) if set(_SERVICE) <= set(texts) else None


def is_equipment(header: list[str]) -> bool:
    """Whether this heads a sheet that lists amplifiers or ROADMs between pairs of nodes."""
    return bool(_EQUIPMENT & {text.casefold().replace("_", " ") for text in header})


def read_requests(document: dict[str, Any], request: Request) -> Traffic:
    """The bandwidths are in bit/s there, and in Gb/s in the workbooks, so the rate may be in either."""
    unit, requests = unit_of_rate(request.rate), member(document, "path-request", list)
    demands = [_demand(each, f'"path-request" item {index}', unit) for index, each in enumerate(requests)]
    request.ledger.state(f"GNPy requests: source, destination, and path_bandwidth in {UNITS[unit]}")
    request.ledger.leave_out("the requests' optical settings and constraints on their paths", ["all of them"])
    both_ways = [
        demand.place for demand, each in zip(demands, requests, strict=True) if each.get("bidirectional")
    ]
    if both_ways and request.routing is None and not request.duplex:
        request.ledger.doubt(
            f"{both_ways[0]} is bidirectional, but was read as one way; "
            "for duplex circuits pass --routing free"
        )
    return listed_traffic(demands, request, unit)


def _demand(stated: Any, place: str, unit: int) -> Edge:
    try:
        if not isinstance(stated, dict):
            raise InputError(f"expected an object, not {stated!r:.60}")
        source, target = (
            member(stated, end, str).removeprefix(_TRANSCEIVER) for end in ("source", "destination")
        )
        bandwidth = member(member(stated, "path-constraints", dict), "te-bandwidth", dict).get(
            "path_bandwidth"
        )
        if type(bandwidth) not in (int, float):
            raise InputError(f'expected a number as "path_bandwidth", not {bandwidth!r:.60}')
        return Edge(
            place,
            source,
            target,
            str(Decimal(str(bandwidth)).scaleb(-unit)),
            str(stated.get("request-id", "")),
        )
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
