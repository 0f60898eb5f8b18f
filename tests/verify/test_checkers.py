"""Each checker accepts just the prices that the definition does, and only for the problems that it covers."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from oracles import links, optimum, optimum_within, random_arcs
from packings import accepted, core, cost_of, simple_trails, table, weight

from ringfast import (
    Certificate,
    InputError,
    Instance,
    InvalidPlan,
    certified_bound,
    generate,
    solve,
    verify,
)
from ringfast.model.certificate import KINDS, TrailsCertificate, WavelengthsCertificate, class_of
from ringfast.model.options import Options
from ringfast.model.problem import Problem, Rule
from ringfast.verify.bounds import CHECKERS

SCALE = 10


@pytest.mark.kernels
@pytest.mark.parametrize("scale", [SCALE, SCALE + 1])
def test_packing_prices_are_accepted_just_if_no_column_is_light(scale):
    verdicts = Counter()
    for seed in range(500):
        (n, arcs), random = random_arcs(seed, (4, 9), (5, 14)), np.random.RandomState(seed)
        price = {arc: random.randint(0, 8) for arc in core(arcs)}
        token = dict(enumerate(random.randint(2, 8, n)))
        surplus = [sum((t == v) - (o == v) for o, t in arcs) for v in range(n)]
        weights = [
            weight(price, stops) + (root != end) * (token[root] + token[end])
            for stops in simple_trails(n, list(price), free=False)
            for root, end in [(stops[0], stops[-1])]
            if root == end or (end < root and surplus[root] < 0 < surplus[end])
        ]
        bound = accepted(Instance(n, arcs), Certificate("packing", scale, table(price, 3), table(token, 2)))
        assert (bound is not None) == (min(weights, default=scale) >= scale)
        verdicts[bound is None] += 1
    assert min(verdicts.values()) > 100


def has_heavy_walk(n, price, end):
    """With splits, walks count too: any that never turns straight back, and stops if it meets its root."""
    arcs = price | {arc[::-1]: each for arc, each in price.items()}
    for root in range(n):
        gain = {(o, t): each - SCALE * (0 < (root - o) % n < (t - o) % n) for (o, t), each in arcs.items()}
        best = {arc: gain[arc] for arc in arcs if arc[0] == root}  # by a walk's last arc
        steps = [(a, b) for a in arcs for b in arcs if root != a[1] == b[0] and b[1] != a[0]]
        for _ in range(len(arcs) + 1):  # Bellman and Ford
            before = dict(best)
            for last, arc in steps:
                if last in best:
                    best[arc] = max(best.get(arc, -np.inf), best[last] + gain[arc])
        if best != before or any(
            total > 0 and o > root if t == root else total + end[root] + end[t] > SCALE
            for (o, t), total in best.items()
        ):
            return True
    return False


@pytest.mark.parametrize("split", [True, False])
def test_trail_prices_are_refused_just_if_a_trail_is_heavy_and_never_prove_too_much(split):
    verdicts = Counter()
    for seed in range(600):
        (n, arcs), random = random_arcs(seed, (4, 8), (3, 7)), np.random.RandomState(seed)
        price = {tuple(sorted(arc)): random.randint(-6, 6) for arc in arcs}
        degree = np.bincount(np.ravel(arcs), minlength=n)
        end = {v: random.randint(0, 5) * (degree[v] % 2) for v in range(n)}
        heavy = any(
            weight(price, stops, free=True) + opened * (end[stops[0]] + end[stops[-1]])
            > SCALE * cost_of(n, stops)
            for stops in simple_trails(n, list(price), free=True)
            for opened in [stops[0] != stops[-1]]
            if split or cost_of(n, stops) == opened
        )
        certificate = TrailsCertificate(scale=SCALE, arc_prices=table(price, 3), node_prices=table(end, 2))
        bound = accepted(Instance(n, arcs, routing="free"), certificate, split=split)
        assert (bound is None) == (heavy or (split and has_heavy_walk(n, price, end)))
        assert bound is None or bound <= optimum(n, arcs, split, free=True)
        verdicts[bound is None] += 1
    assert min(verdicts.values()) > 100


def test_a_trail_of_many_laps_is_weighed():
    """Six laps forwards and seven backwards, so that only the whole cycle is too heavy."""
    n = 13
    ring = Instance(n, [(6 * k % n, 6 * (k + 1) % n) for k in range(n)], routing="free")
    prices = np.c_[np.sort(ring.arcs, axis=1), np.full(n, 100)]
    assert accepted(ring, TrailsCertificate(scale=260, arc_prices=prices)) == n + 5
    with pytest.raises(InvalidPlan, match="closed trail"):
        certified_bound(ring, TrailsCertificate(scale=259, arc_prices=prices))


def test_walks_that_gain_for_ever_are_refused():
    ring = Instance(9, [(0, 4), (4, 8), (8, 3), (3, 7), (7, 4)], routing="free")
    prices = np.c_[np.sort(ring.arcs, axis=1), np.full(5, 100)]
    with pytest.raises(InvalidPlan, match="still gain weight"):
        certified_bound(ring, TrailsCertificate(scale=1, arc_prices=prices))


def test_two_copies_of_a_chord_prove_nothing_and_a_node_of_even_degree_has_no_price():
    prices = np.array([[0, 2, SCALE]])
    for copies, best in ((2, 2), (3, 4)):
        ring = Instance(4, [(0, 2)] * copies, routing="free")
        assert certified_bound(ring, TrailsCertificate(scale=SCALE, arc_prices=prices)) == best
    with pytest.raises(InvalidPlan, match="even degree"):
        certified_bound(
            Instance(4, [(0, 2)] * 2), TrailsCertificate(scale=SCALE, node_prices=np.array([[0, 1]]))
        )


@pytest.mark.parametrize("scale", [0, SCALE])
def test_wavelength_prices_are_accepted_just_if_no_wavelength_is_heavy(scale):
    verdicts = Counter()
    for seed in range(400):
        (n, arcs), random = random_arcs(seed, (3, 7), (3, 7)), np.random.RandomState(seed)
        price, worth = {arc: random.randint(-2, 9) + scale // 2 for arc in core(arcs)}, random.randint(3, 14)
        weights = [
            sum(map(price.get, some)) - scale * len({t for _, t in some} - {o for o, _ in some})
            for size in range(1, len(price) + 1)
            for some in itertools.combinations(price, size)
            if not any(links(n, *one) & links(n, *other) for one, other in itertools.combinations(some, 2))
        ]
        certificate = WavelengthsCertificate(scale=scale, arc_prices=table(price, 3), wavelength_price=worth)
        bound = accepted(Instance(n, arcs), certificate, split=False, max_wavelengths=3)
        assert (bound is not None) == (max(weights, default=0) <= worth)
        assert bound is None or bound <= optimum_within(n, arcs, 3, split=False)
        verdicts[bound is None] += 1
    assert min(verdicts.values()) > 30


COVERED = {
    "deficiency": lambda free, split, limit: not free,
    "parity": lambda free, split, limit: True,
    "counting": lambda free, split, limit: not free,
    "packing": lambda free, split, limit: not free,
    "chains": lambda free, split, limit: not free and not split,
    "trails": lambda free, split, limit: True,
    "wavelengths": lambda free, split, limit: not free and not split and limit is not None,
    "nodes": lambda free, split, limit: True,
    "spare": lambda free, split, limit: False,  # it needs a ring in service
    "site-sets": lambda free, split, limit: True,
    "hops": lambda free, split, limit: True,
    "density": lambda free, split, limit: not split,
    "partners": lambda free, split, limit: not split,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_checker_refuses_the_problems_that_its_kind_does_not_cover(kind):
    for free, split, limit in itertools.product([False, True], [True, False], [None, 2]):
        ring = Instance(3, [(0, 1)], routing="free" if free else "clockwise")
        bound = accepted(ring, class_of(kind)(), split=split, max_wavelengths=limit)
        assert (bound is not None) == COVERED[kind](free, split, limit)


def test_a_checker_refuses_a_rule_that_it_does_not_allow():
    wary = CHECKERS["deficiency"]._replace(allows=Rule.FIXED_DIRECTIONS)
    with pytest.raises(InvalidPlan, match="under the rule NO_SPLITS"):
        wary.check(Problem.of(Instance(3, [(0, 1)]), Options(split=False)), Certificate("deficiency"))


def test_a_certificate_for_no_splits_is_refused_with_them():
    plan = solve(Instance(40, generate("uniform", 40, 100).arcs, routing="free"), split=False)
    with pytest.raises(InvalidPlan, match="certificate is false"):
        verify(replace(plan, options=replace(plan.options, split=True)))


def test_a_certificate_for_one_limit_proves_less_under_a_wider_one():
    plan = solve(generate("uniform", 40, 1000), split=False, max_wavelengths=551)
    with pytest.raises(InvalidPlan, match="but the certificate proves"):
        verify(replace(plan, options=replace(plan.options, max_wavelengths=560)))


def test_bad_arguments_are_input_errors():
    with pytest.raises(InputError, match="an Instance and a Certificate"):
        certified_bound(Instance(3, []), None)
