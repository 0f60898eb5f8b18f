"""Traffic that is too dense to price."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.traffic import instance
from ringfast import generate, solve, verify
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.search import thinning
from ringfast.solver.lightpaths.search.triangles import take_triangles
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.trail_lists import TrailList


@pytest.mark.kernels
@pytest.mark.parametrize("family", ["uniform", "hub", "local"])
@pytest.mark.parametrize(("nodes", "arcs"), [(2, 5), (3, 40), (30, 40), (40, 3000), (200, 9000)])
def test_triangles_are_cycles_of_arcs_that_were_left(family, nodes, arcs):
    trails = Trails(pool := ArcPool(nodes, generate(family, nodes, arcs).arcs))
    take_triangles(trails, arcs, 7, Meter(Budget()))
    cycles, (origin, termination, copies) = TrailList.of(trails).steps.reshape(-1, 3), pool.edge_arrays()
    assert (termination[cycles] == np.roll(origin[cycles], -1, axis=1)).all()
    assert (trails.remaining() == copies - np.bincount(cycles.ravel(), minlength=pool.edges)).all()
    assert trails.remaining().min() >= 0


def test_thinning_takes_as_many_as_asked_and_leaves_distinct_arcs():
    trails = Trails(ArcPool(100, generate("uniform", 100, 9000).arcs))
    take_triangles(trails, 2000, 1, Meter(Budget()))
    assert abs(trails.count - 2000) < 60
    assert np.count_nonzero(trails.remaining()) > 0.97 * trails.remaining().sum()


@pytest.fixture
def sooner(monkeypatch):
    monkeypatch.setattr(thinning, "THINNING", replace(thinning.THINNING, least_edges=0))


@pytest.mark.usefixtures("sooner")
def test_the_dive_on_the_rest_beats_the_paper_but_claims_no_bound():
    ring = generate("uniform", 400, 100_000)
    plan, paper = solve(ring, effort=0.02, threads=2), solve(ring, method="paper-improved")
    assert (plan.certificate.kind, plan.phases[-1].name) == ("counting", "diving")
    assert plan.lower_bound == verify(plan).certified_bound
    assert plan.adms - plan.lower_bound < 0.8 * (paper.adms - plan.lower_bound)
    assert plan == solve(ring, effort=0.02, threads=2)


@pytest.mark.usefixtures("sooner")
@pytest.mark.parametrize("options", [{"effort": 0.001}, {"time_limit": 0.05}, {"effort": 0.02}])
def test_dense_traffic_with_few_triangles_is_no_worse_than_the_paper(options):
    ring = instance("long arcs", 300, 60_000)
    assert verify(solve(ring, **options)).adms <= solve(ring, method="paper").adms
