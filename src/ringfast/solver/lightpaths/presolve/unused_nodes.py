"""Nodes that no arc ends at can be dropped, so that work and memory grow only with the used ones."""

import numpy as np

from ringfast.model.problem import Problem, Rule
from ringfast.solver.engine.renumbering import Renumbering

from .used_nodes import drop_unused

# Under these rules, a split at a node that no arc ends at can slide to the next used node at no cost. That
# would fail if some sites could not hand traffic over, or had room for only so many ADMs.
VALID_UNDER = Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT


def without_unused_nodes(problem: Problem) -> Renumbering:
    """The problem on its used nodes alone, or as it is where that is not known to be safe."""
    dropped = drop_unused(problem.nodes, problem.arcs)
    if dropped is None or not len(problem.arcs) or problem.rules not in VALID_UNDER:
        return Renumbering(problem)
    original, arcs = dropped
    km = problem.km and tuple(
        np.add.reduceat(np.roll(problem.km, -original[0]), original - original[0]).tolist()
    )
    return Renumbering(problem._replace(nodes=len(original), arcs=arcs, km=km), original)
