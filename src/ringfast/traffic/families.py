"""Seeded families of synthetic traffic, for benchmarks and tests."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import is_whole
from ringfast._support.limits import check_lightpaths, check_nodes
from ringfast.errors import InputError
from ringfast.model.instance import InstanceData, shorter_way

FAMILIES = ("uniform", "shortest", "local", "hub", "planted", "all-to-all", "worst-paper", "worst-improved")


def generated(family: str, nodes: int, arcs: int, seed: int) -> InstanceData:
    """``ringfast.generate`` describes the families."""
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r:.60}; choose from {', '.join(FAMILIES)}")
    for name, value, least in (("nodes", nodes, 2), ("arcs", arcs, 0), ("seed", seed, 0)):
        if not (is_whole(value) and value >= least):
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r:.60}")
    nodes, arcs, seed = int(nodes), int(arcs), int(seed)
    if seed >= 2**32:
        raise InputError(f"seed must be below 2**32, not {seed}")
    check_nodes(nodes)
    if family.startswith("worst-"):
        return InstanceData(
            nodes, _linked_squares(nodes) if family == "worst-paper" else _ring_of_triangles(nodes)
        )
    check_lightpaths(nodes * (nodes - 1) // 2 if family == "all-to-all" else arcs)
    # NumPy freezes the stream of RandomState, and not that of Generator.
    return InstanceData(nodes, _draw(family, nodes, arcs, np.random.RandomState(seed)))


def _linked_squares(nodes: int) -> NDArray[Any]:
    """k valid closed chains of four arcs on 3k + 1 nodes, each sharing one node with the next."""
    if nodes < 4:
        raise InputError(f'"worst-paper" needs at least 4 nodes, not {nodes}')
    k = (nodes - 1) // 3
    j = np.arange(k, dtype=np.int32)
    firsts, thirds = k // 2 + 1, (k + 1) // 2  # the distinct first stops and third stops
    stops = np.column_stack([(j + 1) // 2, firsts + j, firsts + k + j // 2, firsts + k + thirds + j])
    return np.column_stack([stops.ravel(), np.roll(stops, -1, axis=1).ravel()])


def _ring_of_triangles(nodes: int) -> NDArray[Any]:
    """k triangles of two laps on 2k nodes, whose short arcs together close in one lap."""
    if nodes < 6:
        raise InputError(f'"worst-improved" needs at least 6 nodes, not {nodes}')
    used = nodes // 2 * 2
    corners = (np.arange(0, used, 2, dtype=np.int32)[:, None] + np.array([0, 2, 1], np.int32)) % used
    return np.column_stack([corners.ravel(), np.roll(corners, -1, axis=1).ravel()])


def _draw(family: str, nodes: int, arcs: int, random: np.random.RandomState) -> NDArray[Any]:
    if family == "hub":
        return _hub(nodes, arcs, random)
    if family == "planted":
        return _planted(nodes, arcs, random)
    if family == "all-to-all":
        return shorter_way(nodes, np.column_stack(np.triu_indices(nodes, 1)))
    longest = {"uniform": nodes - 1, "shortest": nodes // 2, "local": min(nodes - 1, max(2, nodes // 8))}
    rows = np.empty((arcs, 2), np.int32)
    rows[:, 0] = random.randint(0, nodes, arcs)
    rows[:, 1] = (rows[:, 0] + random.randint(1, longest[family] + 1, arcs)) % nodes
    return rows


def _hub(nodes: int, arcs: int, random: np.random.RandomState) -> NDArray[Any]:
    """Draw pairs a batch at a time, and keep those of two different nodes."""
    weight = 1 / (1 + random.permutation(nodes))
    rows, count = np.empty((arcs, 2), np.int32), 0
    while count < arcs:
        pairs = random.choice(nodes, (min(2 * arcs, 2**20), 2), p=weight / weight.sum())
        pairs = pairs[pairs[:, 0] != pairs[:, 1]][: arcs - count]
        rows[count : count + len(pairs)] = pairs
        count += len(pairs)
    return rows


def _planted(nodes: int, arcs: int, random: np.random.RandomState) -> NDArray[Any]:
    rows: list[tuple[int, int]] = []
    while len(rows) < arcs:
        stops = sorted(random.choice(nodes, min(nodes, random.randint(3, 7)), replace=False).tolist())
        rows += zip(stops, stops[1:] + stops[:1], strict=True)
    return random.permutation(np.array(rows, np.int32).reshape(-1, 2))
