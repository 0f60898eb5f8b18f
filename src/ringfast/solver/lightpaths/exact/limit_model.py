"""Any variant under a limit as one compact integer program.

Each wavelength has an ADM at its root. x[root, route] counts the arcs on a root's wavelengths, and costs
one where the route passes over the root. idle[root, link] counts those of them that are dark on a link,
and gap[root, node] the dark stretches that begin at a node, which cost one each.
"""

from collections.abc import Callable

import numpy as np

from ringfast._support.arrays import Int64s
from ringfast.model.counting import count_adms
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem
from ringfast.solver.engine.branching import Question
from ringfast.solver.engine.model import Model, Term
from ringfast.solver.lightpaths.earlier.cut_first import cut_at
from ringfast.solver.lightpaths.trails.segments import whole

from .flows import Flows, odd_nodes


def limit_question(problem: Problem, adms: int, offer: Callable[[Assignment], object]) -> Question:
    """Is there a plan of at most so many ADMs within the limit?"""
    nodes, limit, allowed = problem.nodes, problem.max_wavelengths, adms - len(problem.arcs)
    assert limit is not None
    keyed = np.sort(problem.arcs, axis=1) if problem.free else problem.arcs
    arcs, arc_of, copies = np.unique(keyed, axis=0, return_inverse=True, return_counts=True)
    flows, cells = Flows.of(problem, arcs), nodes * nodes
    cell = np.arange(cells)
    root, node = np.divmod(cell, nodes)
    x, idle, gap = np.arange(len(flows.root)), len(flows.root) + cell, len(flows.root) + cells + cell
    idle_before = idle[root * nodes + (node - 1) % nodes]
    cost = np.r_[flows.passes, np.zeros(cells), np.ones(cells)]

    # Rows: each root's flow at each node; its gaps there; each arc's copies; the gaps' ends at each node;
    # the wavelengths; the cost. Dark stretches stop at the root, so all that leave it dark begin a gap.
    inner, starts = node != root, flows.origin == flows.root
    carried = 2 * cells
    opened = carried + len(arcs)
    wavelengths = opened + nodes
    model = Model.of(
        cost=cost,
        upper=np.r_[copies[flows.arc], np.full(2 * cells, limit)],
        row_lower=np.r_[np.zeros(carried), copies, odd_nodes(nodes, arcs, copies), 0, 0],
        row_upper=np.r_[
            np.zeros(cells), np.full(cells, np.inf), copies, np.full(nodes, np.inf), limit, allowed
        ],
        terms=[
            Term(flows.root * nodes + flows.termination, x),
            Term(flows.root * nodes + flows.origin, x, -1),
            Term(cell, idle_before),
            Term(cell, idle, -1),
            Term(cells + cell, gap),
            Term(cells + cell, idle, -1),
            Term(cells + cell[inner], idle_before[inner]),
            Term(carried + flows.arc, x),
            Term(opened + node, gap, 2),  # those that begin here, and those that end: gap + before - idle
            Term(opened + node, idle_before),
            Term(opened + node, idle, -1),
            Term(wavelengths, np.r_[x[starts | flows.passes], idle[~inner]]),
            Term(wavelengths + 1, np.flatnonzero(cost)),
        ],
    )
    return Question(
        model, adms, len(problem.arcs), lambda found: offer(_plan(nodes, flows, found[x], arc_of.ravel()))
    )


def _plan(nodes: int, flows: Flows, counts: Int64s, arc_of: Int64s) -> Assignment:
    """Deal the lightpaths out to the flows, and colour each root's as the line that is cut open there."""
    flow = np.repeat(np.arange(len(counts)), counts)
    flow_of = np.empty_like(flow)
    flow_of[np.argsort(arc_of, kind="stable")] = flow[np.argsort(flows.arc[flow], kind="stable")]
    lightpaths = whole(np.column_stack([flows.origin[flow_of], flows.termination[flow_of]]).astype(np.int32))
    parts, wavelengths = [], 0
    for root in np.unique(flows.root[flow_of]).tolist():
        segments, _, used, *_ = cut_at(nodes, lightpaths[flows.root[flow_of] == root], root)
        segments[:, 3] += wavelengths
        parts.append(segments)
        wavelengths += used
    segments = np.concatenate(parts)
    segments = segments[np.argsort(segments[:, 0], kind="stable")]
    return Assignment(segments, count_adms(nodes, segments), wavelengths)
