"""Dropping the nodes that no arc touches, at the cost of the used ones."""

from ringfast._support.bits cimport bit, lowest_bit
from ringfast._support.containers cimport ints, words
from ringfast._support.types cimport i32, u64

import numpy as np


def drop_unused(i32 nodes, const i32[:, ::1] arcs not None):
    """Return the used nodes in order, and the arcs as indices into them. None if all nodes are used."""
    cdef u64[::1] used = words(nodes // 64)
    cdef i32 count
    with nogil:
        count = mark(nodes, arcs, &used[0])
    if count == nodes:
        return None
    kept, renumbered = np.empty(count, np.int32), np.empty((arcs.shape[0], 2), np.int32)
    cdef i32[::1] original = kept, index = ints(nodes)
    cdef i32[:, ::1] rows = renumbered
    cdef i32 k, node
    with nogil:
        count = 0
        for k in range(nodes // 64 + 1):
            while used[k]:
                node = 64 * k + lowest_bit(used[k])
                original[count], index[node] = node, count
                count += 1
                used[k] &= used[k] - 1
        for k in range(arcs.shape[0]):
            rows[k, 0], rows[k, 1] = index[arcs[k, 0]], index[arcs[k, 1]]
    return kept, renumbered


cdef i32 mark(i32 nodes, const i32[:, ::1] arcs, u64* used) noexcept nogil:
    cdef i32 count = 0, k, side, node
    for k in range(arcs.shape[0]):
        for side in range(2):
            node = arcs[k, side]
            count += (used[node >> 6] & bit(node)) == 0
            used[node >> 6] |= bit(node)
        if count == nodes:
            break
    return count
