"""Branch and bound over every column that a packing of a wanted value could hold.

Each node solves its LP roughly, by the same ascent that gave the prices and from its parent's solution.
Rough prices prove less than exact ones, but never too much: whatever they are, no packing is worth more than
the price of the room, plus the profit of each column that they leave one. A node takes a thirtieth of the
time that the simplex method needs, and the slack left under its bound rules out ever more columns.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Floats, Int32s
from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.packing.columns import Columns
from ringfast.solver.lightpaths.packing.lagrangian import ascend

ROUNDING_ERROR = 1e-5  # far above what sums of up to 1e8 in doubles can be out by


@dataclass(frozen=True)
class Branching:
    penalty: float = 0.2
    sweeps: int = 40  # between looks at the bound
    least_looks: int = 4  # before a node is branched on; with fewer, the tree grows by more than is saved
    most_looks: int = 8  # where the prices' own value is near enough to closing the node
    near: float = 0.3  # of the slack
    used: float = 0.01  # the least amount of a column that counts as in use
    node_steps: int = 100_000  # for the Python of one node


BRANCHING = Branching()


class Subproblem(NamedTuple):
    """What is left to decide. Its column k is column ``names[k]`` of the root, of which up to most[k] fit."""

    columns: Columns
    names: Int32s
    most: Int32s
    price: Floats
    wanted: int
    taken: tuple[tuple[int, int], ...]  # columns of the root, with copies

    def narrowed(self, most: Int32s, room: Int32s) -> Subproblem:
        most = np.minimum(most, self.columns.fitting(room))
        kept = np.flatnonzero(most > 0).astype(np.int32)
        return self._replace(columns=self.columns.chosen(kept, room), names=self.names[kept], most=most[kept])


class ColumnTree:
    """A depth-first search for a packing worth at least so much, which can be left and taken up again."""

    def __init__(self, columns: Columns, price: Floats, wanted: int) -> None:
        self.columns = columns = columns.in_use(price, np.inf, 0)  # all of them, in sweeping order
        each = np.arange(columns.count, dtype=np.int32)
        self._waiting = [Subproblem(columns, each, columns.fitting(columns.capacity), price, wanted, ())]
        self._no_minimum = np.zeros(columns.rows)
        self._penalty = BRANCHING.penalty / max(1.0, float(columns.capacity.mean()))

    @property
    def exhausted(self) -> bool:
        """Whether the whole tree has been searched."""
        return not self._waiting

    def search(self, meter: Meter) -> Int32s | None:
        """Go on until there is such a packing, the tree is exhausted, or the meter stops."""
        while self._waiting and not meter.spend(BRANCHING.node_steps):
            node, slack, costs = self._bounded(self._waiting[-1], meter)
            if slack >= 0 and (packing := self._rounded(node)) is not None:
                return packing
            self._waiting[-1:] = _children(node, slack, costs) if slack >= 0 else []
        return None

    def _bounded(self, node: Subproblem, meter: Meter) -> tuple[Subproblem, float, Floats]:
        """The node with better prices, their bound less the wanted value, and the reduced costs."""
        columns, price, whole = node.columns, node.price, meter.unlimited()
        for looks in range(1, BRANCHING.most_looks + 1):
            price, _ = ascend(
                columns, price, self._no_minimum, self._penalty, BRANCHING.sweeps, whole, most=node.most
            )
            costs = columns.reduced_costs(price)
            profits = -float((node.most * costs.clip(max=0)).sum())
            slack = float((columns.capacity * price).sum()) + profits - node.wanted + ROUNDING_ERROR
            if slack < 0 or (looks >= BRANCHING.least_looks and slack - profits > BRANCHING.near * slack):
                break
        meter.spend(whole.steps)
        return node._replace(price=price), slack, costs

    def _rounded(self, node: Subproblem) -> Int32s | None:
        """A packing of the root's columns, if the node's amounts round to one that is worth enough."""
        columns, amount = node.columns, node.columns.amounts()
        order = np.argsort(-amount, kind="stable").astype(np.int32)
        room = columns.capacity.copy()
        copies = columns.pack(order, np.rint(amount[order]).astype(np.int32), room)
        copies += columns.pack(order, node.most[order], room)
        if copies @ columns.values().astype(np.int64) < node.wanted:
            return None
        packing = np.zeros(self.columns.count, np.int32)
        packing[node.names] = copies
        for name, more in node.taken:
            packing[name] += more
        return packing


def _children(node: Subproblem, slack: float, costs: Floats) -> list[Subproblem]:
    """At most k copies of some column, and more than k. The last is searched first."""
    most = np.minimum(node.most, slack / costs.clip(min=slack / 2**31)).astype(np.int32)
    if not most.any():
        return []  # nothing more can be taken, and ``_rounded`` has found what is taken too little
    columns, column = node.columns, _most_decisive(node.columns, most)
    few = min(int(columns.amounts()[column]), most[column] - 1)
    fewer, more = most.copy(), most.copy()
    fewer[column], more[column] = few, most[column] - few - 1
    taking = np.zeros_like(most)
    taking[column] = few + 1
    room = columns.room_left(taking)
    children = [node.narrowed(fewer, columns.capacity)]
    if room.min() >= 0:  # it may repeat a row
        wanted = node.wanted - (few + 1) * int(columns.values()[column])
        taken = (*node.taken, (int(node.names[column]), few + 1))
        children.append(node._replace(wanted=wanted, taken=taken).narrowed(more, room))
    return children


def _most_decisive(columns: Columns, most: Int32s) -> int:
    """The column that is most in doubt while its rows have the fewest others in use, so both sides bite."""
    entries, first, _ = columns.arrays()
    amount, sizes = columns.amounts(), np.diff(first)
    users = np.bincount(entries, np.repeat(amount > BRANCHING.used, sizes), columns.rows).clip(1)
    doubt = np.minimum(amount % 1, -amount % 1) + BRANCHING.used * np.minimum(amount, 1)
    return int(np.argmax(np.where(most > 0, doubt * sizes / np.add.reduceat(users[entries], first[:-1]), -1)))
