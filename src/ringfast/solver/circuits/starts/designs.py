"""First designs: which sites each wavelength serves, before any circuit has a route.

Annealing seldom leaves the family of designs that it starts in, so on a large ring the start decides.
A design has a row (wavelength, node) for each ADM, and its wavelengths are all new.
"""

import numpy as np

from ringfast._support.arrays import Floats, Int32s, Int64s
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.engine.budget import Meter

from .triangles import Triangles

TRIANGLE_FILL = 0.995  # of the hops, that pushes can reach on heavy traffic
FAR_ROUNDING = 0.3  # of an ADM, that a site may lack towards the far side of a hub


def triangles(kinds: Kinds, seed: int, meter: Meter) -> Int32s:
    """For heavy traffic, most of which can have a hop of its own."""
    nodes, free = kinds.problem.nodes, kinds.problem.free
    traffic = np.bincount(kinds.origin * np.int64(nodes) + kinds.termination, kinds.slots, nodes**2)
    traffic = traffic.astype(np.int64).reshape(nodes, nodes)
    maker = Triangles(traffic + traffic.T if free else traffic, kinds.usual_capacity, free, seed)
    return _design(kinds, maker.design(TRIANGLE_FILL, meter))


def one_hub(kinds: Kinds) -> Int32s:
    """For light upsr traffic: each site shares its wavelengths with the busiest hub."""
    adms = _own_adms(kinds)
    hub = int(np.argmax(np.where(kinds.rules.hand_over, adms, -1)))
    spokes = np.arange(len(adms)).repeat(np.ceil(adms).astype(int))
    spokes = spokes[spokes != hub]
    return _design(kinds, np.c_[spokes, np.full_like(spokes, hub)])


def two_hubs(kinds: Kinds) -> Int32s:
    """For light traffic on hops: two hubs halve the ring, and every circuit takes a hop to one and a hop on.

    Between the halves, both hops are short. Within a half, one of them goes the long way round. So half of
    a site's ADMs are on wavelengths that it shares with both hubs and a site of the other half. The others
    join it to one hub alone, the more often the further that lies behind it.
    """
    adms = _own_adms(kinds)
    first, second = halving_hubs(kinds)
    ring, middle = np.roll(np.arange(len(adms)), -first)[1:], (second - first) % len(adms) - 1
    (one, near), (other, opposite) = (
        _half(ring[:middle], adms, first, second),
        _half(ring[middle + 1 :], adms, second, first),
    )
    shared = np.full((max(len(near), len(opposite)), 4), [first, second, first, first])
    shared[: len(near), 2], shared[: len(opposite), 3] = near, opposite
    return _design(kinds, np.vstack([one, other, shared]))


def halving_hubs(kinds: Kinds) -> tuple[int, int]:
    """The busiest hub, and the one that leaves as much traffic on one side of the two as on the other."""
    slots, hubs = kinds.slots_at, kinds.rules.hand_over
    first = int(np.argmax(np.where(hubs, slots, -1)))
    ring = np.roll(np.arange(len(slots)), -first)[1:]
    imbalance = abs(2 * slots[ring].cumsum() - slots[ring] - slots[ring].sum())
    return first, int(ring[np.argmin(np.where(hubs[ring], imbalance, np.inf))])


def _half(sites: Int64s, adms: Floats, behind: int, ahead: int) -> tuple[Int64s, Int64s]:
    """The wavelengths that join one site to one hub; and each site, once for each of its other ADMs."""
    own = adms[sites]
    alone = np.ceil(own / 2 - FAR_ROUNDING).astype(int)
    to_behind = np.rint(alone * (own.cumsum() - own / 2) / (own.sum() or 1)).astype(int)
    spokes = np.r_[sites.repeat(to_behind), sites.repeat(alone - to_behind)]
    hubs = np.where(np.arange(len(spokes)) < to_behind.sum(), behind, ahead)
    return np.c_[spokes, hubs, hubs, hubs], sites.repeat(np.ceil(own).astype(int) - alone)


def _own_adms(kinds: Kinds) -> Floats:
    return kinds.slots_at / (2 * kinds.usual_capacity)


def _design(kinds: Kinds, sites: Int64s | Int32s) -> Int32s:
    """From a row of sites for each wavelength, in which a site may repeat."""
    wavelength = len(kinds.in_service) + np.arange(len(sites)).repeat(sites.shape[1])
    return np.column_stack([wavelength, sites.ravel()]).astype(np.int32)
