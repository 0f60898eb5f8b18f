# The most price that one wavelength can carry, given the sites that have an ADM on it: a fractional
# knapsack with a row for each hop.
#
# Any prices on the hops, or *tolls*, give an upper bound: the worth of all their slots, and the profit of
# each item that pays more than its cheapest route costs. The best tolls come from a simplex whose columns are
# such selections of items (Dantzig-Wolfe).

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u8

from .simplex cimport Column, Simplex

cdef enum:
    MOST_SITES = 16
    BLSR_BIT = 1 << 16  # of a site set, for a wavelength that is a blsr
    LINE_SHIFT = 17  # the bits from here up are its line


cdef struct Commodity:  # or the legs of one site, which is then both `one` and `other`
    i32 one, other
    bint all_round, either_way
    double price  # of a slot


cdef struct Item:  # a commodity within the set. Its routes run clockwise between places in the set.
    i32 commodity
    i32 ways  # 0 where it takes the whole ring
    i32[2] start
    i32[2] stop
    double price, most


@cython.final
cdef class Knapsack:
    cdef Arena arena
    cdef Simplex simplex
    cdef Commodity* commodities  # in order of their lower site and then their higher
    cdef i32 commodity_count, sites, hubs
    cdef i32[MOST_SITES * MOST_SITES + 1] first  # of the commodities between two sites
    cdef const double[::1] capacity  # by sort of wavelength: twice its line, and 1 more for a blsr
    cdef const double[:, ::1] most  # slots of each commodity on each sort

    cdef i32 size  # of the set in hand
    cdef i32[MOST_SITES] members
    cdef double slots
    cdef Item* items
    cdef i32 item_count
    cdef bint routed  # whether any item takes less than the whole ring
    cdef u8* selections  # one for each column of the simplex, and one spare: whether each item is taken
    cdef double[MOST_SITES + 1] tolls  # the best so far: hop prices, summed from the first member on
    cdef double upper, lower
    cdef i64 steps

    cdef void take_set(self, i32 members) noexcept nogil
    cdef void add_legs(self, i32 place) noexcept nogil
    cdef double upper_bound(self, const double* tolls) noexcept nogil
    cdef void solve(self, double enough) noexcept nogil
    cdef double select(self, const double* tolls, u8* selection, Column* column) noexcept nogil
    cdef double carried(self, i32 item) noexcept nogil
