"""From traffic to lightpaths on a ring, in exact arithmetic."""

from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int32s, Int64s
from ringfast._support.limits import MAX_LIGHTPATHS
from ringfast.errors import InputError
from ringfast.instance import Assumptions, Instance

from .bundles import Bundles
from .request import Request
from .ring_order import lay_out
from .rows import Nodes, Traffic, unnamed_nodes

_RATE_HINT = "give the traffic that one wavelength carries, in the file's own unit, with --rate"


def from_traffic(traffic: Traffic, request: Request) -> Instance:
    """ceil(traffic / rate) lightpaths for each ordered pair; if duplex, the larger of both directions."""
    ring = lay_out(traffic.nodes, request)
    pairs = ring.position[traffic.pairs]
    whole, rest, rate = _divide(traffic, pairs[:, 0] != pairs[:, 1], request)
    bundles = Bundles(int(ring.position.max(initial=0)) + 1, pairs, whole, rest, rate)
    counts = bundles.counts()
    duplex = request.routing in ("shortest", "free")
    if duplex:
        counts *= _leading_rows(traffic, bundles, request)
        pairs = np.column_stack([np.minimum(*pairs.T), np.maximum(*pairs.T)])
    if (total := int(counts.sum())) > MAX_LIGHTPATHS:
        raise InputError(
            f"the traffic needs {total:,} lightpaths, past the limit of {MAX_LIGHTPATHS:,}; {_RATE_HINT}"
        )
    stated_rate = None if request.rate is None or traffic.amounts.blank.all() else _plain(request.rate)
    return Instance(
        ring.nodes,
        pairs.repeat(counts, axis=0),
        routing=request.routing or "clockwise",
        ids=None if traffic.ids is None else bundles.labels(traffic.ids, duplex=duplex),
        assumptions=Assumptions(ring.source, stated_rate, tuple(request.left_out), bundles.symmetric()),
    )


def from_lightpaths(listed: Instance, routing: str, request: Request) -> Instance:
    """An arc list or instance JSON, whose rows are lightpaths already, on the ring that was asked for."""
    nodes: Any = listed.names or listed.nodes
    arcs, source = (
        listed.arcs,
        "the file's list of nodes" if listed.names else "the node numbers, in numeric order",
    )
    if request.ring:
        declared = Nodes(nodes, "node {}".format, source) if listed.names else unnamed_nodes(nodes, source)
        nodes, position, source = lay_out(declared, request)
        arcs = position[arcs]
    assumptions = Assumptions(source, symmetric=routing == "clockwise" and _mirrored(arcs))
    return Instance(nodes, arcs, routing=routing, ids=listed.ids, assumptions=assumptions)


def _divide(
    traffic: Traffic, between_nodes: NDArray[np.bool_], request: Request
) -> tuple[Int64s, NDArray[Any], int]:
    """Each row's whole wavelengths and what is over, with the rate in the unit of the latter."""
    amounts = traffic.amounts
    if request.rate is None and (traffic.needs_rate or amounts.unit):
        raise InputError(f"the amounts are traffic, not counts of lightpaths; {_RATE_HINT}")
    units, rate = _common_scale(traffic, request.rate or Decimal(1))
    units[amounts.blank] = rate
    whole = np.minimum(units // rate, MAX_LIGHTPATHS + 1).astype(np.int64)[amounts.of_row]
    rest = (units % rate)[amounts.of_row]
    if not between_nodes.all():
        loops = np.flatnonzero(~between_nodes & ((whole > 0) | (rest > 0)))
        places = list(map(traffic.place, loops[:3]))
        request.leave_out("traffic from a node to itself", places, count=len(loops), warn=True)
        whole[loops] = rest[loops] = 0
    if request.rate is None and rest.any():
        place = traffic.place(int((rest > 0).argmax()))
        raise InputError(
            f"{place}: expected a whole number of lightpaths; if the amounts are traffic, {_RATE_HINT}"
        )
    if whole.max(initial=0) > MAX_LIGHTPATHS:
        place = traffic.place(int(whole.argmax()))
        raise InputError(
            f"{place}: this amount is past the limit of {MAX_LIGHTPATHS:,} lightpaths; {_RATE_HINT}"
        )
    return whole, rest, rate


def _common_scale(traffic: Traffic, rate: Decimal) -> tuple[NDArray[Any], int]:
    """The distinct amounts and the rate as whole multiples of one unit: in 64 bits where sums fit."""
    digits, places = traffic.amounts.digits, traffic.amounts.places
    numerator, denominator = rate.as_integer_ratio()
    most, least = int(places.max(initial=0)), int(places.min(initial=0))
    scaled_rate = numerator * 10**most
    factors = [denominator * 10**shift for shift in range(most - least + 1)]
    largest = max(
        int(digits.max(initial=1)) * factors[-1], factors[-1], scaled_rate * (len(traffic.pairs) + 1)
    )
    kind = np.int64 if largest < 2**62 else object
    return digits.astype(kind) * np.array(factors, kind)[most - places], scaled_rate


def _leading_rows(traffic: Traffic, bundles: Bundles, request: Request) -> NDArray[np.bool_]:
    """Rows without amounts look like a lightpath each, so say which are another's way back."""
    leads = bundles.leads()
    merged = np.flatnonzero(~leads & traffic.amounts.blank[traffic.amounts.of_row])
    places = list(map(traffic.place, merged[:3]))
    request.leave_out("rows that are the way back of another row's duplex circuit", places, count=len(merged))
    return leads


def _mirrored(arcs: Int32s) -> bool:
    """Whether there are as many lightpaths each way between every pair."""
    origin, termination = arcs.T
    if not len(arcs) or origin.sum(dtype=np.int64) != termination.sum(dtype=np.int64):
        return False
    there, back = (np.sort(one.astype(np.int64) << 32 | other) for one, other in (arcs.T, arcs.T[::-1]))
    return np.array_equal(there, back)


def _plain(rate: Decimal) -> str:
    text = f"{rate:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
