"""The question, as users hold it."""

from __future__ import annotations

from typing import Any

from ringfast._support.arrays import is_whole
from ringfast.errors import InputError
from ringfast.model.instance import InstanceData, Routing


class Instance(InstanceData):
    """A ring and the lightpaths or circuits on it, validated and immutable.

    ``nodes`` is a count, or the names in clockwise order. ``arcs`` has a row (origin, termination) for
    each lightpath, as indices or names. ``ids`` are the user's own labels for them. ``routing`` is
    "clockwise", "shortest" (each takes its shorter way round) or "free" (the solver picks).

    For grooming, a wavelength has ``capacity`` slots and each arc is a circuit of ``sizes`` slots, with
    ``protection`` "none", "upsr" or "blsr". ``line`` and ``services`` name the line and each circuit's
    service, for tables. ``sites`` maps nodes to their rules, and ``km`` has the length of each link.

    >>> Instance(["A", "B", "C"], [("A", "C"), (2, 1)]).arcs.tolist()
    [[0, 2], [2, 1]]
    """

    @classmethod
    def from_matrix(
        cls, matrix: Any, *, ring: Any = None, rate: Any = None, routing: Routing | None = None, **more: Any
    ) -> Instance:
        """The instance for a square matrix of traffic from row to column: an array, rows or a data frame.

        The keywords are those of ``read``. Where the matrix has no labels, ``ring`` names its rows.

        >>> Instance.from_matrix([[0, 25], [10, 0]], rate=10).arcs.tolist()
        [[0, 1], [0, 1], [0, 1], [1, 0]]
        """
        from ringfast.formats.tables.in_memory import from_matrix

        return held_instance(from_matrix(matrix, ring=ring, rate=rate, routing=routing, **more))

    @classmethod
    def from_demands(
        cls,
        demands: Any,
        *,
        ring: Any = None,
        rate: Any = None,
        routing: Routing | None = None,
        columns: Any = None,
        **more: Any,
    ) -> Instance:
        """The instance for rows (source, target[, amount[, id]]), records, a mapping or a data frame.

        The keywords are those of ``read``. As in a file, a number is a node's name and not its index.

        >>> Instance.from_demands([("B", "A", 2)], ring=["A", "B", "C"]).arcs.tolist()
        [[1, 0], [1, 0]]
        """
        from ringfast.formats.tables.in_memory import from_demands

        return held_instance(
            from_demands(demands, ring=ring, rate=rate, routing=routing, columns=columns, **more)
        )

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: str | None = None, **reading: Any) -> Instance:
        """The instance for a graph whose edges are demands. ``weight`` names their amounts' attribute.

        The other keywords are those of ``read``. Without ``ring`` or ``sites``, numbered nodes are in numeric
        order, and any others in the graph's own.
        """
        if not hasattr(graph, "is_directed"):
            raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
        if reading.get("ring") is None and reading.get("sites") is None:
            reading["ring"] = list(map(str, sorted(graph) if all(map(is_whole, graph)) else graph))
        if weight is None:
            return cls.from_demands(graph, **reading)
        for source, target, amount in (rows := list(graph.edges(data=weight))):
            if amount is None:
                raise InputError(f"the edge from {source!r:.60} to {target!r:.60} has no {weight!r:.60}")
        return cls.from_demands(graph, columns=("source", "target", weight) if rows else None, **reading)


def held_instance(data: InstanceData) -> Instance:
    """The same ring, with the methods that users call. It shares the arrays, which are read-only."""
    if isinstance(data, Instance):
        return data
    instance = object.__new__(Instance)
    vars(instance).update(vars(data))
    return instance
