"""Annealing: which moves are kept, and the best plan that they have passed through."""

cimport cython
from libc.math cimport log

from ringfast._support.checks cimport CHECKED, expect
from ringfast._support.dice cimport chance, scramble
from ringfast._support.types cimport i32, i64, u64
from ringfast.solver.circuits.layout.layout cimport Layout
from ringfast.solver.circuits.layout.records cimport NONE, ORIGIN, TERMINATION, Kind, Leg, is_idle
from ringfast.solver.circuits.layout.slotter cimport Slotter
from ringfast.solver.engine.budget cimport Meter, charge

from .moves cimport Moves
from .provider cimport Provider
from .pushes cimport Pushes
from .router cimport Router

import numpy as np

cdef i32 MOVE_STEPS = 12, PUSH_STEPS = 4
cdef i32 SERVING_ROUNDS = 4  # as a circuit that turns out to have no time slots waits again
cdef i32 FEW_PIECES = 1000
cdef double MOST_AGED = 1e4  # times its base, of a penalty


@cython.final
cdef class Annealer:
    cdef Layout layout
    cdef Router router
    cdef Provider provider
    cdef Moves moves
    cdef Pushes pushes
    cdef u64 dice
    cdef i32[:, ::1] best
    cdef i32 best_rows
    cdef readonly i64 best_cost  # of the best layout so far in which nothing waits
    cdef readonly i64 best_adms
    cdef i64 best_lit, best_splits
    cdef public bint strict  # every move that is kept leaves all circuits with time slots
    cdef bint unsaved  # that layout is the present one, and `best` does not hold it yet

    def __init__(self, Layout layout not None, Slotter slotter, u64 seed, i64 to_beat):
        self.layout, self.router, self.dice = layout, Router(layout, slotter, scramble(seed + 1)), seed
        self.best_cost = self.best_adms = to_beat
        self.provider = Provider(self.router, scramble(seed + 2))
        self.moves = Moves(self.provider, scramble(seed + 3))
        self.pushes = Pushes(self.provider, scramble(seed + 4))
        self.best, self.best_rows = np.empty((layout.parcels.most, 6), np.int32), NONE

    def tune(self, dict tariff, dict odds, bint splits, bint hops_suffice):
        self.layout.tariff, self.moves.odds = tariff, odds
        self.router.splits, self.router.noise = splits, self.moves.odds.noise
        self.router.hops_suffice = hops_suffice

    def set_penalties(self, const double[::1] penalties):
        cdef i32 kind
        for kind in range(self.layout.kind_count):
            self.layout.kinds[kind].penalty = self.layout.kinds[kind].base = penalties[kind]

    def relax(self, double share):
        """Take each penalty so much of the way back to its base."""
        cdef Kind* kind
        cdef i32 k
        for k in range(self.layout.kind_count):
            kind = &self.layout.kinds[k]
            if kind.penalty != kind.base:
                kind.penalty = kind.penalty * (kind.base / kind.penalty) ** share

    def note_best(self):
        """After the layout was changed from outside."""
        self.settle(True)

    def mend_slots(self):
        """Find the wavelengths that are tight, while the search is still warm enough to work round them."""
        self.save()
        with nogil:
            self.mend(self.misfit())

    def best_pieces(self):
        """None if no layout has beaten the mark."""
        self.save()
        return None if self.best_rows == NONE else np.array(self.best[:self.best_rows])

    def pieces(self):
        """Of the present layout."""
        cdef i32[:, ::1] table = np.empty((self.layout.parcels.count, 6), np.int32)
        return np.array(table[:self.layout.parcels.write(table, self.layout.wavelengths)])

    def load(self, const i32[:, ::1] pieces):
        """Take as much of a plan as keeps the rules. The rest of its circuits wait."""
        cdef i32 row = 0, legs, copies
        cdef Kind* kind
        with nogil:
            while row < pieces.shape[0]:
                kind, legs = &self.layout.kinds[pieces[row, 0]], 1
                while pieces[row + legs - 1, 3] not in (kind.site[ORIGIN], kind.site[TERMINATION]):
                    legs += 1
                copies = self.open_route(pieces, row, legs)
                if copies:
                    self.layout.carry(pieces[row, 0], copies, self.router.route, legs)
                self.settle(copies > 0)
                row += legs
            self.settle(True)

    cdef i32 open_route(self, const i32[:, ::1] pieces, i32 row, i32 legs) noexcept nogil:
        """Return the copies that it can take."""
        cdef i32 k, origin, termination, wavelength, copies = pieces[row, 1]
        cdef Kind* kind = &self.layout.kinds[pieces[row, 0]]
        cdef Leg* leg
        if (legs > 1 and not kind.splittable) or not (kind.free or pieces[row, 2] == kind.site[ORIGIN]):
            return 0
        for k in range(legs):
            origin, termination, wavelength = pieces[row + k, 2], pieces[row + k, 3], pieces[row + k, 4]
            if wavelength >= self.layout.wavelength_count or (k and not self.layout.sites[origin].hands_over):
                return 0
            if not self.layout.wavelengths[wavelength].adm_count:
                self.layout.reline(wavelength, pieces[row + k, 5])
            if not self.provider.connect(wavelength, origin, termination):
                return 0
            leg = &self.router.route[k]
            leg.adm[ORIGIN] = self.layout.find(wavelength, origin)
            leg.adm[TERMINATION] = self.layout.find(wavelength, termination)
            copies = min(copies, self.router.reach(pieces[row, 0], leg.adm[ORIGIN], termination, True).copies)
        return copies

    def furnish(self, const i32[:, ::1] adms, const i32[::1] order):
        """Open ADMs, given as rows (wavelength, node), and route the kinds over them in this order."""
        cdef i32 k, hops, most_hops = self.router.most_hops
        with nogil:
            for k in range(adms.shape[0]):
                if adms[k, 0] < self.layout.wavelength_count:
                    self.provider.connect(adms[k, 0], adms[k, 1], adms[k, 1])
                    self.layout.keep()
            for hops in range(1 if self.router.hops_suffice else most_hops, most_hops + 1):
                self.router.most_hops = hops
                for k in range(order.shape[0]):
                    self.router.place(order[k])
                    self.layout.keep()
            for k in range(self.layout.closable_count - 1, -1, -1):
                if is_idle(&self.layout.adms[self.layout.closable[k]]):
                    self.layout.close(self.layout.closable[k])
                    self.layout.keep()
            self.settle(True)

    def serve(self, const i32[::1] order, Meter meter not None):
        """Give each waiting circuit the route that needs the fewest new ADMs, where the rules allow one."""
        cdef i32 _, k
        with nogil:
            for _ in range(SERVING_ROUNDS):
                for k in range(order.shape[0] if self.layout.parcels.waiting else 0):
                    self.serve_kind(order[k])
                    if self.pay(meter):
                        with gil:
                            return

    cdef void serve_kind(self, i32 which) noexcept nogil:
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 waiting = kind.waiting + 1
        while 0 < kind.waiting < waiting:
            waiting = kind.waiting
            self.router.place(which)
            self.settle(True)
            self.settle(kind.waiting and self.provider.provide(which))

    def run(self, Meter meter not None, double heat, i64 target, i64 ceiling):
        """Anneal until the meter stops or a plan costs ``target``. No move passes the cost of ``ceiling``."""
        cdef i64 before
        cdef double pushes = 0
        with nogil:
            while self.best_cost > target and not self.pay(meter):
                self.moves.allowed, before = -heat * log(1 - chance(&self.dice)), self.layout.cost
                self.moves.move()
                self.layout.close_idle()
                self.settle(
                    self.layout.rise() <= self.moves.allowed and self.layout.cost <= max(ceiling, before)
                )
                self.age()
                self.layout.steps += MOVE_STEPS
                pushes += self.moves.odds.pushing
                while pushes >= 1:
                    self.push(heat)
                    pushes -= 1
            if CHECKED:
                self.recount()

    cdef inline void push(self, double heat) noexcept nogil:
        """A push moves a small share of a wavelength, and so takes that share of the heat."""
        cdef i32 slots
        self.layout.steps += PUSH_STEPS
        if self.layout.parcels.waiting_count and chance(&self.dice) < self.moves.odds.pushing_waiting:
            slots = self.pushes.push_waiting(self.moves.some_waiting_kind())
        else:
            slots = self.pushes.push_routed()
        if slots:
            heat *= self.moves.odds.pushing_heat * slots * self.layout.per_slot
            self.moves.allowed = -heat * log(1 - chance(&self.dice))
            self.moves.reroute_by_size(0, 0)
            self.layout.close_idle()
        if self.layout.change_count:
            self.settle(slots and self.layout.rise() <= self.moves.allowed)

    cdef int pay(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.layout.steps
        self.layout.steps = 0
        return charge(meter, steps)

    cdef bint settle(self, bint wanted) noexcept nogil:
        """Keep the journal's changes or take them back. A best layout is saved only when it is to be left."""
        if wanted:
            self.layout.close_idle()
        if not wanted or self.layout.jammed or (self.strict and self.misfit() != NONE):
            self.layout.take_back()
            return False
        cdef i64 excess = self.layout.parcels.waiting or self.excess()
        cdef bint checks = excess < 0 or (excess == 0 and self.unsaved)
        cdef i32 misfit = self.misfit() if checks else NONE
        if self.unsaved and (excess > 0 or misfit != NONE):
            self.layout.take_back()
            self.save()
            return False
        self.layout.keep()
        if misfit != NONE:
            self.mend(misfit)
            excess = self.layout.parcels.waiting or self.excess()
        if excess < 0:
            self.best_cost, self.best_lit = self.layout.cost, self.layout.lit
            self.best_adms, self.best_splits, self.unsaved = self.layout.adm_count, self.layout.splits, True
            if self.router.slotter is not None and not self.strict:  # or every move would have to be checked
                self.save()
        return True

    cdef inline i32 misfit(self) noexcept nogil:
        return NONE if self.router.slotter is None else self.router.slotter.misfit()

    cdef void mend(self, i32 piece) noexcept nogil:
        """Until all have time slots, hand each circuit that has none over, or else let it wait."""
        while piece != NONE:
            self.provider.hand_over(piece)
            self.layout.close_idle()
            self.layout.keep()
            piece = self.misfit()

    cdef inline i64 excess(self) noexcept nogil:
        """Over the best layout: in cost, or else in wavelengths, or else in splits.

        On a large ring only the cost counts, or the layout would be saved all the time.
        """
        self.layout.rise()
        if self.layout.cost != self.best_cost or self.layout.parcels.count > FEW_PIECES:
            return self.layout.cost - self.best_cost
        return self.layout.lit - self.best_lit or self.layout.splits - self.best_splits

    cdef void save(self) noexcept nogil:
        if self.unsaved:
            self.best_rows = self.layout.parcels.write(self.best, self.layout.wavelengths)
            self.unsaved = False
            self.layout.steps += 2 * self.layout.parcels.top

    cdef void age(self) noexcept nogil:
        """Kinds that keep waiting grow dearer, until one of them is worth an ADM or another's place."""
        cdef Kind* kind
        if self.layout.parcels.waiting_count and self.moves.odds.ageing:
            kind = &self.layout.kinds[self.moves.some_waiting_kind()]
            kind.penalty = min(kind.penalty * (1 + self.moves.odds.ageing), MOST_AGED * kind.base)

    cdef void recount(self) noexcept nogil:
        """For the checked build: the counts that moves are judged by must be those of the lists."""
        cdef i64 adms = 0, waiting = 0
        cdef i32 k, adm, first, _
        for k in range(self.layout.lit):
            adm = first = self.layout.wavelengths[self.layout.by_light[k]].some_adm
            for _ in range(self.layout.wavelengths[self.layout.by_light[k]].adm_count):
                expect("an idle ADM", False, is_idle(&self.layout.adms[adm]))
                adms, adm = adms + 1, self.layout.adms[adm].east
            expect("the way round a wavelength", first, adm)
        for k in range(self.layout.parcels.waiting_count):
            waiting += self.layout.kinds[self.layout.parcels.waiting_kinds[k]].waiting
        expect("ADMs", self.layout.adm_count, adms)
        expect("waiting circuits", self.layout.parcels.waiting, waiting)
