"""The problem: a ring and its lightpaths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from ._support.arrays import Int32s, is_whole, read_only, whole_rows
from ._support.limits import check_lightpaths, check_nodes
from .errors import InputError

ROUTINGS = ("clockwise", "shortest", "free")


@dataclass(frozen=True)
class Assumptions:
    """What a reader took as given in turning traffic into lightpaths, for the summary to state."""

    ring_order: str | None = None  # where the order of the nodes came from, as a phrase
    rate: str | None = None  # the traffic on one wavelength, as an exact decimal
    left_out: tuple[str, ...] = ()  # a phrase for each kind of row that gave no lightpath
    symmetric: bool = False  # the same traffic both ways between every pair


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A ring and the lightpaths on it, validated and immutable.

    ``nodes`` is a count, or the names in clockwise order. ``arcs`` has a row (origin, termination) for
    each lightpath, as indices or names. ``ids`` are the user's own labels for them. ``routing`` is
    "clockwise", "shortest" (each takes its shorter way round) or "free" (the solver picks).

    >>> Instance(["A", "B", "C"], [("A", "C"), (2, 1)]).arcs.tolist()
    [[0, 2], [2, 1]]
    """

    nodes: int
    names: tuple[str, ...] | None
    arcs: Int32s
    routing: str
    ids: tuple[str | int, ...] | None
    assumptions: Assumptions

    def __init__(
        self,
        nodes: int | Iterable[str],
        arcs: Any,
        *,
        routing: str = "clockwise",
        ids: Iterable[str | int] | None = None,
        assumptions: Assumptions | None = None,
    ) -> None:
        check_routing(routing)
        count, names = _ring(nodes)
        rows = _arcs(count, names, arcs)
        vars(self).update(
            nodes=count,
            names=names,
            arcs=read_only(shorter_way(count, rows) if routing == "shortest" else rows),
            routing=routing,
            ids=None if ids is None else _ids(ids, len(rows)),
            assumptions=assumptions or Assumptions(),
        )

    @classmethod
    def from_matrix(
        cls, matrix: Any, *, ring: Any = None, rate: Any = None, routing: str | None = None
    ) -> Instance:
        """The lightpaths for a square matrix of traffic from row to column: an array, rows or a data frame.

        The keywords are those of ``read``. Where the matrix has no labels, ``ring`` names its rows.

        >>> Instance.from_matrix([[0, 25], [10, 0]], rate=10).arcs.tolist()
        [[0, 1], [0, 1], [0, 1], [1, 0]]
        """
        from .formats.tables.in_memory import from_matrix

        return from_matrix(matrix, ring=ring, rate=rate, routing=routing)

    @classmethod
    def from_demands(
        cls,
        demands: Any,
        *,
        ring: Any = None,
        rate: Any = None,
        routing: str | None = None,
        columns: Any = None,
    ) -> Instance:
        """The lightpaths for rows (source, target[, amount[, id]]), records, a mapping or a data frame.

        The keywords are those of ``read``. As in a file, a number is a node's name and not its index.

        >>> Instance.from_demands([("B", "A", 2)], ring=["A", "B", "C"]).arcs.tolist()
        [[1, 0], [1, 0]]
        """
        from .formats.tables.in_memory import from_demands

        return from_demands(demands, ring=ring, rate=rate, routing=routing, columns=columns)

    def name(self, node: int) -> str:
        """The node's name, or its number where the ring has no names."""
        return self.names[node] if self.names else str(node)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Instance)
            and self._labels() == other._labels()
            and (np.array_equal(self.arcs, other.arcs))
        )

    def __hash__(self) -> int:
        return hash((self.nodes, self.routing, len(self.arcs)))

    def __repr__(self) -> str:
        return f"<Instance: {self.nodes} nodes, {len(self.arcs)} lightpaths, {self.routing}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, arcs=read_only(state["arcs"]))

    def _labels(self) -> tuple[object, ...]:
        return self.nodes, self.names, self.routing, self.ids


def check_routing(routing: object) -> None:
    if not isinstance(routing, str) or routing not in ROUTINGS:
        raise InputError(f"unknown routing {routing!r:.60}; choose from {', '.join(ROUTINGS)}")


def shorter_way(nodes: int, arcs: Int32s) -> Int32s:
    """The arcs, each turned round if that makes it shorter. A tie keeps its direction."""
    longer = (arcs[:, 1] - arcs[:, 0]) % nodes > nodes // 2
    return np.ascontiguousarray(np.where(longer[:, None], arcs[:, ::-1], arcs))


def not_on_ring(name: str, names: Iterable[str]) -> InputError:
    """The error for an unknown node name, with the nearest known one."""
    known = {known.casefold(): known for known in names}
    nearest = get_close_matches(name.casefold()[:200], known, n=1, cutoff=0.4)
    hint = f"; did you mean {known[nearest[0]]!r}?" if nearest else ""
    return InputError(f"node {name!r:.200} is not on the ring{hint}")


def _ring(nodes: Any) -> tuple[int, tuple[str, ...] | None]:
    if is_whole(nodes):
        count, names = int(nodes), None
    elif isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes | set | frozenset):
        names = _names(nodes)
        count = len(names)
    else:
        raise InputError(f"nodes must be a whole number or the names in clockwise order, not {nodes!r:.60}")
    if count < 1:
        raise InputError(f"a ring needs at least one node, not {count}")
    check_nodes(count)
    return count, names


def _names(nodes: Iterable[object]) -> tuple[str, ...]:
    listed = tuple(nodes)
    for index, name in enumerate(listed):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"node {index}: a name must be a non-empty string, not {name!r:.60}")
    names = tuple(map(str, listed))
    if len(set(names)) < len(names):
        twin = Counter(names).most_common(1)[0][0]
        first = names.index(twin)
        raise InputError(f"nodes {first} and {names.index(twin, first + 1)} have the same name, {twin!r}")
    return names


def _arcs(nodes: int, names: tuple[str, ...] | None, arcs: Any) -> Int32s:
    index = {name: node for node, name in enumerate(names or ())}

    def node_called(name: str) -> int:
        if name not in index:
            raise not_on_ring(name, index) if names else InputError(f"{name!r:.60} is not a node number")
        return index[name]

    if isinstance(arcs, np.ndarray | list | tuple) and getattr(arcs, "ndim", 1) > 0:
        check_lightpaths(len(arcs))
    table = whole_rows(arcs, 2, "arcs", node_called)
    check_lightpaths(len(table))
    if len(table) and (int(table.min()) < 0 or int(table.max()) >= nodes):
        row, column = np.argwhere((table < 0) | (table >= np.int64(nodes)))[0]
        raise InputError(f"arcs row {row}: node {table[row, column]} is not on the ring of 0 to {nodes - 1}")
    rows = np.array(table, dtype=np.int32, order="C")
    if (loops := rows[:, 0] == rows[:, 1]).any():
        row = loops.argmax()
        node = repr(names[rows[row, 0]]) if names else rows[row, 0]
        raise InputError(f"arcs row {row}: origin and termination are the same node, {node}")
    return rows


def _ids(ids: Any, lightpaths: int) -> tuple[str | int, ...]:
    if isinstance(ids, str | bytes | dict | set) or not isinstance(ids, Iterable):
        raise InputError(f"ids must list one label for each lightpath, not {ids!r:.60}")
    labels = tuple(ids)
    if len(labels) != lightpaths:
        raise InputError(f"there are {len(labels)} ids for {lightpaths} lightpaths")
    if set(map(type, labels)) <= {str, int}:
        return labels
    for row, label in enumerate(labels):
        if not (isinstance(label, str) or is_whole(label)):
            raise InputError(f"ids row {row}: an id must be a string or a whole number, not {label!r:.60}")
    return tuple(str(label) if isinstance(label, str) else int(label) for label in labels)
