"""Certificates and claims that are true or false by the least amount, and the exact bound that each gives."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from oracles import links, optimum, random_arcs
from packings import accepted, core, cost_of, simple_trails, table, weight

from ringfast import Certificate, Instance, InvalidPlan, certified_bound, solve, verify
from ringfast.model.certificate import TrailsCertificate, WavelengthsCertificate, class_of
from ringfast.verify.checkers.checker import LARGEST_PRICE

ARC = Instance(3, [(0, 1)])
TRIANGLE = Instance(3, [(0, 2), (2, 1), (1, 0)])
PRICED = ["packing", "chains", "trails", "wavelengths"]
STRICTEST = {"split": False, "max_wavelengths": 3}


def least_scale(weights):
    """The least scale that covers the weight of everything that costs an ADM."""
    return max([2, *weights])


def test_chain_prices_hold_down_to_the_heaviest_chain():
    verdicts = Counter()
    for seed in range(150):
        (n, arcs), random = random_arcs(seed, (5, 7), (8, 16)), np.random.RandomState(seed)
        copies, opened, closed = core(arcs), [], [0]
        price = {arc: int(random.randint(-2, 4)) for arc in copies}
        for stops in simple_trails(n, list(price), free=False):
            if cost_of(n, stops) == (stops[0] != stops[-1]):
                (closed if stops[0] == stops[-1] else opened).append(weight(price, stops))
        scale, total = least_scale(opened), sum(price[arc] * copies[arc] for arc in price)
        exact, short = (
            accepted(Instance(n, arcs), Certificate("chains", each, table(price, 3)), split=False)
            for each in (scale, scale - 1)
        )
        assert exact == (None if max(closed) else len(arcs) - (-total // scale))
        assert short is None or scale not in opened
        verdicts[max(closed)] += 1
    assert min(verdicts[0], verdicts[1]) > 3


@pytest.mark.parametrize("scale", [0, 2])
def test_wavelength_prices_hold_down_to_the_heaviest_wavelength(scale):
    verdicts = Counter()
    for seed in range(80):
        (n, arcs), random = random_arcs(seed, (3, 6), (3, 7)), np.random.RandomState(seed)
        copies, limit = core(arcs), int(random.randint(1, 4))
        price = {arc: int(random.randint(0, 7)) for arc in copies}
        weights = [
            sum(map(price.get, some)) - scale * len({t for _, t in some} - {o for o, _ in some})
            for size in range(len(price) + 1)
            for some in itertools.combinations(price, size)
            if not any(links(n, *one) & links(n, *other) for one, other in itertools.combinations(some, 2))
        ]
        exact, short = (
            accepted(
                Instance(n, arcs),
                WavelengthsCertificate(scale=scale, arc_prices=table(price, 3), wavelength_price=worth),
                split=False,
                max_wavelengths=limit,
            )
            for worth in (max(weights), max(weights) - 1)
        )
        unpaired = limit - (len(arcs) - copies.total()) // 2
        excess = sum(price[arc] * copies[arc] for arc in price) - unpaired * max(weights)
        gaps = -(-excess // scale) if scale else np.inf if excess > 0 else 0
        assert (exact, short) == (len(arcs) + gaps if gaps <= len(arcs) else np.inf, None)
        verdicts[exact == np.inf] += 1
    assert len(verdicts) == 2


def test_a_gap_after_every_lightpath_is_still_a_plan():
    certificate = WavelengthsCertificate(scale=5, arc_prices=np.array([[0, 1, 5]]))
    assert certified_bound(ARC, certificate, split=False, max_wavelengths=1) == 2


@pytest.mark.kernels
def test_packing_prices_hold_up_to_the_lightest_column():
    for seed in range(200):
        (n, arcs), random = random_arcs(seed, (3, 7), (4, 14)), np.random.RandomState(seed)
        copies = core(arcs)
        price, token = {arc: int(random.randint(1, 5)) for arc in copies}, random.randint(0, 9, n)
        surplus = np.array([sum((t == v) - (o == v) for o, t in arcs) for v in range(n)])
        weights = [
            weight(price, stops) + (root != end) * int(token[root] + token[end])
            for stops in simple_trails(n, list(price), free=False)
            for root, end in [(stops[0], stops[-1])]
            if root == end or (end < root and surplus[root] < 0 < surplus[end])
        ]
        scale, tables = min(weights, default=1), (table(price, 3), np.c_[np.arange(n), token])
        exact, over = (
            accepted(Instance(n, arcs), Certificate("packing", each, *tables)) for each in (scale, scale + 1)
        )
        total = sum(price[arc] * copies[arc] for arc in price) + abs(surplus) @ token
        blue = sum(count for (o, t), count in copies.items() if t < o)
        assert exact == len(arcs) + blue + surplus.clip(0).sum() - total // scale
        assert over is None or not weights


def test_trail_prices_hold_down_to_the_heaviest_chain():
    verdicts = Counter()
    for seed in range(100):
        (n, arcs), random = random_arcs(seed, (3, 6), (3, 8)), np.random.RandomState(seed)
        copies, opened, closed = Counter(tuple(sorted(arc)) for arc in arcs), [], [0]
        price = {chord: int(random.randint(-2, 3)) for chord in copies}
        end = random.randint(0, 4, n) * (np.bincount(np.ravel(arcs), minlength=n) % 2)
        for stops in simple_trails(n, list(price), free=True):
            if stops[0] == stops[-1] and cost_of(n, stops) == 0:
                closed.append(weight(price, stops, free=True))
            elif stops[0] != stops[-1] and cost_of(n, stops) == 1:
                opened.append(weight(price, stops, free=True) + int(end[stops[0]] + end[stops[-1]]))
        ring, scale = Instance(n, arcs, routing="free"), least_scale(opened)
        exact, short = (
            accepted(ring, Certificate("trails", each, table(price, 3), np.c_[range(n), end]), split=False)
            for each in (scale, scale - 1)
        )
        total = end.sum() + sum(min(y * copies[c], y * (copies[c] % 2)) for c, y in price.items())
        assert exact == (None if max(closed) else len(arcs) - (-total // scale))
        assert short is None or scale not in opened
        verdicts[max(closed)] += 1
    assert min(verdicts[0], verdicts[1]) > 3


def test_a_trail_of_many_laps_may_weigh_just_what_it_costs():
    """Five passes over the root one way round, and six the other."""
    ring = Instance(13, [(6 * k % 13, 6 * (k + 1) % 13) for k in range(13)], routing="free")
    prices = np.c_[np.sort(ring.arcs, axis=1), np.full(13, 100)]
    assert accepted(ring, TrailsCertificate(scale=260, arc_prices=prices)) == 18
    prices = prices + np.eye(13, 3, k=2, dtype=int)
    assert accepted(ring, TrailsCertificate(scale=260, arc_prices=prices)) is None


@pytest.mark.parametrize(("kind", "free"), [("deficiency", False), ("counting", False), ("parity", True)])
def test_counts_never_pass_the_optimum(kind, free):
    slack = set()
    for seed in range(100):
        n, arcs = random_arcs(seed, (3, 6), (1, 5))
        slack.add(optimum(n, arcs, free=free) - certified_bound(Instance(n, arcs), Certificate(kind)))
    assert min(slack) == 0


@pytest.mark.parametrize("kind", PRICED)
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"scale": -1}, "scale must be"),
        ({"scale": 1.5}, "scale must be"),
        ({"scale": LARGEST_PRICE + 1}, "scale must be"),
        ({"arc_prices": np.array([[0, 1, 0.5]])}, "whole numbers"),
        ({"arc_prices": np.array([[0, 1]])}, "whole numbers"),
        ({"arc_prices": np.array([[0, 1, LARGEST_PRICE + 1]])}, "price outside"),
        ({"arc_prices": np.array([[0, 1, -LARGEST_PRICE - 1]])}, "price outside"),
        ({"arc_prices": np.array([[0, 3, 0]])}, "off the ring"),
        ({"arc_prices": np.array([[-1, 1, 0]])}, "off the ring"),
    ],
)
def test_numbers_out_of_range_are_refused(kind, changes, message):
    with pytest.raises(InvalidPlan, match=message):
        certified_bound(ARC, class_of(kind)(**changes), **STRICTEST)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("packing", {"arc_prices": np.array([[0, 1, -1]])}),
        ("packing", {"node_prices": np.array([[0, -1]])}),
        ("trails", {"node_prices": np.array([[0, -1]])}),
        ("wavelengths", {"wavelength_price": -1}),
        *((kind, {"scale": 0}) for kind in PRICED[:3]),
    ],
)
def test_what_a_proof_needs_to_be_positive_is(kind, changes):
    with pytest.raises(InvalidPlan, match=r"price outside 0|must be a whole number"):
        certified_bound(ARC, class_of(kind)(**changes), **STRICTEST)


def test_an_arc_that_is_not_listed_has_no_price():
    assert certified_bound(ARC, Certificate("chains", 1, np.array([[0, 2, 1]])), split=False) == 1


@pytest.mark.parametrize(
    ("method", "bound", "proof", "message"),
    [
        ("paper", 4, "certificate", "is 4 by certificate"),
        ("paper", 4, "branch-and-bound", "is 4 by branch-and-bound"),
        ("paper", 3, "branch-and-bound", "gives no proof"),
        ("exact", 4, "certificate", "is 4 by certificate"),
        ("exact", 3, "branch-and-bound", "is 3 by branch-and-bound"),
        ("exact", 5, "branch-and-bound", "above the plan's own"),
    ],
)
def test_a_false_bound_is_refused_though_the_other_figures_agree_with_it(method, bound, proof, message):
    plan = solve(TRIANGLE, method="paper")
    assert (plan.adms, plan.certified_bound) == (4, 3)
    claims = {"lower_bound": bound, "proof": proof, "gap": 4 / bound - 1, "optimal": bound == 4}
    with pytest.raises(InvalidPlan, match=message):
        verify(replace(plan, options=replace(plan.options, method=method), **claims))
