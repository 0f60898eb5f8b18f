# Routes for waiting circuits that the router finds none for: by opening ADMs, or by evicting other circuits.

cimport cython

from ringfast._support.types cimport i32, u64
from ringfast.solver.circuits.layout.layout cimport Layout
from ringfast.solver.circuits.layout.records cimport Kind, Leg

from .router cimport Router


@cython.final
cdef class Provider:
    cdef Layout layout
    cdef Router router
    cdef u64 dice

    cdef bint provide(self, i32 kind) noexcept nogil
    cdef i32 dark_for(self, const Kind* kind, i32 line) noexcept nogil
    cdef i32 some_line(self) noexcept nogil
    cdef bint connect(self, i32 wavelength, i32 one, i32 other) noexcept nogil
    cdef void force(self, i32 kind, i32 wavelength) noexcept nogil
    cdef i32 obstacle(self, i32 kind, Leg leg, i32* excess) noexcept nogil
    cdef void put(self, i32 kind, i32 copies, i32 origin, i32 termination) noexcept nogil
    cdef void hand_over(self, i32 piece) noexcept nogil
    cdef i32 wavelength_with(self, i32 one, i32 other) noexcept nogil
    cdef i32 some_hub(self, i32 near) noexcept nogil
