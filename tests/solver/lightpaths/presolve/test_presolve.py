"""A presolve keeps the optimum of the problems that it claims, and leaves all others alone."""

import itertools

import numpy as np
import pytest
from oracles import optimum_within, random_arcs

from ringfast import Instance
from ringfast.errors import InvalidPlan
from ringfast.model.options import Options
from ringfast.model.problem import Problem, Rule
from ringfast.solver.lightpaths.presolve import unused_nodes
from ringfast.solver.lightpaths.presolve.opposite_arcs import settled_trails
from ringfast.solver.lightpaths.trails.pool import ArcPool
from ringfast.verify.checkers.core import core_of

PAIR = np.array([(0, 2), (2, 0), (0, 4)], np.int32)


@pytest.mark.parametrize(
    ("free", "split", "limit"), list(itertools.product([False, True], [True, False], [None, 3]))
)
def test_solver_and_judge_cancel_opposite_arcs_only_where_that_is_proved(free, split, limit):
    problem, proved = Problem(5, PAIR, free, split, limit), not free and (limit is None or not split)
    assert settled_trails(problem, ArcPool(5, PAIR)).arcs == 2 * proved
    if proved:
        assert core_of(problem).copies.sum() == 1
    else:
        with pytest.raises(InvalidPlan, match="not known to cancel"):
            core_of(problem)


def test_without_splits_an_opposite_pair_takes_a_wavelength_of_its_own():
    for seed in range(60):
        n, arcs = random_arcs(seed, (4, 7), (3, 6))
        *rest, (origin, end) = arcs
        with_pair = optimum_within(n, [*arcs, (end, origin)], 4, split=False)
        assert with_pair == 2 + optimum_within(n, rest, 3, split=False)


@pytest.mark.parametrize("split", [True, False])
def test_unused_nodes_change_no_optimum_under_a_limit(split):
    for seed in range(40):
        n, arcs = random_arcs(seed, (8, 11), (3, 5))
        reduced = unused_nodes.without_unused_nodes(
            Problem.of(Instance(n, arcs), Options(split=split, max_wavelengths=3))
        ).problem
        assert reduced.nodes == len(np.unique(arcs))
        assert optimum_within(reduced.nodes, reduced.arcs.tolist(), 3, split) == optimum_within(
            n, arcs, 3, split
        )


def test_unused_nodes_stay_under_a_rule_that_is_not_listed(monkeypatch):
    monkeypatch.setattr(unused_nodes, "VALID_UNDER", Rule.FIXED_DIRECTIONS)
    assert unused_nodes.without_unused_nodes(Problem(5, PAIR)).problem.nodes == 3
    assert unused_nodes.without_unused_nodes(Problem(5, PAIR, split=False)).problem.nodes == 5
