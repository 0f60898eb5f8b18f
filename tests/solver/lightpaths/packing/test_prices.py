"""How the LP paces itself, and how threads share it."""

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


def test_threads_that_share_the_ascent_reach_the_same_bound_every_time():
    ring = generate("uniform", 1000, 60_000)
    alone, shared, again = (
        prices_after(relaxation_of(ring, True), 10, threads, pass_steps=0) for threads in (1, 3, 3)
    )
    assert not np.array_equal(alone.price, shared.price)  # so there were several blocks
    assert np.array_equal(shared.price, again.price)
    assert shared.bound() == pytest.approx(int(alone.bound()), rel=5e-4)
