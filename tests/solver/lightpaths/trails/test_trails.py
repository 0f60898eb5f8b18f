"""The pool, the colouring and the rounding, against plain Python."""

from collections import Counter

import numpy as np
import pytest
from oracles import links, random_arcs

from ringfast import Instance, Plan
from ringfast.solver.lightpaths.trails.colouring import colour_arcs
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails, find_edges
from ringfast.solver.lightpaths.trails.rounding import round_trails
from ringfast.solver.lightpaths.trails.trail_lists import complete

pytestmark = pytest.mark.kernels


def rings(count):
    return (Instance(*random_arcs(seed, (2, 200 if seed % 2 else 10), (1, 600))) for seed in range(count))


@pytest.mark.parametrize("dense", [True, False])
def test_the_pool_lists_each_distinct_arc_in_order(dense):
    for ring in rings(60):
        pool, copies = ArcPool(ring.nodes, ring.arcs, dense), Counter(map(tuple, ring.arcs.tolist()))
        origin, termination, capacity = pool.edge_arrays()
        assert list(zip(zip(origin, termination, strict=True), capacity, strict=True)) == sorted(
            copies.items()
        )
        assert find_edges(pool, origin, termination).tolist() == list(range(pool.edges))
        opposed = [(t, o) in copies for o, t in sorted(copies)]
        assert (find_edges(pool, termination, origin) >= 0).tolist() == opposed


def test_arcs_of_one_colour_never_overlap_and_their_shared_adms_are_counted():
    for ring in rings(60):
        colours, used, shared = colour_arcs(ring.nodes, ring.arcs)
        busy, adms = [0] * used, set()
        for (o, t), colour in zip(ring.arcs.tolist(), colours.tolist(), strict=True):
            assert not busy[colour] & links(ring.nodes, o, t)
            busy[colour] |= links(ring.nodes, o, t)
            adms |= {(colour, o), (colour, t)}
        assert all(busy)
        assert len(adms) == 2 * len(ring.arcs) - shared


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("dense", [True, False])
def test_rounding_gives_a_plan_of_the_cost_it_states_in_the_order_of_the_lightpaths(dense, split):
    for ring in rings(60):
        rounded = round_trails(complete(Trails(ArcPool(ring.nodes, ring.arcs, dense)), split))
        plan = Plan.from_segments(ring, rounded.segments)
        assert (plan.adms, plan.wavelengths) == (rounded.adms, rounded.wavelengths)
        assert (np.diff(rounded.segments[:, 0]) >= 0).all()
