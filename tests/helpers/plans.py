"""Small plans, written out in full, whose every figure the tests of the outputs can state."""

from dataclasses import replace

import numpy as np

from ringfast import Instance, Phase, Plan, solve

HOSTILE = ("=1+1", "<script>alert(1)</script>", "$x^$", "\x1b[31mred\x07", "[bold]&amp;", " @SUM(A1)", "#N/A")


def triangle(names=("A", "B", "C"), **instance):
    """The paper's three-node example: the second lightpath is split at node 0, for 4 ADMs."""
    ring = Instance(names, [(0, 2), (2, 1), (1, 0)], **instance)
    return Plan.from_segments(ring, [(0, 0, 2, 0), (1, 2, 0, 0), (1, 0, 1, 1), (2, 1, 0, 1)])


def claiming(plan, bound):
    """The plan with a claim that branch and bound proved this bound, which nobody can check."""
    optimal = bound == plan.adms
    return replace(
        plan,
        lower_bound=bound,
        gap=plan.adms / bound - 1,
        optimal=optimal,
        stopped="optimal" if optimal else "finished",
        proof="branch-and-bound",
        options=replace(plan.options, method="exact"),
        phases=(Phase("rounding", len(plan.instance.arcs), plan.adms),),
    )


def one_each(nodes, arcs, **instance):
    """Every lightpath on a wavelength of its own."""
    ring = Instance(nodes, arcs, **instance)
    each = np.arange(len(ring.arcs))
    return Plan.from_segments(ring, np.column_stack([each, ring.arcs, each]))


def hostile():
    """Names and ids that a spreadsheet, a browser, a terminal or Matplotlib would each like to act on."""
    count = len(HOSTILE)
    return one_each(HOSTILE, [(node, (node + 2) % count) for node in range(count)], ids=HOSTILE)


def groomed(names=("A", "B", "C", "D"), **changes):
    """Four sites on OC-48, with a wavelength for each protection and one more for a split at C.

    C21 is a upsr of A and C, C22 a blsr of B and D. C23 takes a GbE from A to C, and C24 on to D.
    """
    ring = Instance(
        names,
        [(0, 2), (0, 2), (1, 3), (0, 3)],
        routing="free",
        ids=["ds3", "ds3", "oc12", "gbe"],
        sizes=[1, 1, 12, 21],
        protection=["upsr", "upsr", "blsr", "none"],
        services=["DS3", "DS3", "OC-12", "GbE"],
        capacity=48,
        line="OC-48",
        km=[10, 20, 30, 40],
    ).replace(**changes)
    return Plan.from_segments(ring, [(0, 0, 2, 0), (1, 0, 2, 0), (2, 3, 1, 1), (3, 0, 2, 2), (3, 2, 3, 3)])


def next_year(**options):
    """The plan above, kept: the OC-12 is released, and a DS3 from A to B is added."""
    live = groomed()
    wanted = live.instance.replace(
        arcs=[(0, 2), (0, 2), (0, 3), (0, 1)],
        ids=["ds3", "ds3", "gbe", "new"],
        sizes=[1, 1, 21, 1],
        protection=["upsr", "upsr", "none", "upsr"],
        services=["DS3", "DS3", "GbE", "DS3"],
    )
    segments = np.array([(0, 0, 2, 0), (1, 0, 2, 0), (2, 0, 2, 2), (2, 2, 3, 3), (3, 0, 1, 0)], np.int32)
    return replace(
        solve(wanted, keep=live, threads=1, **options), segments=segments, wavelengths=3, splits=1, slots=None
    )


def scattered(seed):
    """A random feasible plan of mixed circuits, with splits, turned routes and link lengths."""
    dice = np.random.default_rng(seed)
    nodes, count = int(dice.integers(3, 9)), int(dice.integers(1, 9))
    origins = dice.integers(nodes, size=count)
    arcs = np.column_stack([origins, (origins + dice.integers(1, nodes, count)) % nodes])
    codes = dice.integers(3, size=count)
    ring = Instance(
        nodes,
        arcs,
        routing="free",
        sizes=dice.integers(1, 4, count),
        capacity=100,
        protection=[("none", "upsr", "blsr")[code] for code in codes],
        km=dice.integers(0, 11, nodes).tolist(),
    )
    segments = []
    for circuit, arc in enumerate(arcs.tolist()):
        start, end = arc[:: dice.choice([1, -1])]
        cut = (start + int(dice.integers((end - start) % nodes))) % nodes
        for piece in [(start, cut)] * (cut != start) + [(cut, end)]:
            kind = codes[circuit] or dice.integers(3)  # an unprotected circuit may ride on any wavelength
            segments.append((circuit, *piece, 2 * kind + dice.integers(2)))
    return Plan.from_segments(ring, segments)


def loads(plan):
    """The slots on each lit (wavelength, link), by a walk along every segment."""
    instance, slots = plan.instance, {}
    for circuit, origin, termination, wavelength in plan.segments.tolist():
        protection = instance.protection[circuit]
        for link in range(instance.nodes):
            routed = (link - origin) % instance.nodes < (termination - origin) % instance.nodes
            if routed or protection != "none":
                size = int(instance.sizes[circuit]) * (routed or protection == "upsr")
                slots[wavelength, link] = slots.get((wavelength, link), 0) + size
    return slots
