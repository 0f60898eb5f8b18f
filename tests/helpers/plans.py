"""Small plans, written out in full, whose every figure the tests of the outputs can state."""

from dataclasses import replace

import numpy as np

from ringfast import Instance, Phase, Plan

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
