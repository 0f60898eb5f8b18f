"""The verifier on circuits and site rules, against the definition."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from rings import Case, judge, random_ring

from ringfast import InputError, Instance, InvalidPlan, Plan, Site, lower_bound, verify


def test_random_segments_are_accepted_just_if_they_are_feasible():
    verdicts = Counter()
    for seed in range(1500):
        random = np.random.RandomState(seed)
        ring = random_ring(random, 5, 4, random.choice([2, 4, 5]), sites={1: Site(2), 2: Site(None, False)})
        rows = []
        for circuit, (origin, termination) in enumerate(ring.arcs.tolist()):
            passed = [
                node % 5
                for node in range(origin + 1, origin + (termination - origin) % 5)
                if random.rand() < 0.2
            ]
            stops = [origin, *passed, termination]
            rows += [(circuit, *ends, random.randint(3)) for ends in pairwise(stops)]
        try:
            expected = judge(Case(ring, {}), SimpleNamespace(segments=np.array(rows)))
        except AssertionError:
            expected = None
        try:
            assert verify(Plan.from_segments(ring, rows)).adms == expected
            verdicts["valid"] += 1
        except InvalidPlan as fault:
            assert expected is None
            verdicts[
                next(
                    word
                    for word in ("overfull", "both upsr", "has room", "room for", "hand-over")
                    if word in str(fault)
                )
            ] += 1
    assert len(verdicts) == 5


def test_a_blsr_of_seventeen_adms_is_refused():
    ring = Instance(20, [(k, k + 1) for k in range(16)], capacity=2, protection="blsr")
    rows = np.c_[range(16), ring.arcs, [0] * 16]
    with pytest.raises(InvalidPlan, match="a blsr of 17 ADMs"):
        Plan.from_segments(ring, rows)
    rows[-1, 3] = 1
    plan = Plan.from_segments(ring, rows)
    assert verify(replace(plan, options=replace(plan.options, max_adms_per_wavelength=16))).adms == 18
    with pytest.raises(InvalidPlan, match="wavelength 0 has 16 ADMs, over its limit of 15"):
        verify(replace(plan, options=replace(plan.options, max_adms_per_wavelength=15)))


def test_a_plan_from_elsewhere_is_judged_by_a_bound_only_if_that_holds_for_it():
    ring = Instance(3, [(0, 2), (2, 1), (1, 0)])
    apart, split = (
        np.c_[range(3), ring.arcs, range(3)],
        [(0, 0, 2, 0), (1, 2, 0, 0), (1, 0, 1, 1), (2, 1, 0, 1)],
    )
    unsplit = lower_bound(ring, split=False)
    plan = Plan.from_segments(ring, apart, bound=unsplit)
    assert (verify(plan).certified_bound, plan.optimal, plan.options.split) == (6, True, False)
    assert Plan.from_segments(ring, apart, bound=lower_bound(ring)).gap == 0.5
    with pytest.raises(InvalidPlan, match="the bound of 6 does not hold"):
        Plan.from_segments(ring, split, bound=unsplit)
    with pytest.raises(InputError, match="must be a Bound"):
        Plan.from_segments(ring, apart, bound=6)
