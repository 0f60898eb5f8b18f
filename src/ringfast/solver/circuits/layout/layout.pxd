# A plan in the making. It keeps every rule, except that some circuits may be *waiting* for a route.
# records.pxd has the terms.
#
# Every change goes into a journal, so that a move can be tried and then kept or taken back. A move is judged
# by its `rise`: the change in the true cost, counted in ADMs, plus the charges that steer the search.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64

from .evaluator cimport Evaluator
from .hop_index cimport HopIndex
from .parcels cimport Parcels
from .records cimport Adm, Kind, Leg, Piece, Site, Wavelength


cdef enum:  # in the journal
    MOST_CHANGES = 1 << 15
    MOST_LEGS = 1 << 17


cdef enum Action:
    OPENED, CLOSED, CARRIED, RELINED


cdef struct Change:
    Action action
    i32 subject  # an ADM, a kind or a wavelength
    i32 copies, first_leg, legs  # copies are negative where they were lifted; of a wavelength, its old line


cdef struct Tariff:  # in ADMs
    double pressure  # times each waiting circuit's penalty
    double wavelength
    double protected  # for each wavelength that carries a protected circuit, and so needs optics both ways
    double split  # for each circuit
    double length  # for each circuit that runs the whole ring
    double fill  # for a wavelength's worth of slots on every link
    double easing  # the splits at a site by which moves have been charged half of its cross-connect
    double hop  # for a wavelength's worth of slots on one hop


@cython.final
cdef class Layout:
    cdef Arena arena
    cdef Evaluator evaluator
    cdef Parcels parcels
    cdef HopIndex index  # or None
    cdef i32 nodes, per_wavelength, kind_count
    cdef i32 in_service  # the wavelengths that are, which have the first numbers
    cdef bint all_blsr
    cdef Tariff tariff
    cdef Kind* kinds
    cdef Site* sites
    cdef Wavelength* wavelengths
    cdef Adm* adms
    cdef Piece* pieces
    cdef double per_slot

    cdef readonly i32 adm_count, lit
    cdef readonly i64 cost, splits, most_adms
    cdef i32* closable
    cdef i32* by_light  # the wavelengths, the lit ones first
    cdef i32* unpriced
    cdef i32* unslotted
    cdef i32 closable_count, wavelength_count, unpriced_count, unslotted_count
    cdef i32 adm_top, spare_adm

    cdef Change* changes
    cdef Leg* legs  # of the changes
    cdef i32 change_count, leg_count
    cdef i64 kept_cost  # before the changes in the journal
    cdef double charges  # of the tariff, on those changes
    cdef bint jammed  # a change was refused, so the move must be taken back
    cdef i64 steps

    cdef i32 find(self, i32 wavelength, i32 site) noexcept nogil
    cdef i32 adm_before(self, i32 wavelength, i32 site) noexcept nogil
    cdef bint may_open(self, i32 wavelength, i32 site) noexcept nogil
    cdef i32 headroom(self, i32 wavelength, i32 protection) noexcept nogil
    cdef i32 peak(self, i32 wavelength) noexcept nogil
    cdef double route_charge(self, i32 kind, i32 origin, i32 termination) noexcept nogil
    cdef double rise(self) noexcept nogil

    cdef i32 open(self, i32 wavelength, i32 site) noexcept nogil
    cdef void close(self, i32 adm) noexcept nogil
    cdef void carry(self, i32 kind, i32 copies, const Leg* route, i32 legs) noexcept nogil
    cdef void lift(self, i32 piece, i32 copies) noexcept nogil
    cdef void reline(self, i32 wavelength, i32 line) noexcept nogil
    cdef void close_idle(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void take_back(self) noexcept nogil
    cdef void rewind(self, i32 changes) noexcept nogil

    cdef Change* note(self, Action action, i32 subject) noexcept nogil
    cdef void link(self, i32 adm) noexcept nogil
    cdef void unlink(self, i32 adm) noexcept nogil
    cdef void count_adm(self, const Adm* adm, i32 sign) noexcept nogil
    cdef void index_hop(self, i32 adm) noexcept nogil
    cdef void set_line(self, i32 wavelength, i32 line) noexcept nogil
    cdef void set_ceiling(self, Wavelength* light) noexcept nogil
    cdef void apply(self, const Change* change, i32 copies) noexcept nogil
    cdef void load(self, Leg leg, i32 slots, i32 protection, i32 segments) noexcept nogil
    cdef void split_at(self, i32 site, const Kind* kind, i32 copies) noexcept nogil
    cdef void touch(self, i32 wavelength, bint relit) noexcept nogil
