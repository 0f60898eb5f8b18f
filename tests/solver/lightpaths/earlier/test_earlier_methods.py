"""Cut-First, Assign-First, iterative matching and the transformations, against their definitions."""

import itertools

import networkx as nx
import numpy as np
import pytest
from oracles import optimum, random_arcs

from ringfast import Instance, generate, solve
from ringfast.model.counting import link_loads
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.bounds.simple import simple_bound
from ringfast.solver.lightpaths.earlier.assign_first import assign_at, assign_first
from ringfast.solver.lightpaths.earlier.cut_first import cut_at, cut_first
from ringfast.solver.lightpaths.earlier.iterative_matching import iterative_matching
from ringfast.solver.lightpaths.earlier.matching import match_chains
from ringfast.solver.lightpaths.earlier.transform import transform
from ringfast.solver.lightpaths.trails.segments import whole
from ringfast.verify.segments import check_segments

pytestmark = pytest.mark.kernels

METHODS = [cut_first, assign_first, iterative_matching]


def rings(count, nodes=(2, 12), arcs=(0, 40)):
    return (Instance(*random_arcs(seed, nodes, arcs)) for seed in range(count))


def checked(ring, assignment):
    assert assignment.segments.dtype == np.int32
    assert check_segments(ring, assignment.segments) == (assignment.adms, assignment.wavelengths)
    return assignment


def best_of(method, ring):
    plans = [checked(ring, plan) for plan in method(ring.nodes, ring.arcs, Budget())]
    assert all(later.adms < earlier.adms for earlier, later in itertools.pairwise(plans))
    return plans[-1]


def given(ring, rows):
    segments = np.array(rows, np.int32)
    return Assignment(segments, *check_segments(ring, segments))


def shared_by(n, one, other):
    """The ADMs that two open chains share on one wavelength, or 0 if they overlap."""
    fit = (one[1] - one[0]) % n + (other[1] - other[0]) % n <= n
    return fit * ((one[1] == other[0]) + (other[1] == one[0]))


def most_shared(n, chains):
    graph = nx.Graph()
    for (i, one), (j, other) in itertools.combinations(enumerate(chains), 2):
        if weight := shared_by(n, one, other):
            graph.add_edge(i, j, weight=weight)
    return sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))


def open_chains_in(segments):
    """The (origin, termination) of each longest open chain."""
    onward = {(w, o): t for _, o, t, w in segments.tolist()}
    for w, origin in onward.keys() - {(w, t) for (w, _), t in onward.items()}:
        end = origin
        while (w, end) in onward:
            end = onward[w, end]
        yield origin, end


@pytest.mark.parametrize("method", METHODS)
def test_a_spent_budget_still_gives_a_valid_plan(method):
    ring = generate("uniform", 40, 1000)
    plans = [checked(ring, plan) for plan in method(ring.nodes, ring.arcs, Budget(0))]
    assert 1 <= len(plans) <= 2


@pytest.mark.parametrize(("method", "adms"), [(cut_first, 4), (assign_first, 6), (iterative_matching, 6)])
def test_the_papers_three_nodes(method, adms):
    assert best_of(method, Instance(3, [(0, 2), (2, 1), (1, 0)])).adms == adms


def test_cut_first_keeps_the_best_cut_in_as_many_wavelengths_as_the_load():
    for ring in rings(200):
        plan, load = best_of(cut_first, ring), link_loads(ring.nodes, ring.arcs).max()
        each = [checked(ring, cut_at(ring.nodes, whole(ring.arcs), cut)) for cut in range(ring.nodes)]
        assert plan.adms == min(one.adms for one in each)
        assert {one.wavelengths for one in each} == {load}
        assert max(one.adms for one in each) <= simple_bound(Problem.of(ring)) + load


def test_assign_first_never_splits_and_is_as_good_as_any_link_matched_best():
    for ring in rings(100, arcs=(0, 25)):
        plan = best_of(assign_first, ring)
        assert len(plan.segments) == len(ring.arcs)
        for link in range(ring.nodes):
            unmatched, extents = assign_at(ring.nodes, whole(ring.arcs), link)
            assert plan.adms <= checked(ring, unmatched).adms - most_shared(ring.nodes, extents.tolist())


@pytest.mark.parametrize("family", ["uniform", "shortest", "local"])
def test_matching_shares_as_many_adms_as_a_general_matcher(family):
    for seed in range(150):
        ring = generate(family, 5 + seed % 23, 5 + seed % 47, seed)
        chains = ring.arcs.tolist()
        mate, shared = match_chains(ring.nodes, ring.arcs, Meter(Budget()))
        pairs = [(k, int(mate[k])) for k in np.flatnonzero(mate >= 0)]
        assert all(mate[other] == one for one, other in pairs)
        weights = [shared_by(ring.nodes, chains[one], chains[other]) for one, other in pairs]
        assert all(weights)
        assert sum(weights) // 2 == shared == most_shared(ring.nodes, chains)


def test_a_matching_cut_short_is_still_a_matching():
    ring = generate("shortest", 20, 300)
    _, most = match_chains(ring.nodes, ring.arcs, Meter(Budget()))
    mate, shared = match_chains(ring.nodes, ring.arcs, Meter(Budget(), steps=200))
    assert 0 < shared < most
    assert (mate[mate[mate >= 0]] == np.flatnonzero(mate >= 0)).all()


def test_iterative_matching_is_within_three_halves_of_the_unsplit_optimum():
    for ring in rings(400, nodes=(3, 8), arcs=(0, 8)):
        plan, least = best_of(iterative_matching, ring), optimum(ring.nodes, ring.arcs.tolist(), split=False)
        assert len(plan.segments) == len(ring.arcs)
        assert least <= plan.adms <= 1.5 * least


def test_iterative_matching_is_optimal_on_short_arcs():
    ring = generate("local", 40, 1000)
    assert best_of(iterative_matching, ring).adms == simple_bound(Problem.of(ring))


@pytest.mark.parametrize("split", [False, True])
def test_transformations_never_add_an_adm_and_reach_a_fixed_point(split):
    for ring in rings(60):
        paper = solve(ring, method="paper")
        apart = np.column_stack([paper.segments[:, :3], np.arange(len(paper.segments))])
        starts = [best_of(method, ring) for method in METHODS] + [given(ring, apart)]
        for before in starts:
            after = checked(ring, transform(ring.nodes, before, split=split, budget=Budget()))
            assert after is before or after.adms < before.adms
            assert split or len(after.segments) <= len(before.segments)
            for one, other in itertools.permutations(open_chains_in(after.segments), 2):
                assert not shared_by(ring.nodes, one, other)
                assert after is before or not split or one[1] != other[0]


def test_merging_joins_chains_that_meet_and_fit():
    ring = Instance(6, [(4, 1), (1, 2), (2, 4)])
    before = given(ring, [(0, 4, 1, 0), (1, 1, 2, 1), (2, 2, 4, 2)])
    assert transform(6, before, split=False, budget=Budget())[1:3] == (3, 1)


def test_combining_fuses_fragments_of_a_reversed_lightpath():
    ring = Instance(6, [(1, 4)], routing="free")
    before = given(ring, [(0, 4, 5, 0), (0, 5, 0, 0), (0, 0, 1, 1)])
    assert transform(6, before, split=False, budget=Budget()).segments.tolist() == [[0, 4, 1, 0]]


@pytest.mark.parametrize(("split", "adms"), [(False, 6), (True, 4)])
def test_splitting_runs_only_if_allowed(split, adms):
    ring = Instance(3, [(0, 2), (2, 1), (1, 0)])
    before = best_of(assign_first, ring)
    assert checked(ring, transform(3, before, split=split, budget=Budget())).adms == adms
