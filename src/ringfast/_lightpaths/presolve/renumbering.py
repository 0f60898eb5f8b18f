"""Only the cyclic order of nodes matters, so methods work on a ring renumbered to suit them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s
from ringfast.certificate import Bound, Certificate
from ringfast.instance import Instance
from ringfast.plan import Assignment

from .used_nodes import drop_unused


class Ring(NamedTuple):
    """Arcs on renumbered nodes. Node k stands for node ``original[k]``, or for itself if that is None."""

    nodes: int
    arcs: Int32s
    original: Int32s | None = None

    @classmethod
    def of_used_nodes(cls, instance: Instance) -> Ring:
        dropped = drop_unused(instance.nodes, instance.arcs)
        if dropped is None:
            return cls(instance.nodes, instance.arcs)
        original, arcs = dropped
        return cls(len(original), arcs, original)

    def node_after(self, link: int) -> int:
        """The first node clockwise from a link of the original ring."""
        passed = link + 1 if self.original is None else int(np.searchsorted(self.original, link, "right"))
        return passed % self.nodes

    def turned(self, first: int) -> Ring:
        """The ring numbered from this node, so that the link before it is the blue one."""
        if first == 0:
            return Ring(self.nodes, self.arcs)
        each = np.arange(self.nodes, dtype=np.int32)
        return Ring(self.nodes, np.roll(each, first)[self.arcs], np.roll(each, -first))

    def restore(self, assignment: Assignment) -> Assignment:
        if self.original is None:
            return assignment
        segments = assignment.segments.copy()
        for column in (1, 2):
            segments[:, column] = self.original[segments[:, column]]
        return assignment._replace(segments=segments)

    def restore_bound(self, bound: Bound) -> Bound:
        old = bound.certificate
        if self.original is None or not (len(old.arc_prices) or len(old.node_prices)):
            return bound
        arc_prices, node_prices = old.arc_prices.copy(), old.node_prices.copy()
        for prices in (arc_prices, node_prices):
            prices[:, :-1] = self.original[prices[:, :-1]]
        return Bound(bound, Certificate(old.kind, old.scale, arc_prices, node_prices))
