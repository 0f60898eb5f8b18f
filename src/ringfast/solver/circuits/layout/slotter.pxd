# Whether a layout's wavelengths can be given time slots. The search goes by load, which is far quicker, and
# asks only when a layout is about to be the best. A wavelength that has failed then, or that has kept
# segments with slots, is *tight*: every circuit that is to join it is tried first.

cimport cython

from ringfast._support.types cimport i32
from ringfast.solver.circuits.slots.colouring cimport Colouring

from .layout cimport Layout
from .records cimport Kind


@cython.final
cdef class Slotter:
    cdef Layout layout
    cdef Colouring colouring

    cdef i32 room(
        self, const Kind* kind, i32 wavelength, i32 origin, i32 termination, i32 copies
    ) noexcept nogil
    cdef i32 misfit(self) noexcept nogil
    cdef void describe(self, i32 wavelength, bint halved) noexcept nogil
    cdef i32 attempt(self, i32 attempts) noexcept nogil
