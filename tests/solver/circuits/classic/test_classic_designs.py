"""Point-to-point and single-hub are what their names say."""

import numpy as np
import pytest
from rings import Case, judge, random_ring

from ringfast import InputError, Instance, NoPlanFound, Site, solve, verify

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("routing", ["clockwise", "free"])
def test_point_to_point_takes_the_wavelengths_of_its_load_and_ends_them_at_every_site(routing):
    for seed in range(20):
        ring = random_ring(np.random.RandomState(seed), 8, 80, 6, routing=routing)
        plan = solve(ring.replace(sizes=1, protection="none"), method="point-to-point")
        assert plan.wavelengths == plan.link_load
        assert ((plan.segments[:, 2] - plan.segments[:, 1]) % 8 == 1).all()
        for split in (True, False):
            case = Case(ring.replace(sites={3: Site(hand_over=False)}), {"split": split})
            plan = case.solve(method="point-to-point")
            assert verify(plan).adms == judge(case, plan)


def test_point_to_point_spreads_free_circuits_over_both_ways():
    assert (
        solve(Instance(4, [(0, 1)] * 8, capacity=4, routing="free"), method="point-to-point").wavelengths == 1
    )


def test_every_single_hub_circuit_ends_or_is_split_at_the_one_hub():
    for seed in range(20):
        case = Case(random_ring(np.random.RandomState(seed), 7, 30, 6, routing="free"), {})
        plan = case.solve(method="single-hub")
        assert verify(plan).adms == judge(case, plan)
        assert set.intersection(*map(set, plan.segments[:, 1:3].tolist()))


def test_the_best_hub_that_can_hand_over_is_kept():
    star = Instance(6, [(4, node) for node in (0, 1, 2, 3, 5)] * 2, routing="free")
    assert solve(star, method="single-hub").adms == 10
    assert solve(star.replace(sites={4: Site(hand_over=False)}), method="single-hub").adms > 10


def test_a_design_that_cannot_be_built_says_why():
    ring = Instance(4, [(0, 2), (1, 3)], capacity=4, sites={1: Site(max_adms=1)}, sizes=3)
    with pytest.raises(InputError, match="needs free routing"):
        solve(ring, method="single-hub")
    with pytest.raises(InputError, match="splits lightpaths"):
        solve(ring.replace(routing="free"), method="single-hub", split=False)
    with pytest.raises(NoPlanFound, match=r"room for ADMs at 1 \(1\)"):
        solve(ring, method="point-to-point")
