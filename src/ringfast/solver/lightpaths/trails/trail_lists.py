"""Trails as plain arrays, which the search stages pick from and put together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s

from .euler import take_euler_trails
from .pool import ArcPool, Trails, find_edges, turn_arcs


class TrailList(NamedTuple):
    """Trail k is the pool's edges ``steps[first[k]:first[k + 1]]``, taken ``copies[k]`` times."""

    steps: Int32s
    first: Int32s
    copies: Int32s

    @classmethod
    def of(cls, trails: Trails, since: int = 0) -> TrailList:
        """The trails, but for the first few."""
        steps, first, copies = trails.arrays()
        return cls(steps[first[since] :], first[since:] - first[since], copies[since:])

    @property
    def sizes(self) -> Int32s:
        return np.diff(self.first)

    def times(self, copies: Int32s) -> TrailList:
        return self._replace(copies=copies.astype(np.int32))


def joined(parts: Sequence[TrailList]) -> TrailList:
    first = np.cumsum(np.concatenate([[0], *(part.sizes for part in parts)]), dtype=np.int32)
    return TrailList(
        np.concatenate([part.steps for part in parts]), first, np.concatenate([part.copies for part in parts])
    )


def gather(pool: ArcPool, *parts: TrailList) -> Trails:
    trails = Trails(pool)
    for part in parts:
        trails.extend(*part)
    return trails


def complete(trails: Trails, split: bool) -> Trails:
    """Take what is left in any way that the variant allows: Euler trails, or each arc alone."""
    if split:
        take_euler_trails(trails)
    else:
        left = trails.remaining()
        edges = np.flatnonzero(left).astype(np.int32)
        trails.extend(edges, np.arange(len(edges) + 1, dtype=np.int32), left[edges])
    return trails


def has_short_arcs(pool: ArcPool) -> bool:
    """Whether the mean arc spans under a third of the ring, so that most chains are long."""
    origin, termination, copies = pool.edge_arrays()
    links = (termination - origin) % pool.nodes @ copies.astype(np.int64)
    return 3 * int(links) < pool.nodes * pool.lightpaths


def has_short_chords(pool: ArcPool) -> bool:
    """Likewise for free direction: whether the mean shorter way is under an eighth of the ring."""
    origin, termination, _ = pool.edge_arrays()
    span = np.abs(termination - origin)
    return 8 * float(np.minimum(span, pool.nodes - span).mean()) < pool.nodes


def arcs_left(trails: Trails, free: bool) -> tuple[Int32s, Int64s]:
    """The distinct arcs left and their copies. With free direction, an arc and its opposite are one."""
    left = trails.remaining()
    arcs = np.column_stack(trails.pool.edge_arrays()[:2])[left > 0]
    arcs = np.sort(arcs, axis=1) if free else arcs
    # By keys, since NumPy's comparison of whole rows turns a Ctrl-C into a TypeError.
    keys = arcs[:, 0].astype(np.int64) * trails.pool.nodes + arcs[:, 1]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return arcs[first], np.bincount(which, left[left > 0]).astype(np.int64)


def rebuild(kept: Trails, arcs: Int32s, first: Int32s, copies: Int32s) -> Trails:
    """Complete the kept trails with others, given by their arcs' ends. This uses up ``kept``.

    Where those run against the pool's arcs, the result is of a new pool with the lightpaths turned.
    """
    pool, (origin, termination) = kept.pool, np.ascontiguousarray(arcs.T)
    steps = find_edges(pool, origin, termination)
    carried = np.bincount(steps + 1, np.repeat(copies, np.diff(first)), pool.edges + 1)[1:]
    turns = (kept.remaining() - carried).clip(0).astype(np.int32)
    if turns.any():
        turned, listed = ArcPool(pool.nodes, turn_arcs(pool, turns)), TrailList.of(kept)
        same_edge = find_edges(turned, *pool.edge_arrays()[:2])
        kept = gather(turned, listed._replace(steps=same_edge[listed.steps]))
        steps = find_edges(turned, origin, termination)
    kept.extend(steps, first, copies)
    return kept
