"""Indexing columns by row. See incidence.pxd for the layout."""

cimport cython

from .buckets cimport group_by
from .columns cimport Columns
from .memory cimport ints


@cython.final
cdef class Incidence:
    def __init__(self, Columns columns not None, const i32[::1] choices not None):
        cdef i32 rows = columns.graph.rows, size = 0, k, entry
        self.column, self.count = choices, choices.shape[0]
        for k in range(self.count):
            self.size += columns.first[choices[k] + 1] - columns.first[choices[k]]
        cdef i32[::1] row = ints(self.size), owner = ints(self.size)
        self.first, self.choice = ints(rows + 2), ints(self.size)
        with nogil:
            for k in range(self.count):
                for entry in range(columns.first[choices[k]], columns.first[choices[k] + 1]):
                    row[size], owner[size] = columns.entries[entry], k
                    size += 1
            group_by(&row[0], NULL, size, rows, &self.first[0], &self.choice[0])
            for k in range(size):
                self.choice[k] = owner[self.choice[k]]
            for k in range(rows):
                self.longest = max(self.longest, self.first[k + 1] - self.first[k])
