# Where each kind's circuits are: in parcels on routes, or waiting for one. These are lists and no more.
# The layout decides what may go in them, and what it costs.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64

from .records cimport Adm, Kind, Leg, Piece, Site, Wavelength


@cython.final
cdef class Parcels:
    cdef Arena arena
    cdef Kind* kinds
    cdef Site* sites
    cdef Adm* adms
    cdef Piece* pieces
    cdef i32 top, spare, count, most  # of the pieces. One below the top is spare if its `first` is NONE.
    cdef i32* waiting_kinds
    cdef i32 waiting_count
    cdef i64 waiting, waiting_slots

    cdef i32 add(self, i32 kind, i32 copies, const Leg* route, i32 legs) noexcept nogil
    cdef i32 new_parcel(self, i32 kind, const Leg* route, i32 legs) noexcept nogil
    cdef void drop_parcel(self, i32 piece) noexcept nogil
    cdef void wait(self, i32 kind, i32 copies) noexcept nogil
    cdef i32 write(self, i32[:, ::1] table, const Wavelength* wavelengths) noexcept nogil
