# A dense revised simplex for small linear programs whose columns are found as they are needed:
# minimise cost . x with A x = b and x >= 0. The caller prices columns by `duals`, and offers the good ones.
#
# No bound trusts it. Each is worked out afresh from the duals, so an error here can only weaken one.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64


cdef struct Column:  # sparse
    i32* rows
    double* values
    i32 count
    double cost


@cython.final
cdef class Simplex:
    cdef Arena arena
    cdef i32 rows
    cdef double* inverse  # of the basis, column by column
    cdef double* amounts  # of the basic columns
    cdef double* costs
    cdef i32* basis  # their names: the caller's numbers from 0 up, or a `logical`
    cdef double* duals
    cdef double* direction  # of the entering column, in terms of the basis
    cdef i64 steps

    cdef void start(self, i32 rows) noexcept nogil
    cdef void find_direction(self, const Column* column) noexcept nogil
    cdef i32 ratio_test(self) noexcept nogil
    cdef void pivot(self, i32 place, i32 name, double cost) noexcept nogil
    cdef void negate(self, i32 place) noexcept nogil
    cdef void find_duals(self) noexcept nogil
    cdef double objective(self) noexcept nogil


# Each row has two logical columns, which hold only a 1 or only a -1 in that row. Their names are negative.

cdef inline i32 logical(i32 row, bint negated) noexcept nogil:
    return ~(2 * row + negated)


cdef inline bint is_logical(i32 name) noexcept nogil:
    return name < 0


cdef inline i32 row_of(i32 name) noexcept nogil:
    return ~name >> 1


cdef inline bint is_negated(i32 name) noexcept nogil:
    return ~name & 1


cdef inline double reduced_cost(const Column* column, const double* duals) noexcept nogil:
    cdef double cost = column.cost
    cdef i32 k
    for k in range(column.count):
        cost -= column.values[k] * duals[column.rows[k]]
    return cost
