"""See simplex.pxd."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

cdef double LEAST_PIVOT = 1e-7
cdef double TOLERANCE = 1e-9  # that a basic amount may go negative by, for the sake of a larger pivot


@cython.final
cdef class Simplex:
    def __init__(self, i32 most_rows):
        self.arena = Arena()
        self.inverse = <double*>self.arena.take(most_rows * most_rows, sizeof(double))
        self.amounts = <double*>self.arena.take(most_rows, sizeof(double))
        self.costs = <double*>self.arena.take(most_rows, sizeof(double))
        self.duals = <double*>self.arena.take(most_rows, sizeof(double))
        self.direction = <double*>self.arena.take(most_rows, sizeof(double))
        self.basis = self.arena.ints(most_rows)

    cdef void start(self, i32 rows) noexcept nogil:
        """With logical columns as the basis, at no cost. The caller then puts b in ``amounts``."""
        cdef i32 row
        self.rows = rows
        memset(self.inverse, 0, rows * rows * sizeof(double))
        for row in range(rows):
            self.inverse[row * rows + row], self.basis[row] = 1, logical(row, False)
            self.costs[row] = self.duals[row] = 0

    cdef void find_direction(self, const Column* column) noexcept nogil:
        """Express the entering column in terms of the basis."""
        cdef i32 k, place, rows = self.rows
        cdef double* direction = self.direction
        cdef const double* inverse
        cdef double value
        memset(direction, 0, rows * sizeof(double))
        for k in range(column.count):
            inverse, value = &self.inverse[column.rows[k] * rows], column.values[k]
            for place in range(rows):
                direction[place] += value * inverse[place]
        self.steps += column.count * rows // 8

    cdef i32 ratio_test(self) noexcept nogil:
        """The place of the column that runs out first, or -1. Of near ties, the largest pivot wins."""
        cdef i32 place, best = -1
        cdef double step = INFINITY, largest = LEAST_PIVOT
        for place in range(self.rows):
            if self.direction[place] > LEAST_PIVOT:
                step = min(step, (max(self.amounts[place], 0) + TOLERANCE) / self.direction[place])
        for place in range(self.rows):
            if self.direction[place] > largest and self.amounts[place] <= step * self.direction[place]:
                best, largest = place, self.direction[place]
        return best

    cdef void pivot(self, i32 place, i32 name, double cost) noexcept nogil:
        """The entering column takes this place in the basis."""
        cdef i32 row, other, rows = self.rows
        cdef const double* direction = self.direction
        cdef double* inverse
        cdef double share, gain = cost, per_pivot = 1 / direction[place]
        for other in range(rows):
            gain -= self.costs[other] * direction[other]
        for row in range(rows + 1):  # the amounts change as a further column of the inverse would
            inverse = &self.inverse[row * rows] if row < rows else self.amounts
            share = inverse[place] * per_pivot
            if share == 0:
                continue
            for other in range(rows):
                inverse[other] -= share * direction[other]
            inverse[place] = share
            if row < rows:
                self.duals[row] += gain * share
            self.steps += 1 + rows // 10
        self.basis[place], self.costs[place] = name, cost

    cdef void negate(self, i32 place) noexcept nogil:
        """Swap a logical column for its negative. The caller sets its cost, and then finds the duals."""
        cdef i32 row
        for row in range(self.rows):
            self.inverse[row * self.rows + place] = -self.inverse[row * self.rows + place]
        self.amounts[place] = -self.amounts[place]
        self.basis[place] = logical(row_of(self.basis[place]), not is_negated(self.basis[place]))

    cdef void find_duals(self) noexcept nogil:
        cdef i32 row, place
        cdef double dual
        for row in range(self.rows):
            dual = 0
            for place in range(self.rows):
                dual += self.costs[place] * self.inverse[row * self.rows + place]
            self.duals[row] = dual
        self.steps += self.rows * self.rows // 4

    cdef double objective(self) noexcept nogil:
        cdef i32 place
        cdef double total = 0
        for place in range(self.rows):
            total += self.costs[place] * self.amounts[place]
        return total
