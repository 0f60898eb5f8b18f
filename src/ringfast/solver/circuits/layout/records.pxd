# What a layout is made of.
#
# The ADMs of a wavelength form a ring, and a *hop* is the stretch from one to the next. Loads change only at
# ADMs, so they are kept by hop, and nothing here grows with the number of links. A *kind* is all circuits
# that are alike. A *parcel* is some of one kind on one route, and has a *piece* for each of its segments.

from ringfast._support.types cimport i32, i64, u64

cdef enum:
    NONE = -1

cdef enum:  # the protections, as in model/circuits.py
    UNPROTECTED, UPSR, BLSR

cdef enum:  # the ends of a kind, a leg or a piece
    ORIGIN, TERMINATION


cdef struct Kind:
    i32[2] site  # by end
    i32 size, protection, block
    bint free, splittable
    i32 level  # of a hop that has room for it, as in hop_index.pxd
    i32 parcels  # the first piece of one of its parcels, or NONE
    i32 waiting  # copies
    i32 place  # among the kinds that wait
    i32[2] place_at  # likewise at each end's site
    i64 split_price
    double penalty  # for each waiting copy, before pressure
    double base  # what the penalty falls back to


cdef struct Site:
    i32* adms
    i32 adm_count, room
    i32* waiting  # the kinds that wait and have an end here
    i32 waiting_count
    bint hands_over
    i64 splits, cross_connect_price
    double position  # clockwise from node 0, as a share of the ring


cdef struct Wavelength:
    i32 some_adm, adm_count
    i32 line, capacity
    i32 ceiling  # the most routed slots on a hop, as its protected circuits leave them
    i32 all_round  # slots of upsr circuits
    i32 routed  # segments of the others, ...
    i32 blsr  # ... and how many of those are blsr
    i32 place  # in the list of all wavelengths, which has the lit ones first
    bint unpriced  # `light_cost` may be out of date
    bint unslotted  # it has changed since its circuits were last given time slots
    bint tight  # see slotter.pxd
    i64 light_cost  # of its optics and regenerators
    u64 sites  # bit s % 64 is set for each site s with an ADM: a quick way to rule most out


cdef struct Adm:
    i32 site, wavelength
    i32 east, west  # its neighbours, clockwise and counterclockwise
    i32 load  # routed slots on the hop to the east
    i32[2] pieces  # one that starts here, and one that ends here
    i32 dropped  # slots that start or end here
    i32 place, place_at  # among the ADMs that can be closed, or NONE if installed; and at its site


cdef struct Piece:
    i32 kind, copies
    i32[2] adm  # by end, as are the links round that ADM's pieces
    i32[2] next
    i32[2] previous
    i32 first, onward  # of its parcel
    i32 sibling  # of a first piece: that of the kind's next parcel


cdef struct Leg:  # of a route: clockwise from one ADM to another on the same wavelength
    i32[2] adm


cdef inline bint is_idle(const Adm* adm) noexcept nogil:
    return adm.dropped == 0 and adm.place != NONE


cdef inline bint is_protected(const Wavelength* light) noexcept nogil:
    return light.all_round > 0 or light.blsr > 0


cdef inline i32 other_end(const Kind* kind, i32 site) noexcept nogil:
    return kind.site[kind.site[ORIGIN] == site]
