"""The minimum price keeps each look affordable, and ends at 0 where that is affordable too."""

from dataclasses import replace

import pytest
from packings import prices_after, relaxation_of

from ringfast import Instance, generate, solve, verify
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.engine.run import Run
from ringfast.solver.engine.team import Team
from ringfast.solver.lightpaths.packing.prices import Prices
from ringfast.solver.lightpaths.search import effort
from ringfast.solver.lightpaths.search.stages import Stages

pytestmark = pytest.mark.kernels


def long_cycle(nodes):
    return Instance(nodes, [(node, (node + 2) % nodes) for node in range(nodes)])


def test_no_round_follows_a_long_cycle_from_every_node():
    allowed = 1e6
    prices, team = Prices(relaxation_of(long_cycle(3001), True), allowed), Team(Budget())
    for _ in range(40):
        meter = Meter(Budget(), 1)
        prices.improve(lambda: False, team, meter)
        assert meter.steps < 2 * allowed
    assert prices.min_price.final


def test_a_wide_ring_of_short_paths_loses_its_minimum():
    ring = Instance(3000, [(node, node + 1) for node in range(3000) if node % 4 < 3])
    assert prices_after(relaxation_of(ring, True), 40, pass_steps=1e6).min_price.value == 0


def test_a_time_limit_does_not_lower_the_first_epochs_minimum(monkeypatch):
    monkeypatch.setattr(
        effort, "SIZING", replace(effort.SIZING, fixed=replace(effort.SIZING.fixed, most=1.5e7))
    )
    problem, values = Problem.of(generate("uniform", 1500, 6000)), set()
    for budget in (Budget(), Budget(3600)):
        bounding = Stages(Run(problem, Options("auto"), budget, Team(budget))).bounding
        bounding.effort = bounding.effort._replace(epoch=1, pricing=1e9)
        bounding.finish(Team(budget), Meter(budget))
        values.add(bounding.prices.min_price.value)
    assert len(values) == 1
    assert values.pop() > 0


def test_exact_gives_up_the_minimum_for_a_proof():
    plan = solve(long_cycle(6001), method="exact")
    assert verify(plan).certified_bound == plan.adms
