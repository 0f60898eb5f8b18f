# Prices on commodities and counts make each site set light or heavy: it can carry less price than its ADMs
# cost, or more. Most sets are far from heavy, and tolls that are already at hand show it.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32

from .knapsack cimport LINE_SHIFT, MOST_SITES, Knapsack

cdef enum:
    RECENT = 6


cdef struct Count:
    i32 care, want  # a set matches if its bits in `care` are those of `want`
    i32 sign  # 1 for at least, -1 for at most
    i32 limit
    i32 weight  # the most that one wavelength counts for
    double price


@cython.final
cdef class SetPricer:
    cdef Arena arena
    cdef Knapsack knapsack
    cdef const i32[::1] sets
    cdef const double[::1] adm_prices  # by line. The last is 1.
    cdef const i32[::1] multiples  # of the first line that each holds
    cdef Count* priced  # the counts whose price is not 0
    cdef i32 priced_count
    cdef float* margins  # of each set, when it was last priced: its ADMs less its weight, or less than that
    cdef float* tolls  # that showed it
    cdef double[RECENT][MOST_SITES + 1] recent  # link prices of the sets last solved, summed from site 0
    cdef i32 newest

    cdef void take_prices(self, const double* prices, const Count* counts, i32 count) noexcept nogil
    cdef double excess(self, i32 index) noexcept nogil
    cdef double count_worth(self, i32 members) noexcept nogil
    cdef double bound_by(self, const double* links, double* tolls) noexcept nogil
    cdef void spread_tolls(self, double* links, bint whole) noexcept nogil

    cdef inline double adm_price(self, i32 members) noexcept nogil:
        return self.adm_prices[members >> LINE_SHIFT]

    cdef inline i32 counts_for(self, const Count* count, i32 members) noexcept nogil:
        return (members & count.care == count.want) * min(count.weight, self.multiples[members >> LINE_SHIFT])
