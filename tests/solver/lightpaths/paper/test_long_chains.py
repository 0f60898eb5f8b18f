"""Phases 4.1 to 4.3 on rings too large for brute force: their order, their growth, and their meter."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from ringfast import Instance, generate
from ringfast.solver.engine.budget import Budget, Meter
from ringfast.solver.lightpaths.paper.long_chains import take_least_blue, take_tight_valid, take_valid_closed
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails

pytestmark = pytest.mark.kernels

PHASES = {"4.1": take_valid_closed, "4.2": take_tight_valid, "4.3": take_least_blue}
DESCENDING, ASCENDING = 0, 1


def steps_of(n, *spans):
    return [(node, (node + span) % n) for span in spans for node in range(n)]


def path(nodes):
    return list(itertools.pairwise(nodes))


def random_cycle(n):
    order = np.random.RandomState(n).permutation(n).tolist()
    return path([*order, order[0]])


def funnel(n):
    """Many roots that could each close through one long path."""
    roots = range(n // 2)
    return [(r, n // 2) for r in roots] + path(range(n // 2, n)) + [(n - 1, r) for r in roots]


def closed_through_a_hub(n):
    hub = n // 2
    return [arc for k in range(hub) for arc in path([k, hub, hub + 1 + k, k])]


def tight_through_a_hub(n):
    hub = n // 3
    return [arc for k in range(hub - 1) for arc in path([k, hub, hub + 1 + k, 2 * hub + k])]


def two_hubs(n):
    """Every chain passes both hubs, and between them any of many nodes."""
    hub = n // 2
    return [arc for k in range(hub - 1) for arc in path([k, hub, hub + 1 + k, n - 1, k])]


SHAPES = {
    "step 2": lambda n: steps_of(n, 2),
    "step 7": lambda n: steps_of(n, 7),
    "half step": lambda n: steps_of(n, n // 2 + 1),
    "long step": lambda n: steps_of(n, n - 2),
    "steps 2 and 3": lambda n: steps_of(n, 2, 3),
    "steps 1 and half": lambda n: steps_of(n, 1, n // 2 + 1),
    "steps 2 and half": lambda n: steps_of(n, 2, n // 2 + 1),
    "random cycle": random_cycle,
    "rising path": lambda n: path(range(n)),
    "falling path": lambda n: path(range(n - 1, -1, -1)),
    "funnel": funnel,
    "closed through a hub": closed_through_a_hub,
    "tight through a hub": tight_through_a_hub,
    "two hubs": two_hubs,
}


def trails_of(ring):
    return Trails(ArcPool(ring.nodes, ring.arcs))


def chains_in(trails):
    origin, termination, _ = trails.pool.edge_arrays()
    steps, first, copies = trails.arrays()
    for (begin, end), count in zip(itertools.pairwise(first), copies, strict=True):
        yield origin[steps[begin:end]], termination[steps[begin:end]], count


def measure_of(phase, origin, termination):
    blue = int((termination < origin).sum())
    if phase == "4.2":
        assert blue == (termination[-1] < origin[0])
        return DESCENDING if blue else ASCENDING, len(origin)
    assert origin[0] == termination[-1]
    assert phase == "4.3" or blue == 1
    return blue if phase == "4.3" else len(origin)


def least_measure(phase, left):
    """From all shortest paths in a matrix of the copies left. None if there is no chain."""
    red, blue, n = np.triu(left > 0), np.tril(left > 0), len(left)
    if phase == "4.2":  # on a ring unrolled to two laps
        arcs = shortest_path(np.block([[red, blue], [np.zeros_like(red), red]]))[:n]
        surplus = left.sum(axis=0) - left.sum(axis=1)
        tight = np.outer(surplus < 0, surplus > 0)
        kinds = {DESCENDING: arcs[:, n:][np.tril(tight)], ASCENDING: arcs[:, :n][np.triu(tight)]}
        found = [(kind, each.min()) for kind, each in kinds.items() if np.isfinite(each).any()]
        return min(found, default=None)
    back = shortest_path(red if phase == "4.1" else blue + red / (2 * n)).T[blue]
    return int(back.min()) + 1 if np.isfinite(back).any() else None


def assorted_rings():
    yield from (Instance(151, shape(151)) for shape in SHAPES.values())
    for seed, family in itertools.product(range(3), ["uniform", "local", "hub", "shortest"]):
        yield generate(family, 60 + 20 * seed, 500 >> seed, seed)
    for seed in range(8):  # a few short steps, with some arcs missing
        random = np.random.RandomState(seed)
        yield Instance(97, random.permutation(steps_of(97, *random.randint(1, 8, 3)))[:270])
    yield generate("uniform", 150, 20_000)


@pytest.mark.parametrize("phase", PHASES)
def test_the_least_chains_go_first_and_none_is_left(phase):
    for ring in assorted_rings():
        trails, left, level = trails_of(ring), np.zeros((ring.nodes, ring.nodes), int), None
        np.add.at(left, tuple(ring.arcs.T), 1)
        assert PHASES[phase](trails, Meter(Budget())) is True
        for origin, termination, copies in chains_in(trails):
            assert (origin[1:] == termination[:-1]).all()
            if phase == "4.2":
                surplus = left.sum(axis=0) - left.sum(axis=1)
                assert min(-surplus[origin[0]], surplus[termination[-1]]) >= copies
            if (measure := measure_of(phase, origin, termination)) != level:
                assert measure == least_measure(phase, left)
                level = measure
            np.subtract.at(left, (origin, termination), copies)
        assert (left >= 0).all()
        assert least_measure(phase, left) is None


def steps_taken(n, shape, order):
    trails, meter = trails_of(Instance(n, SHAPES[shape](n))), Meter(Budget())
    assert all(PHASES[phase](trails, meter) for phase in order)
    return meter.steps


@pytest.mark.parametrize("order", [("4.1", "4.2", "4.3"), ("4.1", "4.3", "4.2")])
@pytest.mark.parametrize("shape", SHAPES)
def test_eight_times_the_nodes_take_little_more_than_eight_times_the_steps(shape, order):
    assert steps_taken(16_001, shape, order) < 14 * steps_taken(2001, shape, order)


@pytest.mark.parametrize("phase", PHASES.values())
def test_a_phase_that_is_cut_short_says_so_and_has_taken_its_first_chains(phase):
    ring = generate("uniform", 1000, 10_000)
    whole, part, none, meter = trails_of(ring), trails_of(ring), trails_of(ring), Meter(Budget())
    assert phase(whole, meter) is True
    assert phase(part, short := Meter(Budget(), meter.steps // 2)) is False
    assert phase(none, Meter(Budget(), 0)) is False
    assert 0 == none.count < part.count < whole.count
    assert short.steps < 0.6 * meter.steps
    taken = part.arrays()[0]
    assert (taken == whole.arrays()[0][: len(taken)]).all()
