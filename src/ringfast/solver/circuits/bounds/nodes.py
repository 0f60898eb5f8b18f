"""The bound by node: an ADM can end only so much traffic. docs/proofs.md has the argument."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import Int64s
from ringfast.model.certificate import Bound, NodesCertificate
from ringfast.model.circuits import Protection
from ringfast.model.problem import Kept, Problem

LARGE_SIZES = 8  # so many of the largest sizes are also counted in whole circuits, as the checker does
ANY = Protection.NONE  # the row of ``least_wavelengths`` that counts all of them


def node_bound(problem: Problem) -> Bound:
    return Bound(int(site_needs(problem)[1].sum()), by_node(problem))


def by_node(problem: Problem) -> NodesCertificate:
    return NodesCertificate(as_lightpaths=int(not problem.grooming))


def site_needs(problem: Problem) -> tuple[Int64s, Int64s]:
    """The nodes that must have an ADM, and how many. The others go first, as they may be millions."""
    used, kept = np.zeros(problem.nodes, bool), problem.kept
    used[problem.arcs] = True
    if kept:
        used[kept.adms[:, 1]] = True
    sites, number = np.flatnonzero(used), used.cumsum(dtype=np.int32) - 1
    if kept:
        segments, adms = kept.segments.copy(), kept.adms.copy()
        segments[:, 1:3], adms[:, 1] = number[segments[:, 1:3]], number[adms[:, 1]]
        kept = Kept(segments, adms)
    return sites, least_adms(problem._replace(nodes=len(sites), arcs=number[problem.arcs], kept=kept))[ANY]


def least_adms(problem: Problem) -> Int64s:
    """For each node, as ``least_wavelengths`` has it."""
    least = least_wavelengths(problem, problem.arcs[:, 0], problem.arcs[:, 1], problem.nodes)
    if problem.kept:
        least[ANY] = np.maximum(least[ANY], _beside_installed(problem))
    return least


def least_wavelengths(problem: Problem, east: NDArray[Any], west: NDArray[Any], groups: int) -> Int64s:
    """For each group, the wavelengths that its traffic needs: in all, without blsr circuits, and with them.

    Circuit k takes the link east of an ADM for group ``east[k]``, and that west of one for ``west[k]``.
    """
    protection, least = problem.circuits().protection, np.zeros((3, groups), np.int64)
    sides = list(_sides(problem, east, west, groups)) if len(protection) else []
    for (_, upsr, blsr), full, half in sides:
        np.maximum(least[Protection.BLSR], -(-blsr // max(half, 1)), out=least[Protection.BLSR])
        np.maximum(least[Protection.UPSR], -(-upsr // full), out=least[Protection.UPSR])
    least[ANY] = least[Protection.UPSR]
    for traffic, full, half in sides:
        np.maximum(
            least[ANY], -((half * least[Protection.BLSR] - traffic.sum(axis=0)) // full), out=least[ANY]
        )
    least[ANY] += least[Protection.BLSR]
    return least


def _sides(problem: Problem, east: Any, west: Any, groups: int) -> Iterator[tuple[Int64s, int, int]]:
    """The load on one side of the ADMs by protection, with what a wavelength and a blsr hold there.

    With free direction the two sides count as one. Loads are weighed in slots, and in large circuits.
    """
    capacity, sizes, protection = problem.circuits()
    unit, links = int(np.gcd.reduce(sizes)), 1 + problem.free
    large = [(sizes >= size, size) for size in np.unique(sizes)[::-1][:LARGE_SIZES].tolist()]
    for weights, size in ((sizes // unit, unit), *large):
        loads = np.array(
            [
                _summed(protection.astype(np.int64) * groups + ends, weights, 3 * groups)
                for ends in (east, west)
            ]
        )
        loads = loads.reshape(2, 3, groups)
        loads[:, Protection.UPSR] = loads[:, Protection.UPSR].sum(axis=0)
        for side in [loads.sum(axis=0)] if problem.free else loads:
            yield side, links * (capacity // size), links * (capacity // 2 // size)


def _beside_installed(problem: Problem) -> Int64s:
    """The installed ADMs, and more for whatever their spare slots cannot take."""
    assert problem.kept
    (capacity, sizes, protection), nodes = problem.circuits(), problem.nodes
    new = np.ones(len(sizes), bool)
    new[problem.kept.segments[:, 0]] = False
    ends = [_summed(side[new], sizes[new], nodes) for side in problem.arcs.T]
    all_round = new & (protection == Protection.UPSR)
    far = [_summed(side[all_round], sizes[all_round], nodes) for side in problem.arcs.T[::-1]]
    installed = np.bincount(problem.kept.adms[:, 1], minlength=nodes)
    in_use = [_summed(problem.kept.adms[:, 1], side, nodes) for side in kept_loads(problem)]
    short = np.add(ends, far) + in_use - capacity * installed
    added = -(-short.sum(axis=0) // (2 * capacity)) if problem.free else -(-short.max(axis=0) // capacity)
    return np.asarray(installed + added.clip(0))


def kept_loads(problem: Problem) -> Int64s:
    """The slots in use east of each installed ADM, and those in use west of it."""
    assert problem.kept
    (_, sizes, protection), nodes = problem.circuits(), problem.nodes
    circuit, origin, termination, wavelength = problem.kept.segments.astype(np.int64).T
    ring, node = problem.kept.adms.astype(np.int64).T
    places, slots, routed = ring * nodes + node, sizes[circuit], protection[circuit] != Protection.UPSR

    def at(node: Any, slots: Any) -> Int64s:
        return _summed(np.searchsorted(places, wavelength * nodes + node), slots, len(places) + 1)

    own = at(origin, slots * routed) - at(termination, slots * routed)
    wrapping = slots * (~routed | (termination < origin))
    east = (own + at(0, wrapping) - at(nodes, wrapping)).cumsum()[:-1]
    return np.array([east, east - own[:-1]])


def _summed(index: Any, weights: Any, length: int) -> Int64s:
    return np.bincount(index, weights, length).astype(np.int64)
