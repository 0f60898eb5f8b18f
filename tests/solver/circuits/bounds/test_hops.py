"""The bounds for any number of sites: by hops, by density and by partners."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from full_plans import full_plan
from packings import accepted
from rings import Case, optimum, problem_of, random_case

from ringfast import Instance, InvalidPlan, Site, certified_bound, solve, verify
from ringfast.model.certificate import DENSITY, HopsCertificate, PartnersCertificate
from ringfast.solver.circuits.bounds.hops import Hops, units
from ringfast.solver.circuits.bounds.nodes import node_bound, site_needs
from ringfast.solver.circuits.bounds.priced import priced_bound
from ringfast.solver.circuits.bounds.quick import density_bound, quick_bound
from ringfast.solver.engine.budget import Budget, Meter

MOST = 11  # brute force looks no further


def solver_bounds(case, steps=None):
    """Each of them, and not just the best."""
    problem = problem_of(case)
    bounds = [Hops(problem, *site_needs(problem), unit).bound() for unit in units(problem)]
    bounds += [quick_bound(problem), priced_bound(problem, Meter(Budget(), steps))]
    bounds += [] if problem.split else [density_bound(problem)]
    return [bound for bound in bounds if bound is not None]


def checked_bounds(case, random):
    """What the checkers make of the solver's certificates, and of any others."""
    limits, nodes, others = case.limits(), case.ring.nodes, []
    for bound in solver_bounds(case, 20_000):
        assert accepted(case.ring, bound.certificate, **limits) in (bound, np.inf)
        yield bound.certificate.kind, int(bound)
    for _ in range(4):
        hop, unit = random.choice([30, 40, 45, 60, random.randint(61)]), random.choice([1, 1, 2, 3])
        hand_over = random.choice([0, 60 - hop, random.randint(61)])
        others.append(
            HopsCertificate(scale=60, unit=int(unit), hop_price=int(hop), hand_over_price=int(hand_over))
        )
        classes = np.flatnonzero(random.rand(nodes - 1) < 0.7) + 1
        prices = np.c_[classes, random.choice([0, 20, 30, 60, 60], len(classes))]
        links = np.c_[random.permutation(nodes), random.randint(0, random.randint(1, 4), nodes)]
        others.append(PartnersCertificate(scale=60, class_prices=prices, link_prices=links))
    for certificate in others:
        yield certificate.kind, accepted(case.ring, certificate, **limits) or 0


@pytest.mark.parametrize("first", [0, 80])
def test_no_certificate_proves_more_than_brute_force_finds(first):
    tight = set()
    for seed in range(first, first + 80):
        case = random_case(seed, nodes=(3, 6), circuits=(2, 6))
        best = optimum(case, MOST)
        for kind, bound in checked_bounds(case, np.random.RandomState(seed)):
            assert bound <= best or best == MOST, seed
            tight |= {kind} if bound == best else set()
    assert tight >= {"nodes", "hops", "partners"}


@pytest.mark.parametrize("first", [0, 150])
def test_no_certificate_proves_more_than_a_full_plan_has(first):
    tight = Counter()
    for seed in range(first, first + 150):
        random = np.random.RandomState(seed)
        case, adms = full_plan(random)
        for kind, bound in set(checked_bounds(case, random)):
            assert bound <= adms, seed
            tight[kind] += bound == adms
    assert min(tight.values()) > 3


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(6))
def test_bounds_are_certified_and_under_the_solver_s_plans(seed):
    case = random_case(seed, nodes=(17, 30), circuits=(100, 300), keeps=False)
    ring = case.ring.replace(capacity=12, sites={node: Site(hand_over=node < seed) for node in range(17)})
    case = Case(ring, {"split": seed % 2 == 1})
    plan = case.solve(gap=1)
    verify(plan)
    for bound in solver_bounds(case):
        assert certified_bound(ring, bound.certificate, **case.limits()) == bound <= plan.adms


def all_to_all(nodes, capacity, **more):
    return Instance(
        nodes, np.transpose(np.triu_indices(nodes, 1)), capacity=capacity, **{"routing": "free"} | more
    )


@pytest.mark.parametrize(
    ("capacity", "sites", "block"),
    [
        (3, 99, 3),
        (4, 49, 3),
        (6, 25, 4),
        (6, 100, 4),
        (12, 101, 5),
        (16, 66, 6),
        (12, 21, 5),
        (16, 31, 6),
        (28, 57, 8),
        (48, 91, 10),
    ],
)
def test_the_bound_is_the_optimum_of_a_block_design(capacity, sites, block):
    ring = all_to_all(sites, capacity, protection="upsr")
    bound = quick_bound(problem_of(Case(ring, {"split": False})))
    assert (
        certified_bound(ring, bound.certificate, split=False) == bound == sites * (sites - 1) // (block - 1)
    )


@pytest.mark.parametrize(
    ("traffic", "options", "adms"),
    [
        # Of 210 circuits, A take one hop and the rest two: 420 - A <= 4 A.
        ({"capacity": 4}, {}, 84),
        ({"capacity": 8, "protection": "blsr"}, {}, 84),
        ({"capacity": 9, "protection": "blsr"}, {}, 84),
        ({"capacity": 14, "sizes": 3}, {}, 84),
        ({"capacity": 14, "sizes": [3] * 209 + [4]}, {}, 84),
        ({"capacity": 4, "protection": "upsr"}, {}, 168),  # A / 2 take two hops, and the rest four
        ({"capacity": 4}, {"split": False}, 90),  # A at distance 1, A at 2, the rest at 3: 630 - 3 A <= 4 A
        ({"capacity": 400}, {"split": False, "max_adms_per_wavelength": 5}, 105),  # 4 of 20 partners each
        ({"capacity": 400, "protection": "blsr"}, {"split": False}, 42),  # 15 of 20 partners each
    ],
)
def test_what_all_pairs_of_21_sites_need(traffic, options, adms):
    ring = all_to_all(21, **traffic)
    bound = quick_bound(problem_of(Case(ring, options)))
    assert certified_bound(ring, bound.certificate, **options) == bound == adms


@pytest.mark.parametrize("hubs", [1, 25])
def test_no_prices_prove_more_than_a_full_single_hub_design_has(hubs):
    sites = {node: Site(hand_over=node < hubs) for node in range(25)}
    ring = all_to_all(25, 24, protection="upsr", sites=sites)
    prices = [
        HopsCertificate(scale=4800, hop_price=hop, hand_over_price=hand_over)
        for hop in range(2400, 4801, 96)
        for hand_over in (0, 4800 - hop)
    ]
    assert max(certified_bound(ring, each) for each in prices) == solve(ring, method="single-hub").adms == 48


def test_protected_and_unprotected_circuits_of_a_pair_share_its_hops():
    protection = ["upsr", "none", "none"]
    ring = Instance(2, [(0, 1)] * 3, sizes=[1, 3, 3], capacity=4, protection=protection, routing="free")
    assert certified_bound(ring, HopsCertificate(scale=80, hop_price=60)) == optimum(Case(ring, {})) == 2


def skewed(sites, circuits, **more):
    random, weight = np.random.RandomState(0), 1 / np.arange(1, sites + 1)
    arcs = random.choice(random.permutation(sites), (circuits, 2), p=weight / weight.sum())
    arcs = arcs[arcs[:, 0] != arcs[:, 1]]
    return Instance(sites, arcs, sizes=random.choice([1, 3, 12, 48], len(arcs)), capacity=192, **more)


@pytest.mark.parametrize(
    ("ring", "split", "gain"),
    [
        (skewed(40, 600, protection="upsr", routing="free"), False, 1.15),
        (skewed(60, 600, routing="free"), False, 1.04),
        (skewed(60, 600), False, 1.15),
        (all_to_all(60, 8, sites={node: Site(hand_over=False) for node in range(1, 60)}), True, 1.03),
    ],
)
def test_prices_raise_the_bound_where_they_should(ring, split, gain):
    problem = problem_of(Case(ring, {"split": split}))
    bound = priced_bound(problem, Meter(Budget()))
    assert certified_bound(ring, bound.certificate, split=split) == bound > gain * quick_bound(problem)
    assert priced_bound(problem, Meter(Budget())).certificate == bound.certificate


def test_the_search_for_prices_stops_with_its_meter():
    problem = problem_of(Case(skewed(60, 600), {"split": False}))
    short, long = Meter(Budget(), 1), Meter(Budget())
    assert 0 < priced_bound(problem, short) < priced_bound(problem, long)
    assert 50 * short.steps < long.steps
    assert priced_bound(problem, short) is None


def test_nodes_without_traffic_change_nothing():
    ring = skewed(30, 400, protection="upsr")
    wide = ring.replace(nodes=3_000_000, arcs=ring.arcs * 100_000)
    for split in (True, False):
        bounds = solver_bounds(Case(wide, {"split": split}))
        assert bounds == solver_bounds(Case(ring, {"split": split}))
        assert bounds == [certified_bound(wide, bound.certificate, split=split) for bound in bounds]


def test_idle_adms_count_and_give_their_hops():
    live = solve(all_to_all(9, 2), gap=1)
    case = Case(all_to_all(9, 2).replace(arcs=live.instance.arcs[:3]), {"keep": live})
    assert node_bound(problem_of(case)) == live.adms
    for bound in solver_bounds(case):
        assert certified_bound(case.ring, bound.certificate, **case.limits()) == bound == live.adms


HOPS = HopsCertificate(scale=10, hop_price=6, hand_over_price=4)
PARTNERS = PartnersCertificate(scale=10, class_prices=np.array([[1, 5], [2, 10]]))


@pytest.mark.parametrize(
    ("certificate", "changes", "message"),
    [
        (HOPS, {"scale": 0}, "scale must be"),
        (HOPS, {"scale": 2**40}, "scale must be"),
        (HOPS, {"unit": 0}, "unit must be"),
        (HOPS, {"hop_price": 6.0}, "hop_price must be"),
        (HOPS, {"hand_over_price": -1}, "hand_over_price must be"),
        (HOPS, {"hop_price": 7}, "earn more than it costs"),
        (HOPS, {"hop_price": 3}, "hand-over above a hop"),
        (PARTNERS, {"scale": 9}, "earn more than it costs"),
        (PARTNERS, {"scale": 2**16 + 1}, "scale of at most"),
        (PARTNERS, {"class_prices": [[0, 1]]}, "classes from 1"),
        (PARTNERS, {"class_prices": [[1025, 1]]}, "classes from 1"),
        (PARTNERS, {"class_prices": [[1, -1]]}, "outside 0"),
        (PARTNERS, {"class_prices": [[1, 1], [1, 2]]}, "twice"),
        (PARTNERS, {"link_prices": [[0, -1]]}, "outside 0"),
        (PARTNERS, {"link_prices": [[0, 0.5]]}, "whole numbers"),
        (PARTNERS, {"link_prices": [[2000, 1]]}, "off the ring"),
        (PARTNERS, {"link_prices": [[0, 2**20], [1, 1]]}, "add up to more"),
    ],
)
def test_prices_that_make_no_sense_are_refused(certificate, changes, message):
    ring = Instance(2000, [(0, 1), (1, 2)], capacity=4)
    assert certified_bound(ring, certificate, split=False) <= 3
    changes = {name: np.array(new) if isinstance(new, list) else new for name, new in changes.items()}
    with pytest.raises(InvalidPlan, match=message):
        certified_bound(ring, replace(certificate, **changes), split=False)


@pytest.mark.parametrize("certificate", [HOPS, PARTNERS, DENSITY])
def test_an_empty_ring_needs_nothing(certificate):
    assert certified_bound(Instance(4, [], capacity=4), certificate, split=False) == 0
