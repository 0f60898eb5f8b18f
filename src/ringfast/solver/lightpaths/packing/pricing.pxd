# There are far too many columns to list, so they are found as shortest paths under whole prices.
#
# Paths is what a variant of the problem supplies. It looks at its columns in *views*, such as all those
# from one root. A look gives *endings*, and each column of the view is one ending and then *steps* back
# from place to place until HOME. Both add a row to the column and a *toll* to its cost, so that
#
#     reduced cost = the prices of its rows + its tolls,    value = -tolls / scale.

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64


cdef enum:
    HOME = -1
    NO_ROW = -1


cdef struct Step:
    i32 row
    i32 place  # that it leads back to
    i64 toll
    i64 rest  # no way on from that place costs less


cdef class Paths:
    cdef readonly i32 places, scale
    cdef i32 unsteered  # a row that every column has, and whose load so says nothing of any, or NO_ROW
    cdef i32 widest  # the most steps from one place
    cdef i32 most_visits  # of one place, by a walk that the LP may take for a column
    cdef const i32[::1] price
    cdef i64 work  # counted steps, of a few nanoseconds each
    cdef bint partial  # only some views get a look, so each should offer all columns that it sees
    cdef bint unsettled  # the distances of some look are not sure, so that nothing is proved

    cdef Arena arena
    cdef Step* endings
    cdef i32 ending_count

    cdef int allow_endings(self, i64 count) except -1
    # List the view's endings through which a column costs no more than dearest. Every such column must
    # have the row of one of them, whose cost, rest included, is no more than the column's.
    # Unless this is the first view of a part, the last look was at the view before.
    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil
    # Write any rows that come before the ending's own. Return how many, and make the ending a plain step.
    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil
    # List the steps on from a place that was reached by a row, whose price, toll and rest fit the spare.
    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil


cdef inline Step step_to(i32 place, i32 row, i64 toll, i64 rest) noexcept nogil:
    return Step(row=row, place=place, toll=toll, rest=rest)


cdef inline void add_ending(Paths paths, Step ending) noexcept nogil:
    paths.endings[paths.ending_count] = ending
    paths.ending_count += 1
