"""``start=`` and ``effort=`` for lightpaths, in every variant."""

import numpy as np
import pytest
from oracles import random_arcs
from packings import VARIANTS

from ringfast import Instance, generate, solve, verify
from ringfast.model.plan import Assignment
from ringfast.solver.engine.search import Search
from ringfast.solver.lightpaths.limit.tours import trails_of
from ringfast.solver.lightpaths.trails.pool import ArcPool
from ringfast.solver.lightpaths.trails.rounding import round_trails


def ring_of(routing, nodes=60, arcs=500):
    return Instance(nodes, generate("uniform", nodes, arcs).arcs, routing=routing)


@pytest.mark.kernels
@pytest.mark.parametrize("method", ["cut-first", "assign-first", "paper"])
def test_a_plan_becomes_trails_that_cost_no_more(method):
    for seed in range(40):
        ring = Instance(*random_arcs(seed, (3, 12), (1, 40)))
        plan = solve(ring, method=method)
        start = Assignment(np.array(plan.segments[:, :4], np.int32), plan.adms, plan.wavelengths)
        trails = trails_of(ArcPool(ring.nodes, ring.arcs), start)
        assert round_trails(trails).adms <= trails.adms <= plan.adms
        assert not trails.remaining().any()
        assert plan.splits or not trails.splits


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_a_good_start_is_never_lost(routing, split, limited):
    ring = ring_of(routing, 30, 200)
    limit = (
        solve(ring, split=split, effort=0.1).wavelengths - (split or routing == "free") if limited else None
    )
    options = {"split": split, "max_wavelengths": limit}
    start = solve(ring, effort=0.5, **options)
    for how in ({"effort": 1e-6}, {"time_limit": 1e-6}, {"effort": 0.05, "seed": 5}, {"gap": 0.5}):
        assert verify(solve(ring, start=start, **how, **options)).adms <= start.adms


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_the_search_goes_on_from_the_start(monkeypatch, routing, split):
    ring, states, play = ring_of(routing, 160, 1000 if routing == "free" else 3000), [], Search.play
    start = solve(ring, split=split, effort=0.3)
    monkeypatch.setattr(
        Search, "play", lambda self, moves: states.append(self.state.adms) or play(self, moves)
    )
    plan = solve(ring, split=split, start=start, effort=0.3, seed=2)
    assert states
    assert max(states) <= start.adms
    assert plan.phases[0].name == "start"


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_poor_start_is_improved(method):
    ring = ring_of("clockwise", 20, 150)
    start = solve(ring, method="cut-first")
    assert verify(solve(ring, start=start, method=method)).adms <= solve(ring).adms < start.adms


@pytest.mark.parametrize(("routing", "split"), VARIANTS)
def test_effort_scales_the_work_and_the_seed_repeats_the_plan(monkeypatch, routing, split):
    ring, searches, init = ring_of(routing, 300, 2000), [], Search.__init__
    monkeypatch.setattr(Search, "__init__", lambda self, *more: searches.append(self) or init(self, *more))
    efforts = (0.01, 0.3, 0.3) if routing == "free" else (0.01, 2, 2)
    short, long, again = (solve(ring, split=split, effort=effort, threads=2) for effort in efforts)
    assert 2 * searches[0].work < searches[1].work
    assert verify(long).adms < verify(short).adms
    assert np.array_equal(long.segments, again.segments)
