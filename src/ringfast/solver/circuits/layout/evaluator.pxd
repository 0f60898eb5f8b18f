# The objective, in whole numbers: the parts that a plan adds. Counting ADMs is the case in which an ADM
# costs 1 and all else nothing. Splits and cross-connects have their prices with the kinds and the sites.

cimport cython

from ringfast._support.types cimport i32, i64, u8

from .records cimport Adm, Wavelength


cdef struct Line:
    i64 capacity, adm_price, optic_price, regenerator_price, offered


@cython.final
cdef class Evaluator:
    cdef const i64[:, ::1] table  # of the lines
    cdef const Line* lines
    cdef i32 line_count, usual_line, offered_count, nodes
    cdef double per_cost  # in ADMs of the usual line, with their optics
    cdef bint prices_light
    cdef const u8[:, ::1] optics  # whether each installed ADM has one to the east, and one to the west
    cdef const i32[::1] farthest  # the node that light reaches from each, on the ring laid out twice
    cdef const i64[::1] regenerators  # those installed, as wavelength << 32 | node, in order

    cdef i64 light_cost(self, const Wavelength* light, const Adm* adms) noexcept nogil
    cdef i32 new_regenerators(self, const Adm* adm, i32 termination) noexcept nogil
    cdef bint regenerates(self, i64 place) noexcept nogil
