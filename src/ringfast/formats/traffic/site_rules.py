"""The sites' rules and the links' lengths, carried over to the ring in its final order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.errors import InputError
from ringfast.formats.request import Request
from ringfast.formats.words.names import Directory
from ringfast.model.sites import Site, not_on_ring

from .ring_order import Ring

Rules = tuple[Mapping[Any, Site], Sequence[float] | None]


def site_rules(ring: Ring, request: Request, own: Rules = ({}, None)) -> Rules:
    """The rules by node, and the km of each link. Those of --sites go before the file's ``own``."""
    count = ring.nodes if isinstance(ring.nodes, int) else len(ring.nodes)
    sites: dict[Any, Site] = {int(ring.position[node]): site for node, site in own[0].items()}
    km = own[1] and _along(own[1], ring.position, count)
    given = request.sites
    if own[1] and not km and not (given and given.km):
        request.ledger.leave_out(
            "the lengths of the links",
            ['"km"'],
            hint="the ring has other links in this order; give theirs with --sites",
        )
    if given is None:
        return sites, km
    if given.ring is None:
        names = {name: node for node, name in enumerate(() if isinstance(ring.nodes, int) else ring.nodes)}
        return sites | {names.get(name, name): site for name, site in given.rules.items()}, km
    position = (
        np.arange(count, dtype=np.int32)
        if given.ring is request.ring
        else _found(given.ring.readings[0], ring)
    )
    sites |= dict(zip(position.tolist(), given.rules.values(), strict=False))
    if given.km and not (km := _along(given.km, position, count)):
        raise InputError(
            "--ring and --sites list the sites in different orders, so the km do not fit; drop --ring"
        )
    return sites, km


def _found(names: list[str], ring: Ring) -> Int32s:
    nodes = Directory(list(map(str, range(ring.nodes))) if isinstance(ring.nodes, int) else ring.nodes, str)
    found = list(map(nodes.find, names))
    if None in found:
        raise InputError(f"--sites: {not_on_ring(names[found.index(None)], nodes.names)}")
    return np.array(found, np.int32)


def _along(km: Sequence[float], position: Int32s, nodes: int) -> list[float] | None:
    """The lengths in the new order, if that is the same ring from another start or the other way round."""
    following = np.roll(position, -1)
    for start, end in ((position, following), (following, position)):
        if len(km) == nodes and ((start + 1) % nodes == end).all():
            return [km[link] for link in np.argsort(start).tolist()]
    return None
