"""Opposite arcs close each other, and often some optimal plan pairs them all off (the paper's Lemma 3.2)."""

from ringfast.model.problem import Problem, Rule
from ringfast.solver.lightpaths.paper.short_chains import take_closed_pairs
from ringfast.solver.lightpaths.trails.pool import ArcPool, Trails

# docs/proofs.md has the proofs, and an example of how it fails with free direction.
VALID_FOR = (
    Rule.FIXED_DIRECTIONS,
    Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS,
    Rule.FIXED_DIRECTIONS | Rule.NO_SPLITS | Rule.WAVELENGTH_LIMIT,
)


def settled_trails(problem: Problem, pool: ArcPool) -> Trails:
    """Trails that some optimal plan has: the opposite pairs where that is proved, and otherwise none."""
    trails = Trails(pool)
    if problem.rules in VALID_FOR:
        take_closed_pairs(trails)
    return trails
