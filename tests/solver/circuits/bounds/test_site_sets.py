"""The bounds for circuits, with no plan at hand to hide one that is too high."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from packings import accepted
from rings import Case, adms_if_feasible, hands_over, optimum, problem_of, random_case, random_ring

from ringfast import Instance, InvalidPlan, Site, certified_bound
from ringfast.model.certificate import DEFICIENCY, NODES, PARITY, SiteSetsCertificate
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.circuits.bounds.nodes import node_bound
from ringfast.solver.circuits.bounds.site_sets import SiteSets, whole
from ringfast.solver.engine.budget import Budget, Meter

TINY = {"nodes": (3, 6), "circuits": (2, 6)}
MOST = 11  # brute force looks no further


def program_bound(problem):
    program = SiteSets(problem)
    assert program.solve(Meter(Budget()), problem.most_adms + 1)
    return program.bound(0, Meter(Budget()))


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_both_bounds_are_certified_and_never_pass_the_optimum(first):
    slack = Counter()
    for seed in range(first, first + 50):
        case = random_case(seed, **TINY)
        problem, best = problem_of(case), optimum(case, MOST)
        for bound in (node_bound(problem), program_bound(problem)):
            certified = accepted(case.ring, bound.certificate, **case.limits())
            assert certified == bound or (certified == np.inf and best == MOST)
            assert bound <= best or best == MOST
            slack[bound.certificate.kind, best - bound] += 1
    assert slack["site-sets", 0] >= slack["nodes", 0] > 10


@pytest.mark.kernels
def test_the_program_s_bound_is_under_its_optimum_at_every_pause():
    """The tree drops branches by these bounds, with no certificate to catch one that is too high."""
    early = 0
    for seed in range(12):
        ring = random_ring(np.random.RandomState(seed), 8, 40, 8, routing=["free", "clockwise"][seed % 2])
        master, bounds = SiteSets(Problem.of(ring, Options(split=seed % 3 == 0))).master, set()
        while not master.converged:
            master.solve(Meter(Budget(), 2000), np.inf)
            bounds.add(master.bound)
        assert 0.999 * master.objective < max(bounds) < master.objective + 1e-3
        early += len(bounds) > 2
    assert early > 2


def wavelengths(case):
    """Every way to fill one wavelength: its ADMs, whole circuits, and the end segments of split ones."""
    ring, n = case.ring, case.ring.nodes
    choices = []
    for arc in ring.arcs.tolist():
        ways = [arc, arc[::-1]][: 1 + (ring.routing == "free")]
        hubs = [
            (a, hub % n, b)
            for a, b in ways
            for hub in range(a + 1, a + (b - a) % n)
            if hands_over(case, hub % n)
        ]
        legs = [leg for a, hub, b in hubs for leg in ((a, hub, a), (hub, b, b))]
        choices.append([None, *((a, b, None) for a, b in ways), *legs])
    for choice in itertools.product(*choices):
        taken = {circuit: each for circuit, each in enumerate(choice) if each}
        if taken and adms_if_feasible(case, {circuit: [(a, b, 0)] for circuit, (a, b, _) in taken.items()}):
            yield {node for a, b, _ in taken.values() for node in (a, b)}, taken


def heaviest(case, certificate):
    """The most weight for each ADM of any wavelength."""
    ring, codes = case.ring, case.ring.protection_codes
    slot, leg, count = (
        {tuple(key): price for *key, price in table.tolist()}
        for table in (certificate.slot_prices, certificate.leg_prices, certificate.count_prices)
    )
    sizes, most = ring.sizes // np.gcd.reduce(ring.sizes), 0
    for sites, taken in wavelengths(case):
        barred = 1 if 2 in codes[list(taken)] else 2
        weight = sum(price for (a, b, code), price in count.items() if {a, b} <= sites and code != barred)
        for circuit, (a, b, end) in taken.items():
            ends = sorted((a, b)) if ring.routing == "free" or codes[circuit] == 1 else (a, b)
            price = slot.get((*ends, codes[circuit]), 0) if end is None else leg.get((end, codes[circuit]), 0)
            weight += price * int(sizes[circuit])
        most = max(most, -(-weight // len(sites)))
    return most


@pytest.mark.parametrize("split", [True, False])
def test_no_certificate_is_accepted_under_which_a_wavelength_is_heavy(split):
    tight = 0
    for seed in range(60):
        random = np.random.RandomState(seed)
        ring = random_ring(random, 4, 4, random.choice([2, 4, 6]), routing=["free", "clockwise"][seed % 2])
        case = Case(ring.replace(sites={seed % 4: Site(hand_over=False)}), {"split": split})
        certificate = program_bound(problem_of(case)).certificate
        if seed % 3:  # the prices of links must not matter to soundness, however wrong they are
            links = certificate.link_prices
            certificate = replace(certificate, link_prices=np.c_[links[:, :2], links[:, 2] // (seed % 3 + 1)])
        scale = heaviest(case, certificate)
        assert accepted(case.ring, replace(certificate, scale=scale - 1), split=split) is None
        tight += (
            accepted(case.ring, replace(certificate, scale=scale + scale // 100), split=split) is not None
        )
    assert tight > 10


def test_no_prices_at_all_are_accepted_under_which_a_wavelength_is_heavy():
    """Few prices at a time, on like circuits, so that each term of the checker is sometimes the only one."""
    tight = Counter()
    for seed in range(450):
        random = np.random.RandomState(seed)
        ring = random_ring(random, 4, 2, random.choice([2, 4]), routing=["free", "clockwise"][seed % 2])
        rows = random.randint(0, 2, 4)
        ring = ring.replace(arcs=ring.arcs[rows], sizes=1, protection=np.array(ring.protection)[rows])
        what, (one, other), code = seed % 3, ring.arcs[0].tolist(), int(ring.protection_codes[0])
        limits = {"split": what == 1, "max_adms_per_wavelength": random.randint(2, 5)}
        ends = sorted((one, other)) if ring.routing == "free" or code == 1 else [one, other]
        tables = [
            {"slot_prices": [[*ends, code, 600]]},
            {"leg_prices": [[one, code, 600]]},
            {"count_prices": [[one, random.choice(ends), code, 600]]},
        ][what]
        tolled = np.flatnonzero(random.rand(4) < 0.4) if what == 1 else np.unique(random.choice(ends, 2))
        certificate = prices(**tables, link_prices=np.c_[0 * tolled, tolled, 0 * tolled + 600])
        if scale := heaviest(Case(ring, limits), certificate):
            assert accepted(ring, replace(certificate, scale=scale - 1), **limits) is None
            tight[what] += accepted(ring, replace(certificate, scale=scale), **limits) is not None
    assert min(tight.values()) > 30


@pytest.mark.parametrize(
    ("routing", "protection"), [("clockwise", "none"), ("free", "none"), ("free", "upsr")]
)
def test_slots_need_legs_just_if_they_pass_a_site_that_hands_over(routing, protection):
    for hub in range(6):
        sites = {node: Site(hand_over=node == hub) for node in range(6)}
        ring = Instance(6, [(1, 4)], capacity=2, protection=protection, routing=routing, sites=sites)
        certificate = prices(scale=10, slot_prices=[[1, 4, ring.protection_codes[0], 20]])
        passes = hub in ((2, 3) if routing == "clockwise" else (0, 2, 3, 5))
        assert accepted(ring, certificate) == (None if passes else 2)


PAIR = Instance(3, [(0, 2)] * 3, capacity=2, sites={0: Site(5)})


def prices(**tables):
    return SiteSetsCertificate(
        **{name: np.array(rows) if isinstance(rows, list) else rows for name, rows in tables.items()}
    )


def test_a_certificate_proves_just_its_total():
    filled = {"scale": 10, "slot_prices": [[0, 2, 0, 10]]}
    assert certified_bound(PAIR, prices(**filled), split=False) == 3
    assert certified_bound(PAIR, prices(scale=10, count_prices=[[0, 2, 0, 20]]), split=False) == 4
    assert certified_bound(PAIR, prices(scale=10, count_prices=[[0, 2, 0, 20]])) == 0
    assert certified_bound(PAIR, prices(**filled, node_prices=[[0, 2]]), split=False) == 2
    assert certified_bound(PAIR, prices(**filled, wavelength_price=4), split=False, max_wavelengths=3) == 2
    legs = {"leg_prices": [[0, 0, 5], [2, 0, 5]], "link_prices": [[0, 0, 5], [0, 1, 5], [0, 2, 5]]}
    assert certified_bound(PAIR, prices(**filled | {"scale": 20}, **legs)) == 2
    with pytest.raises(InvalidPlan, match="above their legs"):
        certified_bound(PAIR, prices(**filled, leg_prices=[[0, 0, 5], [2, 0, 4]]))
    assert accepted(PAIR, prices(**filled, wavelength_price=20), split=False, max_wavelengths=2) == 0
    assert (
        accepted(PAIR, prices(**filled | {"scale": 0}, wavelength_price=20), split=False, max_wavelengths=1)
        == np.inf
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"scale": -1}, "must be from 0"),
        ({"wavelength_price": 1}, "no limit"),
        ({"slot_prices": [[0, 1, 0, 1]]}, "the instance lacks"),
        ({"slot_prices": [[0, 2, 0, -1]]}, "outside 0"),
        ({"slot_prices": [[0, 2, 0, 2**36]]}, "outside 0"),
        ({"slot_prices": [[0, 2, 0, 1]] * 2}, "twice"),
        ({"slot_prices": [[0, 2, 0, 0.5]]}, "whole numbers"),
        ({"link_prices": [[0, 0, -1]]}, "outside 0"),
        ({"link_prices": [[0, 3, 1]]}, "the instance lacks"),
        ({"count_prices": [[0, 0, -1, 1]]}, "unknown protection"),
        ({"node_prices": [[0, -1]]}, "outside 0"),
    ],
)
def test_prices_that_make_no_sense_are_refused(tables, message):
    with pytest.raises(InvalidPlan, match=message):
        certified_bound(PAIR, prices(**tables))


@pytest.mark.parametrize("certificate", [DEFICIENCY, PARITY])
def test_a_certificate_for_lightpaths_proves_nothing_for_circuits(certificate):
    with pytest.raises(InvalidPlan, match="under the rule GROOMING"):
        certified_bound(PAIR, certificate)


@pytest.mark.parametrize(
    ("sizes", "protection", "routing", "least"),
    [
        ([21] * 5, "none", "clockwise", 3),  # only two fit
        ([21] * 5, "none", "free", 2),
        ([21] * 5, "upsr", "free", 3),
        ([21] * 5, "blsr", "free", 3),
        ([1, 1], ["upsr", "blsr"], "free", 2),  # they cannot share
        ([24, 24, 1], ["blsr", "none", "none"], "free", 2),
        ([24, 23, 1], ["blsr", "none", "none"], "free", 1),
    ],
)
def test_what_one_node_needs(sizes, protection, routing, least):
    ring = Instance(
        3, [(0, 1)] * len(sizes), sizes=sizes, capacity=48, protection=protection, routing=routing
    )
    assert certified_bound(ring, NODES) == node_bound(Problem.of(ring)) == 2 * least


@pytest.mark.kernels
def test_the_certificates_of_rings_beyond_brute_force_are_accepted():
    for seed in range(25):
        case = random_case(seed, nodes=(6, 10), circuits=(15, 40), keeps=False, max_wavelengths=30)
        if bound := program_bound(problem_of(case)):
            assert accepted(case.ring, bound.certificate, **case.limits()) in (bound, np.inf)


@pytest.mark.kernels
def test_site_sets_serve_sixteen_sites_and_no_more():
    ring = Instance(40, 2 * np.transpose(np.triu_indices(16, 1)), capacity=4, protection="upsr")
    bound = program_bound(Problem.of(ring, Options(split=False)))
    assert certified_bound(ring, bound.certificate, split=False) == bound == 120
    with pytest.raises(InvalidPlan, match="at most 16 sites, not 40"):
        certified_bound(ring, bound.certificate)


def test_a_bound_of_the_most_adms_that_a_plan_can_have_is_no_proof_that_there_is_none():
    assert (
        certified_bound(Instance(2, [(0, 1)], capacity=2), prices(scale=1, slot_prices=[[0, 1, 0, 2]])) == 2
    )


def test_an_error_of_floating_point_proves_no_further_adm():
    assert [whole(bound) for bound in (7.5, 8 - 1e-9, 8 + 1e-9, 8.01)] == [8, 8, 8, 9]
