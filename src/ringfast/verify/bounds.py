"""The bound that a certificate proves, in exact arithmetic. docs/proofs.md has the arguments."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.certificate import Certificate
from ringfast.errors import InvalidPlan
from ringfast.instance import Instance

# A path has under 2**24 arcs, so sums of such prices are exact even in SciPy's 53-bit floats.
LARGEST_PRICE = 2**28
_BLOCK = 2**21  # distances held at once


class _Core(NamedTuple):
    """The distinct arcs that are left after opposite arcs cancel, sorted, on their own nodes renumbered."""

    nodes: NDArray[Any]
    origin: NDArray[Any]
    termination: NDArray[Any]
    copies: NDArray[Any]
    surplus: NDArray[Any]
    price: NDArray[Any]


def certified_bound(instance: Instance, certificate: Certificate, *, split: bool = True) -> int:
    """Return the ADMs that the certificate proves necessary, or raise InvalidPlan."""
    kind, lightpaths = certificate.kind, len(instance.arcs)
    departures, arrivals = (np.bincount(ends, minlength=instance.nodes) for ends in instance.arcs.T)
    if kind == "parity":
        return lightpaths + int(((arrivals + departures) % 2).sum()) // 2
    if instance.routing == "free":
        raise InvalidPlan(f"a {kind} certificate proves nothing for free direction")
    if kind == "deficiency":
        return lightpaths + int(np.abs(arrivals - departures).sum()) // 2
    if kind == "counting":
        return lightpaths + _counting_bound(_core(instance, arrivals - departures, np.empty((0, 3), int)))
    if kind not in ("packing", "chains"):
        raise InvalidPlan(f"the certificate is of an unknown kind, {kind!r:.60}")
    if kind == "chains" and split:
        raise InvalidPlan("a chains certificate proves nothing where lightpaths may be split")
    _check_prices(instance.nodes, certificate, least=0 if kind == "packing" else -LARGEST_PRICE)
    core = _core(instance, arrivals - departures, certificate.arc_prices)
    extra = _packing_bound(core, certificate) if kind == "packing" else _chains_bound(core, certificate.scale)
    return lightpaths + extra


def _check_prices(nodes: int, certificate: Certificate, least: int) -> None:
    if not (isinstance(certificate.scale, int) and 0 < certificate.scale <= LARGEST_PRICE):
        raise InvalidPlan(f"the certificate's scale must be a whole number from 1 to {LARGEST_PRICE}")
    for table, columns in ((certificate.arc_prices, 3), (certificate.node_prices, 2)):
        if table.dtype.kind != "i" or table.shape[1:] != (columns,):
            raise InvalidPlan("the certificate's prices are not rows of whole numbers")
        if ((table[:, -1] < least) | (table[:, -1] > LARGEST_PRICE)).any():
            raise InvalidPlan(f"the certificate has a price outside {least} to {LARGEST_PRICE}")
        if ((table[:, :-1] < 0) | (table[:, :-1] >= nodes)).any():
            raise InvalidPlan("the certificate prices a node that is off the ring")


def _look_up(keys: NDArray[Any], values: NDArray[Any], wanted: NDArray[Any]) -> NDArray[Any]:
    """The value of each wanted key, or 0."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64)
    order = np.argsort(keys, kind="stable")
    if (np.diff(keys[order]) == 0).any():
        raise InvalidPlan("the certificate prices the same arc or node twice")
    found = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, values[found], 0).astype(np.int64)


def _core(instance: Instance, surplus: NDArray[Any], prices: NDArray[Any]) -> _Core:
    size = np.int64(instance.nodes)
    keys, copies = np.unique(
        instance.arcs[:, 0] * size + instance.arcs[:, 1].astype(np.int64), return_counts=True
    )
    copies = copies - _look_up(keys, copies, keys % size * size + keys // size)
    keys, copies = keys[copies > 0], copies[copies > 0]
    nodes, ends = np.unique(np.r_[keys // size, keys % size], return_inverse=True)
    price = _look_up(prices[:, 0].astype(np.int64) * size + prices[:, 1], prices[:, 2], keys)
    return _Core(nodes, ends[: len(keys)], ends[len(keys) :], copies, surplus[nodes], price)


def _counting_bound(core: _Core) -> int:
    """blue + def - v. A cycle or path uses a blue arc, a red arc or two ends, and three arcs or ends."""
    arcs, blue = int(core.copies.sum()), int(core.copies[core.termination < core.origin].sum())
    deficiency = int(core.surplus.clip(0).sum())
    return blue + deficiency - min(blue, arcs - blue + deficiency, (arcs + 2 * deficiency) // 3)


def _packing_bound(core: _Core, certificate: Certificate) -> int:
    """blue + def - v, where no more than total / scale cycles and descending paths can be packed."""
    token_price = _look_up(certificate.node_prices[:, 0], certificate.node_prices[:, 1], core.nodes)
    if len(core.nodes):
        _check_packing(core, token_price, certificate.scale)
    total = int(core.copies @ core.price) + int(np.abs(core.surplus) @ token_price)
    blue = int(core.copies[core.termination < core.origin].sum())
    return blue + int(core.surplus.clip(0).sum()) - total // certificate.scale


def _check_packing(core: _Core, token_price: NDArray[Any], scale: int) -> None:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size = len(core.nodes)
    first = np.searchsorted(core.origin, np.arange(size + 1)).astype(np.int32)
    # Built from its parts, the matrix keeps arcs of price 0.
    graph = csr_array((core.price.astype(float), core.termination.astype(np.int32), first), (size, size))
    end_price = np.where(core.surplus > 0, token_price, np.inf)
    start_price = np.where(core.surplus < 0, token_price, np.inf)
    rows = max(1, _BLOCK // size)
    for low in range(0, size, rows):
        sources = np.arange(low, min(low + rows, size))
        distance = dijkstra(graph, indices=sources, limit=scale)
        back = (core.termination >= low) & (core.termination < low + rows)
        cycles = core.price[back] + distance[core.termination[back] - low, core.origin[back]]
        _require_weight("a cycle", cycles, scale)
        paths = start_price[sources, None] + distance + end_price
        _require_weight("a descending path", paths[np.arange(size) < sources[:, None]], scale)


def _require_weight(what: str, weights: NDArray[Any], scale: int) -> None:
    if (weights < scale).any():
        raise InvalidPlan(f"the certificate is false: {what} weighs {int(weights.min())}, under {scale}")


def _chains_bound(core: _Core, scale: int) -> int:
    """The open chains needed: each holds at most scale of the total price, and a closed one none."""
    size = len(core.nodes)
    rows = max(1, _BLOCK // max(size, 1))
    for low in range(0, size, rows):
        closed, opened = _heaviest_chains(core, np.arange(low, min(low + rows, size)))
        if closed > 0 or opened > scale:
            what = f"closed chain weighs {closed}" if closed > 0 else f"open chain weighs {opened}"
            raise InvalidPlan(f"the certificate is false: a valid {what}, more than it costs")
    return -(-int(core.copies @ core.price) // scale)


def _heaviest_chains(core: _Core, roots: NDArray[Any]) -> tuple[int, int]:
    """The heaviest valid closed and open chains from these roots, on the ring unrolled twice."""
    size, unreached = len(core.nodes), -(2**60)
    first = np.searchsorted(core.origin, np.arange(size + 1))
    span = (core.termination - core.origin) % size
    weight = np.full((3 * size, len(roots)), unreached)
    each = np.arange(len(roots))
    weight[roots, each] = 0
    for place in range(roots[0], roots[-1] + size):
        arcs = slice(first[place % size], first[place % size + 1])
        ahead = place + span[arcs]
        weight[ahead] = np.maximum(weight[ahead], weight[place] + core.price[arcs, None])
    lap = weight[roots + np.arange(size + 1)[:, None], each]
    return int(lap[size].max()), int(lap[:size].max())
