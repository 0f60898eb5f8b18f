"""A ring's nodes, its arcs and their ids, from what a caller gives."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from ringfast._support.arrays import Int32s, is_whole, whole_rows
from ringfast._support.limits import check_lightpaths, check_nodes
from ringfast.errors import InputError

from .sites import not_on_ring


def checked_ring(nodes: Any) -> tuple[int, tuple[str, ...] | None]:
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


def checked_arcs(nodes: int, names: tuple[str, ...] | None, arcs: Any) -> Int32s:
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


def checked_ids(ids: Any, lightpaths: int) -> tuple[str | int, ...]:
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
