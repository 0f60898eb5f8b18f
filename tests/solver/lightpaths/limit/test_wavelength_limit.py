"""Meeting a wavelength limit, and proving that one cannot be met, against brute force."""

import itertools

import numpy as np
import pytest
from oracles import links, optimum_within, random_arcs

from ringfast import Infeasible, Instance, NoPlanFound, generate, solve, verify
from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.solver.engine.budget import Budget
from ringfast.solver.lightpaths.earlier.iterative_matching import iterative_matching
from ringfast.solver.lightpaths.limit import fitting
from ringfast.solver.lightpaths.limit.fitting import fit
from ringfast.solver.lightpaths.limit.routing import heaviest_cut, least_load_routing
from ringfast.solver.lightpaths.trails.segments import whole
from ringfast.verify.segments import check_segments

pytestmark = pytest.mark.kernels

PAPERS_THREE = Instance(3, [(0, 2), (2, 1), (1, 0)])


def load_of(ring):
    return int(link_loads(ring.nodes, ring.arcs).max())


def light_rings(count):
    rings = (Instance(*random_arcs(seed, (4, 12), (4, 11))) for seed in itertools.count())
    return itertools.islice((ring for ring in rings if load_of(ring) <= min(5, len(ring.arcs) - 1)), count)


def plan_by(method, ring):
    plan = solve(ring, method=method)
    return Assignment(plan.segments, plan.adms, plan.wavelengths)


def all_apart(ring):
    segments = whole(ring.arcs)
    segments[:, 3] = segments[:, 0]
    return Assignment(segments, 2 * len(segments), len(segments))


def demanding(ring):
    """The worst plan, claiming a cost so low that no search is content to match it."""
    return all_apart(ring)._replace(adms=0)


def fitted(ring, plan, limit, split=True, seconds=None, seed=0):
    result = fit(ring.nodes, plan, limit, split=split, seed=seed, budget=Budget(seconds))
    if result is not None:
        assert result.segments.dtype == np.int32
        assert check_segments(ring, result.segments) == (result.adms, result.wavelengths)
        assert result.wavelengths <= limit
        assert split or len(result.segments) == len(ring.arcs)
    return result


def test_with_splits_the_link_load_is_met_even_with_no_time(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_STEPS", 0)
    for seed in range(200):
        ring = Instance(*random_arcs(seed, (2, 30), (1, 90)))
        for plan in (plan_by("paper", ring), all_apart(ring)):
            assert fitted(ring, plan, load_of(ring), seconds=0).wavelengths == load_of(ring)
            assert fitted(ring, plan, load_of(ring) + 2, seconds=0) is not None
            assert fitted(ring, plan, load_of(ring) - 1) is None


@pytest.mark.parametrize("split", [True, False])
def test_small_rings_get_the_optimum_within_the_limit(split):
    for ring in light_rings(100):
        result = fitted(ring, demanding(ring), load_of(ring), split)
        assert (result.adms if result else np.inf) == optimum_within(
            ring.nodes, ring.arcs.tolist(), load_of(ring), split
        )


def test_without_splits_a_plan_is_found_whenever_one_exists_even_with_no_search(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_STEPS", 0)
    for ring in light_rings(300):
        exists = optimum_within(ring.nodes, ring.arcs.tolist(), load_of(ring), split=False) < np.inf
        assert (fitted(ring, all_apart(ring), load_of(ring), split=False) is not None) == exists


def test_the_link_load_may_be_too_few_without_splits():
    assert solve(PAPERS_THREE, max_wavelengths=2).adms == 4
    with pytest.raises(NoPlanFound):
        solve(PAPERS_THREE, max_wavelengths=2, split=False, method="assign-first")
    with pytest.raises(Infeasible):
        solve(PAPERS_THREE, max_wavelengths=1, split=False)


@pytest.mark.parametrize("time_limit", [None, 0])
def test_free_routing_meets_the_least_load_of_any_directions(time_limit):
    for seed in range(15):
        ring = Instance(*random_arcs(seed, (4, 10), (4, 14)), routing="free")
        turned = least_load_routing(ring.nodes, ring.arcs)
        least = load_of(Instance(ring.nodes, np.where(turned[:, None], ring.arcs[:, ::-1], ring.arcs)))
        plan = solve(ring, max_wavelengths=least, time_limit=time_limit)
        verify(plan)
        assert plan.wavelengths == least


@pytest.mark.parametrize("family", ["uniform", "shortest", "local", "hub"])
def test_the_link_load_costs_at_most_two_percent_at_the_papers_size(family):
    ring = generate(family, 160, 7000)
    plan = plan_by("paper-improved", ring)
    assert fitted(ring, plan, load_of(ring)).adms <= 1.02 * plan.adms


def test_an_unsplit_plan_gives_up_wavelengths():
    ring = generate("shortest", 160, 1000)
    *_, plan = iterative_matching(ring.nodes, ring.arcs, Budget())
    assert plan.wavelengths > load_of(ring)
    assert fitted(ring, plan, load_of(ring), split=False).adms <= 1.02 * plan.adms


def test_tours_too_long_to_search_whole_stay_valid(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_STEPS", 2_000_000)
    origin = np.random.RandomState(0).randint(0, 5000, (2, 20_000))
    ring = Instance(5000, np.column_stack([origin[0], (origin[0] + 1 + origin[1] % 40) % 5000]))
    assert fitted(ring, demanding(ring), load_of(ring)).wavelengths == load_of(ring)


def test_a_seed_names_one_plan():
    ring = generate("uniform", 12, 30)
    one, same, other = (fitted(ring, demanding(ring), load_of(ring), seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(one.segments, same.segments)
    assert not np.array_equal(one.segments, other.segments)


def test_lightpaths_keep_their_directions():
    ring = generate("uniform", 10, 40)
    plan = plan_by("paper", ring)
    duplex = Instance(10, np.sort(ring.arcs, axis=1), routing="free")
    result = fitted(duplex, all_apart(ring)._replace(adms=plan.adms), load_of(ring))
    assert np.array_equal(link_loads(10, result.segments[:, 1:3]), link_loads(10, ring.arcs))


def test_an_overloaded_link_is_named():
    ring = Instance(["A", "B", "C"], [("C", "A"), ("B", "A"), ("C", "B")])
    assert solve(ring, max_wavelengths=3).wavelengths == 3
    with pytest.raises(Infeasible, match=r"link from C to A carries 3 lightpaths.*limit is 2"):
        solve(ring, max_wavelengths=2)


def test_an_overloaded_cut_is_named_on_the_whole_ring():
    ring = Instance(list("ABCDEFG"), [("B", "E")] * 3 + [("B", "F")] * 2, routing="free")
    assert solve(ring, max_wavelengths=3).wavelengths == 3
    with pytest.raises(
        Infeasible, match="links from D to E and from F to G must together carry 5 lightpaths"
    ):
        solve(ring, max_wavelengths=2)


def test_the_heaviest_cut_and_the_least_load_agree_with_brute_force():
    for seed in range(400):
        n, listed = random_arcs(seed, (2, 12), (1, 10))
        arcs = np.array(listed, np.int32)
        cut = heaviest_cut(n, arcs)
        crossing = {
            (first, last): np.count_nonzero(((first <= arcs) & (arcs <= last)).sum(axis=1) == 1)
            for first, last in itertools.combinations_with_replacement(range(n), 2)
        }
        assert crossing[cut.first, cut.last] == cut.lightpaths == max(crossing.values())

        uses = np.array([[links(n, *arc) >> link & 1 for link in range(n)] for arc in listed])
        turned = np.vstack([least_load_routing(n, arcs), *itertools.product([0, 1], repeat=len(arcs))])
        loads = (turned @ (1 - uses) + (1 - turned) @ uses).max(axis=1)
        assert loads[0] == loads.min()


@pytest.mark.parametrize("family", ["uniform", "local", "hub"])
def test_the_least_load_is_within_one_of_half_the_heaviest_cut(family):
    arcs = generate(family, 500, 20_000).arcs
    routed = np.where(least_load_routing(500, arcs)[:, None], arcs[:, ::-1], arcs)
    assert 0 <= link_loads(500, routed).max() - heaviest_cut(500, arcs).lightpaths / 2 <= 1


def test_no_lightpaths_need_no_routing():
    assert least_load_routing(4, np.empty((0, 2), np.int32)).shape == (0,)
