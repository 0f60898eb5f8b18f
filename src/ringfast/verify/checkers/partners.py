"""The bound by partners: the least that each site can pay for its ADMs, and for the load that they end."""

import numpy as np

from ringfast.errors import InvalidPlan
from ringfast.model.certificate import PartnersCertificate, Tariff
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.problem import Problem, Rule

from .cheapest import cheapest_runs
from .checker import EVERY_RULE, Checker, PriceList, check_whole
from .hops import Numbers, counted, fee, weights

# With these limits a run costs under 2**58, and a site's cheapest runs under 2**62.
LARGEST_SCALE, LONGEST_LAP, MOST_PARTNERS, MOST_CIRCUITS = 2**16, 2**20, 2**10, 2**21
FULL = 2**22  # the load of a full wavelength


def _classes(problem: Problem, certificate: PartnersCertificate, sites: int, tariff: Tariff) -> Numbers:
    """For each class: the most partners of an ADM, what is left of its price, and its rate for load."""
    scale = certificate.scale
    check_whole("scale", scale, 1)
    prices = PriceList(problem.nodes, certificate.class_prices, 2, least=0)
    fewest = np.union1d(certificate.class_prices[:, 0], [1])
    if scale > LARGEST_SCALE or fewest[0] < 1 or fewest[-1] > MOST_PARTNERS:
        limits = f"a scale of at most {LARGEST_SCALE}, and classes from 1 to {MOST_PARTNERS}"
        raise InvalidPlan(f"a partners certificate must have {limits}")
    if (certificate.class_prices[:, 1] > scale).any():
        raise InvalidPlan("the certificate lets an ADM earn more than it costs")
    adms = min(sites, problem.site_rules().per_wavelength)
    if (problem.circuits().protection == Protection.BLSR).all():
        adms = min(adms, BLSR_ADMS)
    fewest = fewest[fewest < max(adms, 2)]
    price, most = prices.of(fewest), np.append(fewest[1:], max(adms, 2)) - 1
    fees = fee(problem.circuits(), int(np.gcd.reduce(problem.circuits().sizes)), scale, tariff, price)
    return np.column_stack([most, 2 * FULL * fees, (fewest + 1) * price]).astype(np.int64)


def _lengths(problem: Problem, link_prices: Numbers) -> tuple[Numbers, int]:
    """The least length of the links that each circuit takes, and that of the ring."""
    prices = PriceList(problem.nodes, link_prices, 2, least=0)
    links = np.sort(link_prices[:, 0])
    before = np.r_[0, prices.of(links).cumsum()]
    if (lap := int(before[-1])) > LONGEST_LAP:
        raise InvalidPlan(f"the certificate's link prices add up to more than {LONGEST_LAP}")
    start, stop = before[np.searchsorted(links, problem.arcs)].T
    length = np.where(problem.arcs[:, 0] < problem.arcs[:, 1], stop - start, lap - (start - stop))
    if problem.free:
        length = np.minimum(length, lap - length)
    return np.where(problem.circuits().protection == Protection.UPSR, max(lap, 1), length), max(lap, 1)


def _bound(problem: Problem, certificate: PartnersCertificate, tariff: Tariff = ()) -> int:
    if not len(problem.arcs):
        return 0
    if len(problem.arcs) > MOST_CIRCUITS:
        raise InvalidPlan(f"a partners certificate is for at most {MOST_CIRCUITS:,} circuits")
    tariff = tariff or ((problem.circuits().capacity, 1),)
    classes = _classes(problem, certificate, len(np.unique(problem.arcs)), tariff)
    length, lap = _lengths(problem, certificate.link_prices)
    weight, holds = weights(problem.circuits(), int(np.gcd.reduce(problem.circuits().sizes)))
    low, high = np.sort(problem.arcs, axis=1).astype(np.int64).T
    pairs, pair = np.unique(low * problem.nodes + high, return_inverse=True)
    loads, room = np.zeros(len(pairs), np.int64), holds * lap
    np.add.at(loads, pair, weight * length)
    pair, earlier = counted((loads - 1).clip(0) // room + 1)
    chunks = np.tile(FULL * np.minimum(loads[pair] - earlier * room, room) // room, 2)
    owner = np.r_[pairs[pair] // problem.nodes, pairs[pair] % problem.nodes]
    before = np.r_[0, chunks[np.lexsort((-chunks, owner))].cumsum()]
    total = cheapest_runs(np.unique(owner, return_counts=True)[1], before, classes)
    return -(-total * tariff[-1][1] // (2 * FULL * certificate.scale))


CHECKER = Checker("partners", _bound, needs=Rule.NO_SPLITS, allows=EVERY_RULE, sees=EVERY_RULE, by_line=True)
