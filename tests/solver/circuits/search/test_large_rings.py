"""Large rings with splits: first designs, routes over hops, and pushes."""

import numpy as np
import pytest
from rings import Case, judge, metro

from ringfast import Instance, Site, generate, solve, verify
from ringfast.model.problem import Problem
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.search.annealing import Annealing
from ringfast.solver.circuits.starts import designs
from ringfast.solver.engine.budget import Budget, Meter

pytestmark = pytest.mark.kernels

QUICK = {"effort": 0.03, "threads": 1}


def even(nodes, circuits, capacity, **more):
    return generate("shortest", nodes, circuits).replace(**{"capacity": capacity, "routing": "free"} | more)


def unrouted_share(ring, design_for):
    kinds = Kinds(Problem.of(ring))
    layout = Annealing(kinds, 0, design=design_for(kinds)).layout
    return layout.waiting / len(ring.arcs), layout.adm_count


@pytest.mark.parametrize("routing", ["free", "clockwise"])
def test_triangles_carry_nearly_all_heavy_traffic_as_they_stand(routing):
    ring = generate("uniform", 30, 6000).replace(capacity=16, routing=routing)
    waiting, adms = unrouted_share(ring, lambda kinds: designs.triangles(kinds, 0, Meter(Budget())))
    assert waiting < 0.12
    assert adms < 1.05 * solve(ring, gap=100).lower_bound


def test_two_hubs_carry_nearly_all_light_traffic_in_two_hops():
    waiting, adms = unrouted_share(even(130, 6000, 16), designs.two_hubs)
    assert waiting < 0.1
    assert adms < 1.2 * 2 * 6000 / 16


def test_heavy_traffic_comes_close_to_its_bound():
    plan = solve(even(40, 6000, 16), effort=0.1, threads=1)
    assert verify(plan).adms <= 1.03 * plan.certified_bound


def test_light_traffic_beats_the_best_single_hub():
    ring = even(100, 3000, 16)
    assert verify(solve(ring, **QUICK)).adms < 0.87 * solve(ring, method="single-hub").adms


@pytest.mark.parametrize("nodes", [20, 64, 65, 140])
@pytest.mark.parametrize("rule", ["mixed", "hubs", "room", "clockwise", "many sizes", "kept"])
def test_routes_over_hops_keep_every_rule(nodes, rule):
    random, options = np.random.RandomState(nodes), {}
    ring = metro(nodes, 500, 48, seed=nodes, ids=range(500))
    if rule == "mixed":
        ring = ring.replace(protection=random.choice(["none", "blsr", "upsr"], 500, p=[0.6, 0.3, 0.1]))
    elif rule == "hubs":
        ring = ring.replace(sites={node: Site(None, node % 3 > 0) for node in range(nodes)})
    elif rule == "room":
        own = np.bincount(ring.arcs.ravel(), ring.sizes.repeat(2), nodes)
        ring = ring.replace(sites={node: Site(int(own[node]) // 70 + 2) for node in range(nodes)})
        options["max_adms_per_wavelength"] = 4
    elif rule == "clockwise":
        ring = ring.replace(routing="clockwise", protection="blsr")
    elif rule == "many sizes":
        ring = ring.replace(sizes=random.randint(1, 30, 500))
    case = Case(ring, options)
    if rule == "kept":
        then = ring.replace(arcs=ring.arcs[:200], sizes=ring.sizes[:200], ids=range(200))
        live = solve(then, **QUICK)
        installed = frozenset(map(tuple, live.adm_places.tolist()))
        case = Case(ring, {"keep": live}, installed=installed)
    plan = case.solve(effort=0.01, threads=1)
    assert judge(case, plan) == verify(plan).adms
    assert plan.splits > 0


def test_a_ring_too_wide_for_the_index_is_still_planned():
    ring = Instance(3000, metro(30, 400, 48).arcs * 100, capacity=16, routing="free")
    assert verify(solve(ring, **QUICK)).adms < solve(ring, split=False, **QUICK).adms
