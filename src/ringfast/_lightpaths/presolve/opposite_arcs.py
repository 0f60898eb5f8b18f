"""Opposite arcs close each other, and often some optimal plan pairs them all off (the paper's Lemma 3.2)."""

from ringfast._lightpaths.paper.short_chains import take_closed_pairs
from ringfast._lightpaths.trails.pool import ArcPool, Trails
from ringfast.problem import Problem, Rule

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
