"""What the tree and the compact model prove, from either side of the optimum."""

from collections import Counter

import numpy as np
import pytest
from rings import judge, optimum, problem_of, random_case, random_ring

from ringfast import Instance, Site, solve
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.circuits.bounds.site_sets import SiteSets
from ringfast.solver.circuits.exact import designs, proving
from ringfast.solver.circuits.exact.set_tree import Gains, Node, SetTree
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.search.annealing import Draft
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.run import Candidate, Run
from ringfast.solver.engine.search import Search
from ringfast.solver.engine.team import Team

TINY = {"nodes": (3, 6), "circuits": (2, 6)}
MOST = 12
BRANCHING = (
    84,
    120,
    139,
    203,
    306,
    408,
    429,
    456,
    470,
    476,
    542,
    916,
    1180,
)  # seeds whose trees have branches


def small_case(seed):
    return random_case(seed, nodes=(4, 7), circuits=(4, 8), split=seed % 4 == 0, keeps=seed % 5 == 0)


def search_from(problem, adms):
    """As if a plan of so many ADMs were known, or none."""
    run, kinds = Run(problem, Options("exact"), Budget(), Team(Budget())), Kinds(problem)
    run.best = adms and Candidate(adms, None, ())
    state = Draft(run.adms, run.adms, adms and np.empty((0, 6), np.int32))
    return Search(run, state, lambda draft: kinds.lay_out(draft.pieces)), kinds


@pytest.mark.parametrize("first", range(0, 60, 30))
def test_the_compact_model_finds_and_proves_the_optimum(first):
    for seed in range(first, first + 30):
        case = random_case(seed, **TINY)
        problem, best = problem_of(case), optimum(case, MOST)
        if not len(Kinds(problem)) or len(Kinds(problem).in_service) > case.options.get("max_wavelengths", 9):
            continue
        for known in (None, best, best + 2)[: 3 if best < MOST else 1]:
            search, kinds = search_from(problem, known)
            proving.ask_highs(search, kinds, 10**5, 10**6)
            run = search.run
            assert run.proven == run.adms == (best if best < MOST else problem.most_adms + 1)
            assert known == best or not run.best or judge(case, run.best.lay_out()) == best


@pytest.mark.parametrize("steps", [None, 300])
def test_the_tree_never_rules_out_a_plan_that_exists_however_often_it_is_paused(steps):
    outcomes = Counter()
    for seed in [*range(40), *BRANCHING]:
        case = small_case(seed)
        if (best := optimum(case, 11)) == 11:
            continue
        program = SiteSets(problem_of(case))
        program.solve(Meter(Budget()), 99)
        root, lowest = Node(program.counts, program.master.basis(), 0, 0), program.master.bound
        for adms in (best, best - 1):
            tree = SetTree(program, root, adms, Gains())
            while tree.waiting and tree.refuted:
                next(tree.designs(Meter(Budget(), steps and 60_000 + steps)), None)
            outcomes[adms - best, tree.refuted, lowest <= adms] += 1
    assert outcomes[0, True, True] == outcomes[0, True, False] == 0 < outcomes[-1, True, True]


def test_the_prover_alone_stays_under_the_optimum_and_mostly_reaches_it():
    reached = Counter()
    for seed in [*range(40), *BRANCHING]:
        case = small_case(seed)
        problem = problem_of(case)
        if (best := optimum(case, 11)) == 11 or not len(Kinds(problem)):
            continue
        search, kinds = search_from(problem, None if seed % 7 == 1 else best + 3)
        prover = proving.Prover(search.run, kinds)
        while prover.active:
            search.play([("site sets", prover)])
            prover.report()
        assert search.run.lower_bound <= best <= search.run.adms
        reached[search.run.lower_bound == search.run.adms] += 1
    assert reached[True] > reached[False] > 0


def proven_by_the_tree(ring, adms):
    search, kinds = search_from(Problem.of(ring, Options(split=False)), adms)
    prover = proving.Prover(search.run, kinds)
    while prover.active:
        search.play([("site sets", prover)])
        prover.report()
    return search.run.lower_bound, search.run.adms


def test_a_design_that_only_divided_circuits_fit_is_ruled_out_or_else_proves_nothing(monkeypatch):
    """Divided, these would fill two wavelengths."""
    uneven = Instance(2, [(0, 1)] * 5, sizes=[7, 4, 4, 4, 1], capacity=10)
    assert proven_by_the_tree(uneven, 8) == proven_by_the_tree(uneven, None) == (6, 6)
    monkeypatch.setattr(designs, "BACKTRACKING_STEPS", 1)
    assert proven_by_the_tree(uneven, 8) == (4, 8)


def test_the_tree_alone_finds_and_proves_the_optimum_of_large_circuits():
    """These leave it many designs to rule out. The compact model is the judge."""
    for seed in range(16):
        random = np.random.RandomState(seed)
        ring = random_ring(random, 4, 7, 10, routing=["free", "clockwise"][seed % 2])
        ring = ring.replace(sizes=random.randint(3, 6, 7))
        search, kinds = search_from(Problem.of(ring, Options(split=False)), 15)
        proving.ask_highs(search, kinds, 10**5, 10**6)
        assert proven_by_the_tree(ring, None if seed % 3 else 15) == (search.run.proven,) * 2


def test_a_plan_that_needs_a_wavelength_for_every_segment_is_found():
    """The hut can take one wavelength, of two ADMs, so its two circuits must be split at the hub."""
    ring = Instance(
        4, [(0, 2), (0, 3)], capacity=2, sites={0: Site(1), 2: Site(None, False), 3: Site(None, False)}
    )
    search, kinds = search_from(Problem.of(ring, Options(max_adms_per_wavelength=2)), None)
    proving.ask_highs(search, kinds, 10**5, 10**6)
    assert search.run.proven == search.run.adms == 6


def test_a_upsr_circuit_may_go_the_long_way_to_reach_a_hub():
    sites = {0: Site(1), 1: Site(None, False), 2: Site(None, False)}
    ring = Instance(4, [(0, 1), (0, 2)], capacity=2, protection="upsr", routing="free", sites=sites)
    search, kinds = search_from(Problem.of(ring, Options(max_adms_per_wavelength=2)), None)
    proving.ask_highs(search, kinds, 10**5, 10**6)
    assert search.run.proven == search.run.adms == 6


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(4))
def test_exact_proves_rings_beyond_brute_force(seed):
    ring = random_ring(np.random.RandomState(seed), 7, 12, 4, routing="free")
    assert solve(ring, split=False, method="exact").optimal
