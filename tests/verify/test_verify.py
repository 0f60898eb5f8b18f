"""The verifier refuses every kind of false plan and false bound."""

from dataclasses import replace

import numpy as np
import pytest
from oracles import links, optimum, random_arcs

from ringfast import Certificate, Instance, InvalidPlan, Phase, Plan, generate, lower_bound, solve, verify
from ringfast.verify.bounds import certified_bound
from ringfast.verify.segments import check_segments

TRIANGLE = Instance(3, [(0, 2), (2, 1), (1, 0)])
SEGMENTS = [[0, 0, 2, 0], [1, 2, 0, 0], [1, 0, 1, 1], [2, 1, 0, 1]]
UNIFORM = generate("uniform", 16, 200)


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        (SEGMENTS[1:], "lightpath 0 is missing"),
        ([*SEGMENTS, [3, 0, 1, 2]], "unknown lightpath"),
        ([SEGMENTS[3], *SEGMENTS[:3]], "not sorted"),
        ([[0, 0, 3, 0], *SEGMENTS[1:]], "off the ring"),
        ([[0, 0, 0, 0], *SEGMENTS[1:]], "is empty"),
        ([[0, 0, 2, -1], *SEGMENTS[1:]], "negative wavelength"),
        ([[0, 0, 2, 3], *SEGMENTS[1:]], "wavelength 2 is unused"),
        ([[0, 0, 2, 1], *SEGMENTS[1:]], "overlap on wavelength 1"),
        ([[0, 0, 1, 0], *SEGMENTS[1:]], "lightpath 0 runs from node 0 to 1"),
        ([[0, 2, 0, 2], *SEGMENTS[1:]], "lightpath 0 runs from node 2 to 0"),
        ([*SEGMENTS[:2], [1, 2, 1, 2], SEGMENTS[3]], "do not join up"),
        ([[0, 0, 2, 0], [0, 2, 1, 2], [0, 1, 2, 3], *SEGMENTS[1:]], "lightpath 0 laps the ring"),
    ],
)
def test_corrupt_segments(segments, message):
    with pytest.raises(InvalidPlan, match=message):
        verify(replace(Plan.from_segments(TRIANGLE, SEGMENTS), segments=np.array(segments)))


def test_clashes_and_adms_are_judged_as_plain_python_would():
    judged = set()
    for seed in range(1500):
        n, arcs = random_arcs(seed, (2, 9), (1, 5))
        colours = np.unique(np.random.RandomState(seed).randint(0, 3, len(arcs)), return_inverse=True)[1]
        segments = np.c_[np.arange(len(arcs)), arcs, colours]
        clash = any(
            colours[i] == colours[j] and links(n, *arcs[i]) & links(n, *arcs[j])
            for i in range(len(arcs))
            for j in range(i)
        )
        judged.add(clash)
        if clash:
            with pytest.raises(InvalidPlan, match="overlap"):
                check_segments(Instance(n, arcs), segments)
        else:
            ends = {(colour, node) for colour, arc in zip(colours, arcs, strict=True) for node in arc}
            assert check_segments(Instance(n, arcs), segments)[0] == len(ends)
    assert judged == {True, False}


@pytest.mark.parametrize(
    "changes",
    [
        {"adms": 249},
        {"wavelengths": 1},
        {"splits": 0},
        {"gap": 0.0},
        {"optimal": True},
        {"stopped": "optimal"},
        {"certified_bound": 237},
        {"lower_bound": 237},
        {"lower_bound": 240, "proof": "branch-and-bound"},
    ],
    ids=str,
)
def test_false_figures(changes):
    with pytest.raises(InvalidPlan):
        verify(replace(solve(UNIFORM, method="paper"), **changes))


@pytest.mark.parametrize(
    ("changes", "message"), [({"split": False}, "is split"), ({"max_wavelengths": 1}, "over its limit of 1")]
)
def test_a_plan_is_held_to_its_options(changes, message):
    plan = solve(TRIANGLE)
    with pytest.raises(InvalidPlan, match=message):
        verify(replace(plan, options=replace(plan.options, **changes)))


def test_a_run_that_ran_out_of_time_is_not_optimal():
    with pytest.raises(InvalidPlan, match="stopped as 'time-limit'"):
        verify(replace(solve(TRIANGLE), stopped="time-limit"))


def test_branch_and_bound_is_reported_as_unchecked():
    plan = solve(generate("uniform", 40, 1000, seed=3), method="exact")
    assert (plan.proof, plan.adms, plan.certified_bound) == ("branch-and-bound", 1216, 1215)
    assert "rests on branch and bound" in verify(plan).unchecked[0]
    assert "unchecked above 1215" in repr(plan)
    assert verify(solve(UNIFORM)).unchecked == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda phases: (Phase("Phase 1", 1_000_000, -999),), "-999 ADMs for 1000000 arcs, which cannot be"),
        (lambda phases: (*phases, Phase("more", 5, 5), Phase("less", -5, -5)), "which cannot be"),
        (lambda phases: (*phases, Phase("luck", 0, 10**6), Phase("ill luck", 0, -(10**6))), "cannot be"),
        (lambda phases: phases[1:], "add up to"),
        (lambda phases: (*phases, Phase("exchange", 0, -1)), "add up to"),
    ],
)
def test_false_phases(change, message):
    plan = solve(UNIFORM, method="paper")
    with pytest.raises(InvalidPlan, match=message):
        verify(replace(plan, phases=change(plan.phases)))


def scaled_prices(certificate, factor):
    prices = certificate.arc_prices.copy()
    prices[:, 2] = prices[:, 2] * factor
    return replace(certificate, arc_prices=prices)


@pytest.mark.parametrize(
    ("split", "forge", "message"),
    [
        (True, lambda c: scaled_prices(c, 0.9), "certificate is false"),
        (True, lambda c: scaled_prices(c, -1), "price outside"),
        (True, lambda c: scaled_prices(c, 2**30), "price outside"),
        (True, lambda c: replace(c, scale=c.scale + c.scale // 20), "certificate is false"),
        (True, lambda c: replace(c, scale=0), "scale"),
        (True, lambda c: replace(c, node_prices=c.node_prices[:0]), "descending path"),
        (True, lambda c: replace(c, arc_prices=c.arc_prices[:0]), "certificate is false"),
        (True, lambda c: replace(c, arc_prices=np.vstack([c.arc_prices] * 2)), "twice"),
        (True, lambda c: replace(c, kind="chains"), "may be split"),
        (True, lambda c: replace(c, kind="faith"), "unknown kind"),
        (False, lambda c: scaled_prices(c, 1.1), "certificate is false"),
        (False, lambda c: replace(c, scale=c.scale // 2), "open chain"),
    ],
)
def test_forged_certificates(split, forge, message):
    plan = solve(UNIFORM, split=split)
    with pytest.raises(InvalidPlan, match=message):
        verify(replace(plan, certificate=forge(plan.certificate)))


def test_a_bound_for_fixed_directions_is_refused_for_free_ones():
    fixed = solve(UNIFORM)
    with pytest.raises(InvalidPlan, match="proves nothing for free direction"):
        verify(replace(fixed, instance=Instance(16, UNIFORM.arcs, routing="free")))


@pytest.mark.parametrize("split", [True, False])
def test_no_accepted_certificate_passes_the_optimum(split):
    accepted = tight = 0
    for seed in range(150):
        n, arcs = random_arcs(seed, (3, 6), (3, 7))
        random, ring, distinct = np.random.RandomState(seed), Instance(n, arcs), np.unique(arcs, axis=0)
        best = optimum(n, arcs, split)
        assert certified_bound(ring, Certificate("counting"), split=split) <= best
        for _ in range(6):
            prices = np.c_[distinct, random.randint(0 if split else -2, 3, len(distinct))]
            tokens = np.c_[np.arange(n), random.randint(0, 3, n)]
            try:
                bound = certified_bound(
                    ring, Certificate("packing" if split else "chains", 2, prices, tokens), split=split
                )
            except InvalidPlan:
                continue
            assert bound <= best
            accepted, tight = accepted + 1, tight + (bound == best)
    assert 100 < accepted < 900
    assert tight


@pytest.mark.kernels
@pytest.mark.parametrize("split", [True, False])
def test_the_bound_alone_carries_its_certificate(split):
    spread = Instance(5000, generate("uniform", 70, 500).arcs * 71)
    bound = lower_bound(spread, split=split)
    assert bound.certificate.kind == ("packing" if split else "chains")
    assert certified_bound(spread, bound.certificate, split=split) == bound
    assert bound > solve(spread, method="paper").lower_bound


def test_a_plan_made_elsewhere_is_scored_in_any_order():
    plan = Plan.from_segments(TRIANGLE, [[k, o, t, 10 * w + 5] for k, o, t, w in reversed(SEGMENTS)])
    assert (verify(plan).adms, plan.segments.tolist()) == (4, SEGMENTS)
    with pytest.raises(InvalidPlan, match="overlap"):
        Plan.from_segments(TRIANGLE, [[k, o, t, 0] for k, o, t, _ in SEGMENTS])
