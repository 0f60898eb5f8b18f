"""The bound by hops: what traffic must pay for hops, less what the ADMs earn by giving them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import HopsCertificate, Tariff
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Grooming, Problem, Rule

from .checker import EVERY_RULE, Checker, check_whole
from .nodes import used_nodes

FARTHEST = 2**12  # no more hops are counted for one chunk, as each takes a pass

Numbers = NDArray[np.int64]


class Chunks(NamedTuple):
    """Traffic from one site to another, in pieces of at most what a hop ``holds``."""

    one: Numbers
    other: Numbers
    weight: Numbers
    holds: int


def weights(circuits: Grooming, unit: int) -> tuple[Numbers, int]:
    """Each circuit's whole units, doubled for blsr; and the most of them on a link of any wavelength."""
    blsr = circuits.protection == Protection.BLSR
    holds = circuits.capacity // 2 // unit * 2 if blsr.all() else circuits.capacity // unit
    return np.where(blsr, 2, 1) * (circuits.sizes // unit).astype(np.int64), max(holds, 1)


def fee(circuits: Grooming, unit: int, scale: int, tariff: Tariff, hop_price: Any) -> Numbers:
    """The least that is left of an ADM's price on any line, where the fullest hop of all earns so much."""
    halves = 2 if (circuits.protection == Protection.BLSR).all() else 1
    full, dearest = max(circuits.capacity // halves // unit, 1), tariff[-1][1]
    left = [
        price * scale // dearest + -hop_price * (slots // halves // unit) // full for slots, price in tariff
    ]
    if np.min(left) < 0:
        raise InvalidPlan("the certificate lets an ADM earn more than it costs")
    return np.asarray(np.min(left, axis=0))


def _chunks(problem: Problem, ends: Numbers, sites: int, unit: int) -> Chunks:
    weight, holds = weights(problem.circuits(), unit)
    upsr = problem.circuits().protection == Protection.UPSR
    there, back = ends[:, 0] * sites + ends[:, 1], ends[:, 1] * sites + ends[:, 0]
    if problem.free:
        chord = np.minimum(there, back)
        turns = np.isin(chord, chord[~upsr])
        there, back = np.where(turns, chord, there), np.where(turns, chord, back)
    pairs, pair = np.unique(np.r_[there, back[upsr]], return_inverse=True)
    traffic = np.zeros(len(pairs), np.int64)
    np.add.at(traffic, pair, np.r_[weight, weight[upsr]])
    pair, earlier = counted(-(-traffic // holds))
    return Chunks(
        pairs[pair] // sites, pairs[pair] % sites, np.minimum(traffic[pair] - earlier * holds, holds), holds
    )


def counted(counts: Numbers) -> tuple[Numbers, Numbers]:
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


def _least_adms(problem: Problem) -> tuple[NDArray[Any], Numbers, Numbers]:
    """The nodes that must have an ADM, the circuits' ends among those, and the fewest ADMs of each."""
    nodes, least = used_nodes(problem)
    ends = np.searchsorted(nodes, problem.arcs)
    if not problem.split:
        blsr = problem.circuits().protection == Protection.BLSR
        least = np.maximum(least, _to_meet(ends, len(nodes), problem.site_rules().per_wavelength))
        least = np.maximum(least, _to_meet(ends[blsr], len(nodes), BLSR_ADMS))
    return nodes, ends, least


def _check_prices(certificate: HopsCertificate) -> None:
    for name, lowest in (("scale", 1), ("unit", 1), ("hop_price", 0), ("hand_over_price", 0)):
        check_whole(name, getattr(certificate, name), lowest)
    if certificate.hop_price + certificate.hand_over_price > certificate.scale:
        raise InvalidPlan("the certificate lets an ADM earn more than it costs")
    if certificate.hand_over_price > certificate.hop_price:
        raise InvalidPlan("the certificate prices a hand-over above a hop")


def _bound(problem: Problem, certificate: HopsCertificate, tariff: Tariff = ()) -> int:
    _check_prices(certificate)
    tariff = tariff or ((problem.circuits().capacity, 1),)
    nodes, ends, least = _least_adms(problem)
    if not len(ends):
        return int(least.sum()) * tariff[0][1]
    chunks = _chunks(problem, ends, len(nodes), certificate.unit)
    sides = [(chunks.one, chunks.weight), (chunks.other, chunks.weight)]
    if problem.free:
        sides = [(np.r_[chunks.one, chunks.other], np.tile(chunks.weight, 2))]
    ways = 2 // len(sides)

    # With more ADMs than put all its chunks one hop away, a site's net cost only grows.
    enough = np.max([-(-np.bincount(owner, minlength=len(nodes)) // ways) for owner, _ in sides], axis=0)
    site, more = counted((enough - least).clip(0) + 1)
    adms, hub = least[site] + more, problem.site_rules().hand_over[nodes[site]]
    earned = certificate.hop_price + np.array([0, certificate.hand_over_price])
    net = fee(problem.circuits(), certificate.unit, certificate.scale, tariff, earned)[hub.astype(int)] * adms
    for owner, weight in sides:
        hop = certificate.hop_price * weight // chunks.holds // 2
        net += _beyond(owner, hop, site, ways * adms, range(2 if problem.split else FARTHEST))
        if problem.split and certificate.hand_over_price:
            hand_over = certificate.hand_over_price * weight // chunks.holds // 2
            net += _beyond(owner, hand_over, site, ways * adms, range(2, 3))
            net += hub * _beyond(owner, hand_over, site, adms, range(1))  # the hub's own traffic
    total = sum(np.minimum.reduceat(net, np.flatnonzero(more == 0)).tolist())
    return -(-total * tariff[-1][1] // certificate.scale)


CHECKER = Checker("hops", _bound, needs=Rule(0), allows=EVERY_RULE, sees=EVERY_RULE, by_line=True)
