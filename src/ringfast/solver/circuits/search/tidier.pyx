"""Among plans of equal ADMs: fewer wavelengths, then fewer splits, then shorter routes."""

cimport cython

from ringfast._support.types cimport i32, i64
from ringfast.solver.circuits.layout.layout cimport CARRIED, Change, Layout
from ringfast.solver.circuits.layout.records cimport NONE, ORIGIN, TERMINATION, UPSR, Leg, Piece, Wavelength
from ringfast.solver.circuits.layout.slotter cimport Slotter
from ringfast.solver.engine.budget cimport Meter, charge

from .provider cimport Provider
from .router cimport Router

import numpy as np

cdef i32 MOST_TARGETS = 400  # that one wavelength tries to merge into
cdef double LEAST_GAIN = 1e-10


@cython.final
cdef class Tidier:
    """It works on a layout in which nothing waits, and leaves it so."""

    cdef Layout layout
    cdef Router router
    cdef Provider provider

    def __init__(self, Layout layout not None, Slotter slotter, bint splits):
        self.layout, self.router = layout, Router(layout, slotter, 0)
        self.router.splits, self.provider = splits, Provider(self.router, 0)

    def merge_wavelengths(self, Meter meter not None):
        """Move all that one wavelength carries onto another, wherever it fits."""
        cdef i32[::1] roomy = np.empty(self.layout.lit + 1, np.int32)
        cdef i32 k, count = 0
        with nogil:
            for k in range(self.layout.lit):
                roomy[count] = self.layout.by_light[k]
                count += self.has_room(roomy[count])
            for k in range(count - 1, -1, -1):
                if self.merge(roomy, count, k):
                    count -= 1
                    roomy[k] = roomy[count]
                if self.pay(meter):
                    break

    def relocate(self, Meter meter not None):
        """Move each parcel that is alone at an ADM to where it needs the fewest new ones, if that saves."""
        cdef i32 piece, kind
        cdef Piece* part
        with nogil:
            for piece in range(self.layout.parcels.top):
                part = &self.layout.pieces[piece]
                if part.first == NONE or not self.is_alone(part):
                    continue
                kind = part.kind
                self.layout.lift(piece, part.copies)
                self.layout.close_idle()
                self.router.place(kind)
                while self.layout.parcels.waiting and self.provider.provide(kind):
                    pass
                self.keep_if_cheaper()
                if self.pay(meter):
                    break

    def straighten(self, Meter meter not None):
        """Give each parcel its cheapest route over the ADMs that are open."""
        cdef i32 piece, kind
        with nogil:
            for piece in range(self.layout.parcels.top):
                if self.layout.pieces[piece].first != piece:
                    continue
                kind = self.layout.pieces[piece].kind
                self.layout.lift(piece, self.layout.pieces[piece].copies)
                self.router.place(kind)
                self.keep_if_cheaper()
                if self.pay(meter):
                    break

    cdef void keep_if_cheaper(self) noexcept nogil:
        self.layout.close_idle()
        if self.layout.parcels.waiting or self.layout.rise() > -LEAST_GAIN or not self.may_keep():
            self.layout.rewind(0)
        self.layout.keep()

    cdef inline bint may_keep(self) noexcept nogil:
        self.layout.rise()
        if self.layout.jammed or self.layout.cost > self.layout.kept_cost:
            return False
        return self.router.slotter is None or self.router.slotter.misfit() == NONE

    cdef inline bint is_alone(self, const Piece* piece) noexcept nogil:
        """At either of its ADMs."""
        cdef i32 slots = piece.copies * self.layout.kinds[piece.kind].size
        return slots in (
            self.layout.adms[piece.adm[ORIGIN]].dropped, self.layout.adms[piece.adm[TERMINATION]].dropped
        )

    cdef bint has_room(self, i32 wavelength) noexcept nogil:
        cdef Wavelength* light = &self.layout.wavelengths[wavelength]
        cdef i32 _, adm = light.some_adm
        for _ in range(light.adm_count):
            if self.layout.adms[adm].load + light.all_round < light.capacity:
                return True
            adm = self.layout.adms[adm].east
        return False

    cdef bint merge(self, const i32[::1] roomy, i32 count, i32 which) noexcept nogil:
        """Empty one of these wavelengths, and try its parcels on the others in turn."""
        cdef i32 k, source = roomy[which]
        while self.layout.wavelengths[source].adm_count and not self.layout.jammed:
            if self.layout.adms[self.layout.wavelengths[source].some_adm].place == NONE:
                break  # installed
            self.layout.close(self.layout.wavelengths[source].some_adm)
        cdef i32 lifted = self.layout.change_count
        if not self.layout.wavelengths[source].adm_count:
            for k in range(which + 1, which + min(count, MOST_TARGETS)):
                if self.move_onto(roomy[k - count * (k >= count)], source, lifted) and self.may_keep():
                    self.layout.keep()
                    return True
                self.layout.rewind(lifted)
        self.layout.take_back()
        return False

    cdef bint move_onto(self, i32 target, i32 source, i32 lifted) noexcept nogil:
        cdef Change* change
        cdef i32 k, leg
        for k in range(lifted):
            change = &self.layout.changes[k]
            if change.action != CARRIED:
                continue
            for leg in range(change.legs):
                if not self.move_leg(change, leg, source, target):
                    return False
            self.layout.carry(change.subject, -change.copies, self.router.route, change.legs)
        return True

    cdef bint move_leg(self, const Change* change, i32 k, i32 source, i32 target) noexcept nogil:
        """Put a lifted parcel's leg in the router's route, and return whether it fits."""
        cdef Leg* leg = &self.router.route[k]
        leg[0] = self.layout.legs[change.first_leg + k]
        cdef i32 origin = self.layout.adms[leg.adm[ORIGIN]].site
        cdef i32 termination = self.layout.adms[leg.adm[TERMINATION]].site, earlier
        if self.layout.adms[leg.adm[ORIGIN]].wavelength == source:
            if not self.provider.connect(target, origin, termination):
                return False
            leg.adm[ORIGIN] = self.layout.find(target, origin)
            leg.adm[TERMINATION] = self.layout.find(target, termination)
        if self.layout.kinds[change.subject].protection == UPSR:  # it would take the whole ring twice
            for earlier in range(k):
                if self.wavelength_of(earlier) == self.wavelength_of(k):
                    return False
        return self.router.reach(change.subject, leg.adm[ORIGIN], termination, True).copies >= -change.copies

    cdef inline i32 wavelength_of(self, i32 leg) noexcept nogil:
        return self.layout.adms[self.router.route[leg].adm[ORIGIN]].wavelength

    cdef int pay(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.layout.steps
        self.layout.steps = 0
        return charge(meter, steps + 1)
