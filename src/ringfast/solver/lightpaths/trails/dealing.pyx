"""Which lightpaths lie on which trail. Equal ones are dealt out as splitting.pyx deals them."""

from ringfast._support.containers cimport ints
from ringfast._support.types cimport i32

from .pool cimport ArcPool, edge_of

import numpy as np


def deal_lightpaths(ArcPool pool not None, const i32[::1] steps, const i32[::1] first, const i32[::1] copies):
    """A row (chain, lightpath) for each arc along each copy of each trail. The trails must hold every arc."""
    table = np.empty((pool.lightpaths, 2), np.int32)
    cdef i32[:, ::1] rows = table
    cdef i32[::1] row_of = ints(pool.lightpaths)  # for each copy of each edge
    cdef i32[::1] cursor = ints(pool.edges)  # into an edge's copies: up as they are filled, then down
    cdef i32 edge, trail, length, k, lightpath, row = 0, chain = 0, _
    with nogil:
        for edge in range(pool.edges):
            cursor[edge] = cursor[edge - 1] + pool.capacity[edge - 1] if edge else 0
        for trail in range(copies.shape[0]):
            length = first[trail + 1] - first[trail]
            for _ in range(copies[trail]):
                for k in range(length - 1, -1, -1):
                    edge = steps[first[trail] + k]
                    rows[row + k, 0], row_of[cursor[edge]] = chain, row + k
                    cursor[edge] += 1
                row, chain = row + length, chain + 1
        for lightpath in range(pool.lightpaths):
            edge = edge_of(pool, lightpath)
            cursor[edge] -= 1
            rows[row_of[cursor[edge]], 1] = lightpath
    return table
