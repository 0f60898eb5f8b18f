"""Only the cyclic order of nodes matters, so methods work on a ring renumbered to suit them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.model.certificate import Bound, Certificate
from ringfast.model.plan import Assignment
from ringfast.model.problem import Problem


class Renumbering(NamedTuple):
    """A problem whose node k stands for node ``original[k]``, or for itself if that is None."""

    problem: Problem
    original: Int32s | None = None

    def link_for(self, link: int) -> int:
        """The link here that holds a link of the original ring."""
        if self.original is None:
            return link
        return (int(np.searchsorted(self.original, link, "right")) - 1) % self.problem.nodes

    def renumber(self, assignment: Assignment) -> Assignment:
        """A plan on the original ring, whose ADMs are all at nodes that are left."""
        if self.original is None:
            return assignment
        segments = assignment.segments.copy()
        segments[:, 1:3] = np.searchsorted(self.original, segments[:, 1:3])
        return assignment._replace(segments=segments)

    def restore(self, assignment: Assignment) -> Assignment:
        if self.original is None:
            return assignment
        segments = assignment.segments.copy()
        segments[:, 1:3] = self.original[segments[:, 1:3]]
        return assignment._replace(segments=segments)

    def restore_bound(self, bound: Bound) -> Bound:
        return Bound(bound, self.restore_certificate(bound.certificate))

    def restore_certificate(self, certificate: Certificate) -> Certificate:
        return certificate if self.original is None else certificate.renumbered(self.original)


def with_blue_link(problem: Problem, link: int) -> Renumbering:
    """The same ring, numbered so that this link is the blue one."""
    first = (link + 1) % problem.nodes
    if first == 0:
        return Renumbering(problem)
    each = np.arange(problem.nodes, dtype=np.int32)
    return Renumbering(problem._replace(arcs=np.roll(each, first)[problem.arcs]), np.roll(each, -first))
