# A move closes and opens a few ADMs and routes the circuits that this displaces. One that finds no route
# waits, at a penalty, so that the search can pass from one design to the next in small steps.
# A move leaves its changes in the journal, for the annealer to keep or take back.

cimport cython

from ringfast._support.types cimport i32, u64
from ringfast.solver.circuits.layout.layout cimport Layout
from ringfast.solver.circuits.layout.records cimport Kind, Site

from .provider cimport Provider
from .router cimport Router


cdef struct Odds:  # see tuning.py
    double pushing, relining
    double closing, shuffling, replacing
    double same_wavelength, same_site, elsewhere
    double fresh, known, hub, informed
    double ageing, noise, greed
    double shifting, detoured, hope, pushing_heat, pushing_waiting


@cython.final
cdef class Moves:
    cdef Layout layout
    cdef Router router
    cdef Provider provider
    cdef u64 dice
    cdef Odds odds
    cdef double allowed  # the most that the move in hand may rise by

    cdef void move(self) noexcept nogil
    cdef void replace_adm(self, i32 adm) noexcept nogil
    cdef void shift_adm(self, i32 adm) noexcept nogil
    cdef bint may_shift(self, i32 closed, i32 wavelength, i32 site) noexcept nogil
    cdef void change_line(self, i32 wavelength) noexcept nogil
    cdef void absorb(self, i32 wavelength) noexcept nogil
    cdef void serve_detoured(self) noexcept nogil
    cdef void serve_kind(self, i32 kind, bint may_close, i32 site) noexcept nogil
    cdef void make_way(self, i32 wavelength, i32 site, i32 spared) noexcept nogil
    cdef void shuffle(self) noexcept nogil
    cdef void reroute(self, i32 since) noexcept nogil
    cdef void reroute_by_size(self, i32 since, double hope) noexcept nogil
    cdef bint left_waiting(self, i32 change) noexcept nogil
    cdef i32 some_left_waiting(self) noexcept nogil
    cdef void fill(self, i32 site, i32 wavelength) noexcept nogil

    cdef i32 wavelength_for(self, const Kind* kind, i32 here, i32 there) noexcept nogil
    cdef i32 most_wanted(self, i32 here, const Site* there) noexcept nogil
    cdef bint fits(self, i32 kind, i32 wavelength, i32 here) noexcept nogil
    cdef i32 some_wavelength_at(self, const Site* site) noexcept nogil
    cdef i32 some_waiting_kind(self) noexcept nogil
    cdef i32 some_adm(self) noexcept nogil
