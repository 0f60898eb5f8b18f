"""How the LP paces itself, and how it starts from a like problem's solution."""

import numpy as np
import pytest
from packings import prices_after, relaxation_of

from ringfast import Instance, generate
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.team import Team

pytestmark = pytest.mark.kernels


def duplex(nodes, chords, split):
    return relaxation_of(Instance(nodes, generate("uniform", nodes, chords).arcs, routing="free"), split)


def test_prices_wait_for_the_columns_where_chains_are_long():
    random, nodes, arcs = np.random.RandomState(1), 600, 6000
    origin, span = random.randint(0, nodes, arcs), random.randint(1, nodes // 8, arcs)
    ring = Instance(nodes, np.c_[origin, (origin + span * random.choice([1, -1], arcs)) % nodes])
    assert prices_after(relaxation_of(ring, split=False), 40).error < 0.002 * arcs


@pytest.mark.parametrize("split", [True, False])
def test_a_stalled_bound_is_as_high_as_many_more_rounds_make_it(split):
    prices = prices_after(duplex(60, 300, split), 1)
    assert not prices.stalled(0)
    prices.improve(lambda: prices.stalled(0) or prices.rounds == 100, Team(Budget()), Meter(Budget()))
    assert prices.stalled(0)
    assert prices.bound() == prices_after(duplex(60, 300, split), 200).bound()


def test_the_rest_of_a_problem_keeps_just_the_columns_that_still_have_their_chords():
    whole = duplex(12, 90, split=True)
    prices, left = prices_after(whole, 10), whole.capacity[: whole.edges].copy()
    left[::3] -= 1
    rest, new_row = whole.rest(left)
    carried = prices.carried_to(rest, new_row)

    def as_chords(problem, columns):
        entries, first, _ = columns.arrays()
        lists = (rows[rows < problem.edges] for rows in np.split(entries, first[1:-1]))
        return {tuple(sorted(map(tuple, problem.chords[rows].tolist()))) for rows in lists}

    kept, before = as_chords(rest, carried.columns), as_chords(whole, prices.columns)
    assert set() < kept < before
    assert {chord for column in kept for chord in column} <= set(map(tuple, whole.chords[left > 0].tolist()))
    assert (carried.price[: rest.edges] == prices.price[: whole.edges][left > 0]).all()
