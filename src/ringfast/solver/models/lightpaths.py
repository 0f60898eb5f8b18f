"""Plain lightpaths, in the flow models of the exact method."""

from itertools import permutations, product

import numpy as np

from ringfast.model.instance import InstanceData
from ringfast.model.problem import Problem
from ringfast.solver.lightpaths.exact.flow_model import flow_question
from ringfast.solver.lightpaths.exact.flows import Flows, model_size
from ringfast.solver.lightpaths.exact.limit_model import limit_question
from ringfast.solver.lightpaths.limit.overload import check_load
from ringfast.solver.lightpaths.presolve.unused_nodes import without_unused_nodes
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails
from ringfast.solver.lightpaths.trails.trail_lists import arcs_left

from .named import Named, check_size, settled

MOST_VARIABLES = 2_000_000  # a file of some hundreds of megabytes

FLOW_LEGEND = [
    "arc_O_T_rootR: lightpaths that run clockwise from node O to node T, in trails that start at node R.",
    "  Each costs one ADM, and one more if it passes over R, where it is split.",
    "open_R_T: trails from node R that end at node T. Each costs one ADM.",
]
LIMIT_LEGEND = [
    "arc_O_T_rootR: lightpaths that run clockwise from node O to node T, on wavelengths rooted at node R.",
    "  Each costs one ADM, and one more if it passes over R, where it is split.",
    "idle_V_rootR: those wavelengths that are dark on the link that leaves node V.",
    "gap_V_rootR: dark stretches on them that begin at node V. Each costs one ADM.",
]


def lightpath_model(instance: InstanceData, problem: Problem) -> Named:
    """Nodes that no arc touches are left out. No arcs cancel, so the model holds every lightpath."""
    if not len(problem.arcs):
        return settled(0)
    ring = without_unused_nodes(problem)
    check_load(instance, ring)
    problem = ring.problem
    if problem.max_wavelengths is not None and problem.max_wavelengths >= len(problem.arcs):
        problem = problem.unlimited()  # an optimal plan has at most 2m ADMs, and so at most m wavelengths
    pool = ArcPool(problem.nodes, problem.arcs)
    check_size(model_size(problem, pool.edges), MOST_VARIABLES, "it grows as nodes x distinct arcs")
    nodes = list(range(problem.nodes)) if ring.original is None else ring.original.tolist()
    flows = Flows.of(problem, arcs_left(Trails(pool), problem.free)[0])
    ends = np.array(nodes)[[flows.origin, flows.termination, flows.root]].tolist()
    names = list(map("arc_{}_{}_root{}".format, *ends))
    if problem.max_wavelengths is None:
        question, legend = flow_question(problem, Trails(pool), problem.most_adms, _ignore), FLOW_LEGEND
        names += [f"open_{root}_{end}" for root, end in permutations(nodes, 2)]
    else:
        question, legend = limit_question(problem, problem.most_adms, _ignore), LIMIT_LEGEND
        names += [f"{kind}_{node}_root{root}" for kind, root, node in product(("idle", "gap"), nodes, nodes)]
    # These models leave out each lightpath's own ADM. Solvers differ on how a file states a constant,
    # so the arcs, which add up to the lightpaths, pay for it.
    question.model.cost[: len(flows.root)] += 1
    return Named(question.model, names, legend)


def _ignore(plan: object) -> None:
    """Nobody here reads a solution."""
