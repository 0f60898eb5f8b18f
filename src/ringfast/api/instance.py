"""The question, as users hold it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from ringfast._support.arrays import is_whole
from ringfast._support.files import FilePath, Source
from ringfast.errors import InputError
from ringfast.model.instance import InstanceData, Routing
from ringfast.model.sites import Site


class Instance(InstanceData):
    """A ring and the lightpaths or circuits on it, validated and immutable.

    ``nodes`` is a count, or the names in clockwise order. ``arcs`` has a row (origin, termination) for
    each lightpath, as indices or names. ``ids`` are the user's own labels for them. ``routing`` is
    "clockwise", "shortest" (each takes its shorter way round) or "free" (the solver picks).

    For grooming, a wavelength has ``capacity`` slots and each arc is a circuit of ``sizes`` slots, with
    ``protection`` "none", "upsr" or "blsr". ``line`` and ``services`` name the line and each circuit's
    service; with prices, each new wavelength takes one of a list of lines.
    ``sites`` maps nodes to their rules, and ``km`` has the length of each link.

    On a SONET or SDH line segments get ``time_slots``, in ``blocks``. ``max_km``, ``directions`` and
    ``splittable`` limit the routes. Each of those four is for all arcs, or has a value for each.

    >>> Instance(["A", "B", "C"], [("A", "C"), (2, 1)]).arcs.tolist()
    [[0, 2], [2, 1]]
    """

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        ring: Sequence[str | int] | FilePath | int | None = None,
        rate: float | Decimal | str | None = None,
        routing: Routing | None = None,
        line: str | int | Sequence[str] | None = None,
        capacity: int | None = None,
        rows: Literal["circuits", "traffic"] | None = None,
        protection: str | None = None,
        services: Source | Mapping[str, int] | None = None,
        sites: Source | Mapping[Any, Site] | None = None,
        growth: float | Decimal | str | None = None,
        columns: Sequence[str | int] | str | None = None,
        where: Mapping[str, Any] | Sequence[str] | str | None = None,
        ignore: Sequence[str] | str | None = None,
        decimal: str | None = None,
        format: str | None = None,
        encoding: str | None = None,
        time_slots: bool | None = None,
    ) -> Instance:
        """The instance for a square matrix of traffic from row to column: an array, rows or a data frame.

        The keywords are those of ``from_demands``. Where the matrix has no labels, ``ring`` names its rows.

        >>> Instance.from_matrix([[0, 25], [10, 0]], rate=10).arcs.tolist()
        [[0, 1], [0, 1], [0, 1], [1, 0]]
        """
        return _read(matrix, locals(), square=True)

    @classmethod
    def from_demands(
        cls,
        demands: Any,
        *,
        ring: Sequence[str | int] | FilePath | int | None = None,
        rate: float | Decimal | str | None = None,
        routing: Routing | None = None,
        line: str | int | Sequence[str] | None = None,
        capacity: int | None = None,
        rows: Literal["circuits", "traffic"] | None = None,
        protection: str | None = None,
        services: Source | Mapping[str, int] | None = None,
        sites: Source | Mapping[Any, Site] | None = None,
        growth: float | Decimal | str | None = None,
        columns: Sequence[str | int] | str | None = None,
        where: Mapping[str, Any] | Sequence[str] | str | None = None,
        ignore: Sequence[str] | str | None = None,
        decimal: str | None = None,
        format: str | None = None,
        encoding: str | None = None,
        time_slots: bool | None = None,
    ) -> Instance:
        """The instance for rows (source, target[, amount[, id]]), records, a mapping or a data frame.

        The keywords are those of ``read``, and ``capacity``, the slots of a line that has no name. As in a
        file, a number is a node's name and not its index.

        >>> Instance.from_demands([("B", "A", 2)], ring=["A", "B", "C"]).arcs.tolist()
        [[1, 0], [1, 0]]
        """
        return _read(demands, locals())

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        weight: str | None = None,
        ring: Sequence[str | int] | FilePath | int | None = None,
        rate: float | Decimal | str | None = None,
        routing: Routing | None = None,
        line: str | int | Sequence[str] | None = None,
        capacity: int | None = None,
        rows: Literal["circuits", "traffic"] | None = None,
        protection: str | None = None,
        services: Source | Mapping[str, int] | None = None,
        sites: Source | Mapping[Any, Site] | None = None,
        growth: float | Decimal | str | None = None,
        columns: Sequence[str | int] | str | None = None,
        where: Mapping[str, Any] | Sequence[str] | str | None = None,
        ignore: Sequence[str] | str | None = None,
        decimal: str | None = None,
        format: str | None = None,
        encoding: str | None = None,
        time_slots: bool | None = None,
    ) -> Instance:
        """The instance for a graph whose edges are demands. ``weight`` names their amounts' attribute.

        The other keywords are those of ``from_demands``. Without ``ring`` or ``sites``, numbered nodes are in
        numeric order, and any others in the graph's own.
        """
        keywords = dict(locals())
        if not hasattr(graph, "is_directed"):
            raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
        if ring is None and sites is None:
            keywords["ring"] = list(map(str, sorted(graph) if all(map(is_whole, graph)) else graph))
        for source, target, amount in graph.edges(data=weight) if weight is not None else ():
            if amount is None:
                raise InputError(f"the edge from {source!r:.60} to {target!r:.60} has no {weight!r:.60}")
            keywords["columns"] = "source", "target", weight
        return _read(graph, keywords)


def _read(table: Any, keywords: Mapping[str, Any], *, square: bool = False) -> Instance:
    from ringfast.formats.content import read_object  # on first use, like every reader

    return held_instance(read_object(table, keywords, square=square))


def held_instance(data: InstanceData) -> Instance:
    """The same ring, with the methods that users call. It shares the arrays, which are read-only."""
    if isinstance(data, Instance):
        return data
    instance = object.__new__(Instance)
    vars(instance).update(vars(data))
    return instance
