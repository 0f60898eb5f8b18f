"""The bound by hops: what traffic must pay for hops, less what the ADMs earn by giving them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import HopsCertificate
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem, Rule

from .checker import EVERY_RULE, Checker, check_whole
from .nodes import used_nodes

FARTHEST = 2**12  # hops counted for one chunk. A site has under 2**22 chunks, so its sum fits 64 bits.

Numbers = NDArray[np.int64]


class Chunks(NamedTuple):
    """Traffic from one site to another, in pieces of at most what a hop ``holds``."""

    one: Numbers
    other: Numbers
    weight: Numbers
    holds: int


def _chunks(problem: Problem, ends: Numbers, sites: int, unit: int) -> Chunks:
    capacity, sizes, protection = problem.circuits()
    upsr, blsr = protection == Protection.UPSR, protection == Protection.BLSR
    holds = max(capacity // 2 // unit * 2 if blsr.all() else capacity // unit, 1)
    weight = np.where(blsr, 2, 1) * (sizes // unit).astype(np.int64)
    there, back = ends[:, 0] * sites + ends[:, 1], ends[:, 1] * sites + ends[:, 0]
    if problem.free:
        chord = np.minimum(there, back)
        turns = np.isin(chord, chord[~upsr])
        there, back = np.where(turns, chord, there), np.where(turns, chord, back)
    pairs, pair = np.unique(np.r_[there, back[upsr]], return_inverse=True)
    traffic = np.zeros(len(pairs), np.int64)
    np.add.at(traffic, pair, np.r_[weight, weight[upsr]])
    pair, earlier = _counted(-(-traffic // holds))
    return Chunks(
        pairs[pair] // sites, pairs[pair] % sites, np.minimum(traffic[pair] - earlier * holds, holds), holds
    )


def _counted(counts: Numbers) -> tuple[Numbers, Numbers]:
    """Each index as often as its count, and how often it came before."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - np.repeat(np.cumsum(counts) - counts, counts)


def _to_meet(ends: Numbers, sites: int, per_wavelength: int) -> Any:
    """The ADMs with which each site can share a wavelength with all its partners."""
    if per_wavelength >= sites:
        return 0
    met = np.unique(np.r_[ends[:, 0] * sites + ends[:, 1], ends[:, 1] * sites + ends[:, 0]])
    return -(-np.bincount(met // sites, minlength=sites) // max(per_wavelength - 1, 1))


def _beyond(owner: Numbers, cost: Numbers, site: Numbers, width: Numbers, levels: range) -> Numbers:
    """For each site and width, add up over the levels all its costs but the level * width dearest."""
    order = np.lexsort((-cost, owner))
    before = np.r_[0, np.cumsum(cost[order])]
    start, stop = (np.searchsorted(owner[order], site + step) for step in (0, 1))
    sums, left = np.zeros(len(site), np.int64), np.arange(len(site))
    for level in levels:
        left = left[start[left] + level * width[left] < stop[left]]
        if not len(left):
            break
        sums[left] += before[stop[left]] - before[start[left] + level * width[left]]
    return sums


def _bound(problem: Problem, certificate: HopsCertificate) -> int:
    scale, hop_price = certificate.scale, certificate.hop_price
    for name, lowest in (("scale", 1), ("unit", 1), ("hop_price", 0)):
        check_whole(name, getattr(certificate, name), lowest)
    if hop_price > scale:
        raise InvalidPlan("the certificate lets an ADM earn more than it costs")
    if not len(problem.arcs):
        return int(used_nodes(problem)[1].sum())
    nodes, least = used_nodes(problem)
    ends, sites = np.searchsorted(nodes, problem.arcs), len(nodes)
    if not problem.split:
        blsr = problem.circuits().protection == Protection.BLSR
        least = np.maximum(least, _to_meet(ends, sites, problem.site_rules().per_wavelength))
        least = np.maximum(least, _to_meet(ends[blsr], sites, BLSR_ADMS))
    chunks = _chunks(problem, ends, sites, certificate.unit)
    cost = hop_price * chunks.weight // chunks.holds // 2
    sides = [(chunks.one, cost), (chunks.other, cost)]
    if problem.free:
        sides = [(np.r_[chunks.one, chunks.other], np.r_[cost, cost])]
    ways = 2 // len(sides)
    enough = np.max([-(-np.bincount(owner, minlength=sites) // ways) for owner, _ in sides], axis=0)
    site, more = _counted((enough - least).clip(0) + 1)
    adms = least[site] + more
    net = (scale - hop_price) * adms
    for owner, costs in sides:
        net += _beyond(owner, costs, site, ways * adms, range(2 if problem.split else FARTHEST))
    total = sum(np.minimum.reduceat(net, np.flatnonzero(more == 0)).tolist())
    return max(-(-total // scale), 0)


CHECKER = Checker("hops", _bound, needs=Rule(0), allows=EVERY_RULE, sees=EVERY_RULE)
