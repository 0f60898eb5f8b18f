"""See pool.pxd."""

cimport cython
from libc.math cimport fabs

from .knapsack cimport BLSR_BIT

cdef double LEAST_ENTRY = 1e-9


@cython.final
cdef class ColumnPool:
    def __init__(self, i32 size, i32 rows, i32 permanent):
        self.arena, self.size = Arena(), size
        self.count = self.permanent = self.oldest = permanent
        self.columns = <Column*>self.arena.take(size, sizeof(Column))
        self.sets, self.basic = self.arena.filled(size, 0), <u8*>self.arena.zeroed(size, 1)
        cdef i32* indices = self.arena.ints(size * rows)
        cdef double* values = <double*>self.arena.take(size * rows, sizeof(double))
        cdef i32 k
        for k in range(size):
            self.columns[k] = Column(rows=&indices[k * rows], values=&values[k * rows], count=0, cost=0)

    cdef i32 new_column(self, i32 members, double adm_price) noexcept nogil:
        """An empty column that costs its ADMs, in place of the oldest that is not basic."""
        cdef i32 name = self.oldest
        while self.basic[name]:
            name = name + 1 if name + 1 < self.size else self.permanent
        self.oldest = name + 1 if name + 1 < self.size else self.permanent
        self.count = max(self.count, name + 1)
        self.sets[name], self.columns[name].count, self.columns[name].cost = members, 0, 0
        members &= BLSR_BIT - 1
        while members:
            self.columns[name].cost += adm_price
            members &= members - 1
        return name

    cdef void append(self, i32 name, i32 row, double value) noexcept nogil:
        cdef Column* column = &self.columns[name]
        if fabs(value) > LEAST_ENTRY:
            column.rows[column.count], column.values[column.count] = row, value
            column.count += 1
