# A plan in the making. It keeps every rule, except that some circuits may be *waiting* for a route.
#
# The ADMs of a wavelength form a ring, and a *hop* is the stretch from one to the next. Loads change only at
# ADMs, so they are kept by hop, and nothing here grows with the number of links. A *parcel* is some like
# circuits on one route, and has a *piece* for each of its segments.
#
# Every change goes into a journal, so that a move can be tried and then kept or taken back.

cimport cython

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64, u64

cdef enum:
    NONE = -1

cdef enum:  # the protections, as in circuits.py
    UNPROTECTED, UPSR, BLSR

cdef enum:  # the ends of a kind, a leg or a piece
    ORIGIN, TERMINATION


cdef struct Kind:
    i32[2] site  # by end
    i32 size, protection
    i32 waiting  # copies
    i32 place  # among the kinds that wait
    i32[2] place_at  # likewise at each end's site
    double penalty  # for each waiting copy, before pressure
    double base  # what the penalty falls back to


cdef struct Site:
    i32* adms
    i32 adm_count, room
    i32* waiting  # the kinds that wait and have an end here
    i32 waiting_count
    bint hands_over
    double position  # clockwise from node 0, as a share of the ring


cdef struct Wavelength:
    i32 some_adm, adm_count
    i32 all_round  # slots of upsr circuits
    i32 routed  # segments of the others, ...
    i32 blsr  # ... and how many of those are blsr
    i32 place  # in the list of all wavelengths, which has the lit ones first
    u64 sites  # bit s % 64 is set for each site s with an ADM: a quick way to rule most out


cdef struct Adm:
    i32 site, wavelength
    i32 east, west  # its neighbours, clockwise and counterclockwise
    i32 load  # routed slots on the hop to the east
    i32[2] pieces  # the first that starts here, and the first that ends here
    i32 dropped  # slots that start or end here
    i32 place, place_at  # among the ADMs that can be closed, or NONE if installed; and at its site


cdef struct Piece:
    i32 kind, copies
    i32[2] adm  # by end, as are the links of that ADM's list
    i32[2] next
    i32[2] previous
    i32 first, onward  # of its parcel


cdef struct Leg:  # of a route: clockwise from one ADM to another on the same wavelength
    i32[2] adm


cdef enum Action:
    OPENED, CLOSED, CARRIED


cdef struct Change:
    Action action
    i32 subject  # an ADM, or a kind
    i32 copies, first_leg, legs  # copies are negative where they were lifted


cdef struct Tariff:  # in ADMs
    double pressure  # times each waiting circuit's penalty
    double wavelength
    double protected  # for each wavelength that carries a protected circuit, and so needs optics both ways
    double split  # for each circuit
    double length  # for each circuit that runs the whole ring
    double fill  # for a wavelength's worth of slots on every link


@cython.final
cdef class Layout:
    cdef Arena arena
    cdef i32 nodes, capacity, per_wavelength, kind_count
    cdef bint free
    cdef Tariff tariff
    cdef Kind* kinds
    cdef Site* sites
    cdef Wavelength* wavelengths
    cdef Adm* adms
    cdef Piece* pieces
    cdef double per_slot

    cdef readonly i32 adm_count, lit
    cdef readonly i64 waiting, splits  # of circuits
    cdef i32* waiting_kinds
    cdef i32* closable
    cdef i32* by_light  # the wavelengths, the lit ones first
    cdef i32 waiting_count, closable_count, wavelength_count
    cdef i32 adm_top, spare_adm, piece_top, spare_piece, piece_count, most_pieces

    cdef Change* changes
    cdef Leg* legs  # of the changes
    cdef i32 change_count, leg_count
    cdef double cost  # of the changes in the journal
    cdef bint jammed  # a change was refused for want of memory, so the move must be taken back
    cdef i64 steps

    cdef i32 find(self, i32 wavelength, i32 site) noexcept nogil
    cdef i32 adm_before(self, i32 wavelength, i32 site) noexcept nogil
    cdef bint may_open(self, i32 wavelength, i32 site) noexcept nogil
    cdef i32 headroom(self, i32 wavelength, i32 protection) noexcept nogil
    cdef i32 peak(self, i32 wavelength) noexcept nogil
    cdef double route_cost(self, i32 kind, i32 origin, i32 termination) noexcept nogil

    cdef i32 open(self, i32 wavelength, i32 site) noexcept nogil
    cdef void close(self, i32 adm) noexcept nogil
    cdef void carry(self, i32 kind, i32 copies, const Leg* route, i32 legs) noexcept nogil
    cdef void lift(self, i32 piece, i32 copies) noexcept nogil
    cdef void close_idle(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void take_back(self) noexcept nogil
    cdef void rewind(self, i32 changes) noexcept nogil
    cdef i32 write_pieces(self, i32[:, ::1] table) noexcept nogil
    cdef void recount(self) noexcept nogil

    cdef Change* note(self, Action action, i32 subject) noexcept nogil
    cdef void link(self, i32 adm) noexcept nogil
    cdef void unlink(self, i32 adm) noexcept nogil
    cdef void swap_light(self, i32 wavelength, i32 place) noexcept nogil
    cdef void apply(self, const Change* change, i32 copies) noexcept nogil
    cdef void load(self, Leg leg, i32 slots, i32 protection, i32 segments) noexcept nogil
    cdef i32 parcel_on(self, i32 kind, const Leg* route, i32 legs) noexcept nogil
    cdef i32 new_parcel(self, i32 kind, const Leg* route, i32 legs) noexcept nogil
    cdef void drop_parcel(self, i32 piece) noexcept nogil
    cdef void wait(self, i32 kind, i32 copies) noexcept nogil


cdef inline bint is_idle(const Adm* adm) noexcept nogil:
    return adm.dropped == 0 and adm.place != NONE


cdef inline bint is_protected(const Wavelength* light) noexcept nogil:
    return light.all_round > 0 or light.blsr > 0
