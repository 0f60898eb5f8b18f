"""Rings whose traffic is made to fill a given design, so that a bound has little slack."""

import itertools
from collections import Counter

import numpy as np
from rings import PROTECTIONS, Case, adms_if_feasible

from ringfast import Instance, Site


def full_plan(random):
    """A case, and the ADMs of one plan for it."""
    nodes, size, free = random.randint(3, 10), random.choice([1, 1, 2, 3]), random.rand() < 0.6
    capacity = random.choice([2, 3, 4, 6, 7, 10]) * size + 2 * (size // 2)
    kinds = [["none"], ["upsr"], ["blsr"], PROTECTIONS][random.randint(4)]
    hubs, largest = random.rand(nodes) < random.choice([0, 0, 0.3, 1]), random.randint(2, nodes + 1)
    counts = [random.choice([largest, random.randint(2, largest + 1)]) for _ in range(random.randint(1, 8))]
    design = [(np.sort(random.permutation(nodes)[:count]).tolist(), random.choice(kinds)) for count in counts]
    spare = np.array([[capacity // (1 + (kind == "blsr"))] * nodes for _, kind in design])
    routes = sorted(_routes(design, hubs), key=lambda each: each[0] + random.rand())
    circuits, met = [], Counter()
    for copies, (_, route) in itertools.product(range(random.randint(1, 3), 12), routes):
        kind = "none" if len(kinds) > 1 and random.rand() < 0.3 else design[route[0][2]][1]
        ends, slots = (route[0][0], route[-1][1]), size * random.choice([1, 1, 1, 2])
        if met[frozenset(ends)] < copies and _take(spare, route, slots, kind):
            met[frozenset(ends)] += 1
            circuits.append((ends[:: -1 if free and random.rand() < 0.5 else 1], slots, kind, route))
    if not circuits:
        return full_plan(random)
    arcs, sizes, protection, taken = zip(*circuits, strict=True)
    ring = Instance(
        nodes,
        arcs,
        sizes=sizes,
        capacity=capacity,
        protection=protection,
        routing="free" if free else "clockwise",
        sites={node: Site(hand_over=hub) for node, hub in enumerate(hubs)},
    )
    case = Case(ring, {"max_adms_per_wavelength": largest} if random.rand() < 0.5 else {})
    return case, adms_if_feasible(case, dict(enumerate(taken)))


def _routes(design, hubs):
    """Each with its hops: any stretch of one wavelength, and any two hops that meet at a hub."""
    single, nodes = [], len(hubs)
    for wavelength, (sites, _) in enumerate(design):
        for at, hops in itertools.product(range(len(sites)), range(1, len(sites))):
            segment = (sites[at], sites[(at + hops) % len(sites)], wavelength)
            single += [segment] * (hops == 1)
            yield hops, [segment]
    for first, second in itertools.permutations(single, 2):
        span = sum((stop - start) % nodes for start, stop, _ in (first, second))
        alike = design[first[2]][1] == design[second[2]][1]
        if first[1] == second[0] and hubs[first[1]] and span < nodes and alike and first[2] != second[2]:
            yield 2, [first, second]


def _take(spare, route, slots, kind):
    """Take the slots, if the route has them."""
    left, nodes = spare.copy(), spare.shape[1]
    for start, stop, wavelength in route:
        span = nodes if kind == "upsr" else (stop - start) % nodes
        left[wavelength, (start + np.arange(span)) % nodes] -= slots
    if left.min() >= 0:
        spare[:] = left
    return left.min() >= 0
