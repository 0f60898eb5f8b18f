"""The bound on cost is never above the cheapest plan, and the checker finds just the same."""

import json
import pickle
from dataclasses import replace
from functools import cache
from itertools import combinations, compress
from math import inf
from pathlib import Path

import numpy as np
import pytest
from costs import cheapest, cost_of, priced, random_priced
from rings import optimum, problem_of, random_case

from ringfast import Instance, InvalidPlan, Site, generate, lower_bound
from ringfast.model.certificate import NODES, CostCertificate, HopsCertificate, SiteSetsCertificate
from ringfast.model.problem import Kept, Problem
from ringfast.solver.circuits.bounds.cost import COST_STEPS, cost_bound, quick_cost_bound
from ringfast.solver.circuits.bounds.lines import covers
from ringfast.solver.circuits.bounds.quick import quick_bound
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.verify.bounds import CHECKERS, certified_cost
from ringfast.verify.checkers.nodes import _cheapest_cover

RINGS = json.loads((Path(__file__).parents[3] / "data" / "costs.json").read_text("utf-8"))
SEEDS = 200
OC48, OC192 = (48, 8000, 900), (192, 20000, 2400)


def upsr_ring(nodes, circuits, hubs, lines, **prices):
    circuits = np.array(circuits)
    ring = Instance(
        nodes,
        circuits[:, :2],
        sizes=circuits[:, 2],
        capacity=max(lines)[0],
        protection="upsr",
        routing="free",
        sites={node: Site(hand_over=node in hubs) for node in range(nodes)},
    )
    return priced(Problem.of(ring), lines, **prices)


def sample(ring):
    return upsr_ring(
        ring["nodes"], ring["circuits"], ring["hubs"], [OC48, OC192], cross_connect=ring["cross_connect"]
    )


def checked(problem, steps=None):
    bound = cost_bound(problem, Meter(Budget(), steps), quick_bound(problem))
    assert certified_cost(problem, bound.certificate) == bound
    return bound


@cache
def tiny(seed):
    problem = random_priced(seed, nodes=(3, 6), circuits=(2, 5))
    return problem, cheapest(problem)


def test_the_brute_force_counts_adms_where_only_they_have_a_price():
    for seed in range(40):
        case = random_case(seed, nodes=(3, 6), circuits=(2, 5))
        problem = priced(problem_of(case), [(case.ring.capacity, 1, 0)], fixed=len(case.installed))
        assert cheapest(problem) == optimum(case), seed


@pytest.mark.parametrize("first", range(0, SEEDS, 100))
def test_no_bound_is_above_the_cheapest_plan(first):
    exact = 0
    for seed in range(first, first + 100):
        problem, least = tiny(seed)
        if least < inf:
            quick, bound = quick_cost_bound(problem), checked(problem)
            assert certified_cost(problem, quick.certificate) == quick <= bound <= least, seed
            exact += bound == least
    assert exact > 30


def planted(seed):
    """A ring too large for brute force, and the cost of a plan for it whose every hop is full."""
    random = np.random.RandomState(seed)
    n, protection = random.choice([6, 9, 20, 30]), random.choice(["none", "upsr", "blsr"])
    lines = [(4, 100, 3), (6, random.randint(101, 170), 3), (16, random.randint(170, 450), 5)]
    arcs, routes = [], {}
    for w in range(random.choice([3, 6, 12, 40])):
        slots = lines[random.randint(3)][0] // (1 + (protection == "blsr"))
        sites = np.sort(random.choice(n, random.choice([2, 2, 3, 4]), replace=False)).tolist()
        hops = list(zip(sites, np.roll(sites, -1).tolist(), strict=True))
        if protection == "upsr":
            hops = list(combinations(sites, 2))
        for arc in (hops * slots)[: slots if protection == "upsr" else None]:
            routes[len(arcs)] = [(*arc, w)]
            arcs.append(arc)
    sites = {node: Site(hand_over=node < seed % 3) for node in range(n)}
    routing = random.choice(["free", "clockwise"])
    ring = Instance(n, arcs, capacity=16, protection=protection, routing=routing, sites=sites)
    problem = priced(Problem.of(ring), lines, cross_connect=random.choice([0, 30]))
    return problem, cost_of(problem, routes)


def test_no_bound_is_above_a_full_plan_on_mixed_lines():
    kinds, gaps = set(), []
    for seed in range(40):
        problem, cost = planted(seed)
        bound = checked(problem)
        assert bound <= cost, seed
        gaps.append(cost / bound - 1)
        by_line = bound.certificate.scopes[:, 1]
        kinds |= {part.kind for part in compress(bound.certificate.parts, by_line)}
    assert kinds == {"hops", "partners", "site-sets"}
    assert np.median(gaps) < 0.15


def tampered(certificate, random):
    """With a scope changed, or one number or table of one part made larger or smaller."""
    scopes, parts, k = (
        certificate.scopes.copy(),
        list(certificate.parts),
        random.randint(len(certificate.parts)),
    )
    if random.rand() < 0.3:
        scopes[k, random.randint(2)] = random.randint(-2, 3)
    else:
        name = random.choice([name for name in parts[k].widths() if np.any(getattr(parts[k], name))])
        value, factor = getattr(parts[k], name), random.choice([0.5, 0.9, 1.1, 2])
        value = (
            np.c_[value[:, :-1], value[:, -1] * factor].astype(int) if np.ndim(value) else int(value * factor)
        )
        parts[k] = replace(parts[k], **{name: value})
    return replace(certificate, scopes=scopes, parts=tuple(parts))


def test_a_tampered_certificate_is_refused_or_still_true():
    random, refused = np.random.RandomState(0), 0
    for problem, least in [*map(tiny, range(60)), *map(planted, range(15))]:
        certificate = checked(problem).certificate if least < inf else CostCertificate()
        for _ in range(8 * bool(certificate.parts)):
            try:
                assert certified_cost(problem, tampered(certificate, random)) <= least
            except InvalidPlan:
                refused += 1
    assert refused > 40


def test_the_sample_rings_are_within_15_percent_on_average():
    bounds = np.array([checked(sample(ring)) for ring in RINGS])
    assert (bounds <= [min(ring["cost"], ring["what_if"]) for ring in RINGS]).all()
    assert np.mean([ring["cost"] for ring in RINGS] / bounds) < 1.15


HUB_AND_TWO = [(0, 1, 12)] * 3 + [(0, 2, 12)] * 3 + [(1, 2, 12)]


def hub_and_two(cross_connect):
    return upsr_ring(3, HUB_AND_TWO, [0], [OC48], cross_connect=cross_connect, fixed=14 * 650)


@pytest.mark.parametrize(("cross_connect", "least"), [(40_000, 58_100), (3_000, 51_300), (0, 48_300)])
def test_a_cross_connect_is_paid_for_or_done_without(cross_connect, least):
    assert checked(hub_and_two(cross_connect)) == least


def test_two_hubs_pay_for_two_cross_connects_and_the_cheapest_splits():
    circuits, hand_over = np.r_[HUB_AND_TWO, np.add(HUB_AND_TWO, [3, 3, 0])], ([900] * 6 + [100]) * 2
    problem = upsr_ring(6, circuits, [0, 1, 3], [OC48], cross_connect=3000, hand_over=np.array(hand_over))
    assert checked(problem) == 8 * 9800 + 2 * 3100


def keeping(problem, segments, lines, **prices):
    adms = sorted({(w, node) for _, *ends, w in segments for node in ends})
    return priced(
        problem._replace(kept=Kept(*(np.array(x, np.int32) for x in (segments, adms)))), lines, **prices
    )


def test_a_kept_split_is_not_paid_for_again():
    segments = [(c, 0, 1 + c // 3, c // 3) for c in range(1, 6)] + [(6, 2, 0, 1), (6, 0, 1, 0)]
    problem = keeping(hub_and_two(0), segments, [OC48], hand_over=500)
    assert checked(problem) == cheapest(problem) == 0


def test_a_line_that_is_not_on_offer_may_still_gain_adms():
    problem = upsr_ring(3, [(0, 1, 12), (0, 2, 12)], [], [OC48, OC192])
    more = {"offered": np.array([False, True]), "kept_lines": np.array([0], np.int32)}
    problem = keeping(problem, [(0, 0, 1, 0)], [OC48, OC192], **more)
    assert checked(problem) == cheapest(problem) == 9800


def by_line(circuits, part, hubs=(), lines=(OC48, OC192)):
    certificate = CostCertificate(scopes=np.array([[-2, 1]]), parts=(part,))
    return certified_cost(upsr_ring(3, circuits, hubs, lines), certificate)


@pytest.mark.parametrize(
    ("table", "row", "circuits", "least"),
    [
        ("slot_prices", [0, 1, 1, 3100], 16, 49_600),  # the large line is the first to be too heavy
        ("slot_prices", [0, 1, 1, 4900], 4, 19_600),  # the small one is
        ("count_prices", [0, 1, -4, 12_400], 16, 49_600),
    ],
)
def test_a_price_by_line_is_accepted_up_to_just_what_a_wavelength_costs(table, row, circuits, least):
    part = SiteSetsCertificate(scale=24_800, **{table: np.array([row])})
    assert by_line([(0, 1, 12)] * circuits, part) == least
    with pytest.raises(InvalidPlan, match="weighs more"):
        by_line([(0, 1, 12)] * circuits, replace(part, **{table: np.add([row], [0, 0, 0, 1])}))


def test_two_sites_need_share_no_wavelength_where_there_are_splits():
    circuits = [(one, other, 12) for one, other in combinations(range(3), 2)]
    part = SiteSetsCertificate(
        scale=24_800, count_prices=np.array([[*ends, -2, 9800] for *ends, _ in circuits])
    )
    # The bound by node would hide the part's, so the checker is asked directly.
    problems = [upsr_ring(3, circuits, hubs, [OC48, OC192]) for hubs in ([], [0])]
    tariff = ((48, 9800), (192, 24_800))
    assert [CHECKERS["site-sets"].check(problem, part, tariff) for problem in problems] == [29_400, 0]


def test_no_line_may_earn_more_than_it_costs():
    with pytest.raises(InvalidPlan, match="earn more"):
        by_line(HUB_AND_TWO, HopsCertificate(scale=100, hop_price=100), lines=[(48, 1000, 0), OC192])


def test_a_part_for_no_splits_proves_nothing_with_them():
    certificate = checked(hub_and_two(40_000)).certificate
    assert certified_cost(hub_and_two(3_000), certificate) == 51_300
    with pytest.raises(InvalidPlan):
        certified_cost(hub_and_two(40_000), replace(certificate, scopes=certificate.scopes * 0))


@pytest.mark.parametrize(
    ("certificate", "message"),
    [
        (NODES, "of the kind 'cost'"),
        (CostCertificate(parts=(NODES,)), "a scope for each"),
        (CostCertificate(scopes=np.array([[-2, 2]]), parts=(NODES,)), "a scope for each"),
        (CostCertificate(scopes=np.array([[1, 0]]), parts=(NODES,)), "node 1"),
        (CostCertificate(scopes=np.array([[-2, 1]]), parts=(NODES,)), "cannot price"),
        (CostCertificate(scopes=np.array([[-2, 0]]), parts=(CostCertificate(),)), "unknown kind"),
    ],
)
def test_a_certificate_that_makes_no_sense_is_refused(certificate, message):
    with pytest.raises(InvalidPlan, match=message):
        certified_cost(hub_and_two(1), certificate)


def test_lightpaths_pay_for_the_adms_of_their_bound_and_for_two_optics_each():
    ring = generate("uniform", 30, 200)
    split, unsplit = lower_bound(ring), lower_bound(ring, split=False)
    assert split < unsplit
    for cross_connect, adms in (0, split), (10**12, unsplit):
        problem = priced(Problem.of(ring), [(1, 8000, 900)], cross_connect=cross_connect)
        bound = cost_bound(problem, Meter(Budget(), COST_STEPS), split, unsplit)
        assert certified_cost(problem, bound.certificate) == bound == 8000 * adms + 900 * 400


def test_prices_may_add_up_to_more_than_64_bits():
    scaled = [(slots, adm * 10**14, optic * 10**14) for slots, adm, optic in (OC48, OC192)]
    problem = sample(RINGS[2])
    assert checked(priced(problem, scaled, cross_connect=4 * 10**18)) == checked(problem) * 10**14 > 2**64


def test_no_circuits_cost_the_fixed_sum():
    assert checked(priced(Problem.of(Instance(4, [], capacity=192)), [OC48, OC192], 5, fixed=7)) == 7


def test_it_stops_with_the_meter_and_repeats_itself():
    problem = sample(RINGS[1])
    bounds = [checked(problem, steps) for steps in (1, 10**6, None, None)]
    assert quick_cost_bound(problem) == bounds[0] <= bounds[1] < bounds[2]
    assert pickle.loads(pickle.dumps(bounds[2])).certificate == bounds[3].certificate != bounds[1].certificate


def test_covers_are_the_cheapest_unless_they_are_coarse():
    random = np.random.RandomState(0)
    for largest in [12] * 30 + [400] * 10:
        items, least = random.randint(1, largest, (3, 2)).tolist(), [0]
        for load in range(1, 1000):
            least.append(min(least[max(load - amount, 0)] + price for amount, price in items))
        found = covers(items, np.arange(1000))
        assert found == _cheapest_cover(items, np.arange(1000)).tolist()
        assert found == least if largest == 12 else np.less_equal(found, least).all()
