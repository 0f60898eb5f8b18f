"""Annealing over which sites each wavelength serves.

A move closes and opens a few ADMs and routes the circuits that this displaces. One that finds no route
waits, at a penalty, so that the search can pass from one design to the next in small steps.
"""

cimport cython
from libc.math cimport log

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.bits cimport bit
from ringfast._support.checks cimport CHECKED
from ringfast._support.containers cimport Arena
from ringfast._support.dice cimport below, chance
from ringfast._support.types cimport i32, i64, u64

from .layout cimport CARRIED, NONE, ORIGIN, TERMINATION, Kind, Layout, Leg, Site, is_idle
from .router cimport Router

import numpy as np

cdef enum:
    MOST_LISTED = 48  # waiting kinds, or ADMs at a site, that one move looks at
    MOVE_STEPS = 12

cdef double MOST_AGED = 1e4  # times its base, of a penalty


cdef struct Odds:  # see tuning.py
    double closing, shuffling, replacing
    double same_wavelength, same_site, elsewhere
    double fresh, known, hub, informed
    double ageing, noise, greed


@cython.final
cdef class Annealer:
    cdef Layout layout
    cdef Router router
    cdef Arena arena
    cdef u64 dice
    cdef Odds odds
    cdef double allowed  # the most that the move in hand may cost
    cdef float* scores  # of the wavelengths; 0 between moves
    cdef i32[:, ::1] best
    cdef i32 best_rows
    cdef readonly i64 best_adms  # of the best layout so far in which nothing waits
    cdef i64 best_lit, best_splits
    cdef bint unsaved  # that layout is the present one, and `best` does not hold it yet
    cdef readonly i64 most_adms

    def __init__(self, Layout layout not None, u64 seed, i64 to_beat):
        self.layout, self.router, self.dice = layout, Router(layout, ~seed), seed
        self.arena = Arena()
        self.scores = <float*>self.arena.zeroed(layout.wavelength_count, sizeof(float))
        self.best, self.best_rows, self.best_adms = np.empty((layout.most_pieces, 5), np.int32), NONE, to_beat
        self.most_adms = to_beat

    def tune(self, dict tariff, dict odds, bint splits):
        self.layout.tariff, self.odds = tariff, odds
        self.router.splits, self.router.noise = splits, self.odds.noise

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

    def best_pieces(self):
        """None if no layout has beaten the mark."""
        self.save()
        return None if self.best_rows == NONE else np.array(self.best[:self.best_rows])

    def pieces(self):
        """Of the present layout."""
        cdef i32[:, ::1] table = np.empty((self.layout.piece_count, 5), np.int32)
        return np.array(table[:self.layout.write_pieces(table)])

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
        cdef Leg* leg
        for k in range(legs):
            origin, termination, wavelength = pieces[row + k, 2], pieces[row + k, 3], pieces[row + k, 4]
            if wavelength >= self.layout.wavelength_count or (k and not self.layout.sites[origin].hands_over):
                return 0
            if not self.router.connect(wavelength, origin, termination):
                return 0
            leg = &self.router.route[k]
            leg.adm[ORIGIN] = self.layout.find(wavelength, origin)
            leg.adm[TERMINATION] = self.layout.find(wavelength, termination)
            copies = min(copies, self.router.reach(pieces[row, 0], leg.adm[ORIGIN], termination, True).copies)
        return copies

    def furnish(self, const i32[:, ::1] adms, const i32[::1] order):
        """Open ADMs, given as rows (wavelength, node), and route the kinds over them in this order."""
        cdef i32 k
        with nogil:
            for k in range(adms.shape[0]):
                if adms[k, 0] < self.layout.wavelength_count:
                    self.router.connect(adms[k, 0], adms[k, 1], adms[k, 1])
                    self.layout.keep()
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
        cdef i32 k
        cdef bint served
        with nogil:
            for k in range(order.shape[0]):
                served = True
                while served and self.layout.kinds[order[k]].waiting:
                    self.router.place(order[k])
                    self.settle(True)
                    served = self.layout.kinds[order[k]].waiting and self.router.provide(order[k])
                    served = self.settle(served)
                if self.pay(meter):
                    break

    def run(self, Meter meter not None, double heat, i64 target, i64 ceiling):
        """Anneal until the meter stops or a plan has ``target`` ADMs. No move passes ``ceiling``."""
        cdef i32 before
        with nogil:
            while self.best_adms > target and not self.pay(meter):
                self.allowed, before = -heat * log(1 - chance(&self.dice)), self.layout.adm_count
                self.move()
                self.layout.close_idle()
                self.settle(
                    self.layout.cost <= self.allowed and self.layout.adm_count <= max(ceiling, before)
                )
                self.age()
                self.layout.steps += MOVE_STEPS
            if CHECKED:
                self.layout.recount()

    cdef int pay(self, Meter meter) except -1 nogil:
        cdef i64 steps = self.layout.steps
        self.layout.steps = 0
        return charge(meter, steps)

    cdef bint settle(self, bint wanted) noexcept nogil:
        """Keep the journal's changes or take them back. A best layout is saved only when it is to be left."""
        if wanted:
            self.layout.close_idle()
        cdef i64 excess = self.layout.waiting or self.excess()
        if not wanted or self.layout.jammed or (excess > 0 and self.unsaved):
            self.layout.take_back()
            if wanted:
                self.save()
            return False
        self.layout.keep()
        if excess < 0:
            self.best_adms, self.best_lit = self.layout.adm_count, self.layout.lit
            self.best_splits, self.unsaved = self.layout.splits, True
        return True

    cdef inline i64 excess(self) noexcept nogil:
        """Over the best layout: in ADMs, or else in wavelengths, or else in splits."""
        return (
            self.layout.adm_count - self.best_adms
            or self.layout.lit - self.best_lit
            or self.layout.splits - self.best_splits
        )

    cdef void save(self) noexcept nogil:
        if self.unsaved:
            self.best_rows, self.unsaved = self.layout.write_pieces(self.best), False

    cdef void age(self) noexcept nogil:
        """Kinds that keep waiting grow dearer, until one of them is worth an ADM or another's place."""
        cdef Kind* kind
        if self.layout.waiting_count and self.odds.ageing:
            kind = &self.layout.kinds[self.some_waiting_kind()]
            kind.penalty = min(kind.penalty * (1 + self.odds.ageing), MOST_AGED * kind.base)

    # Moves

    cdef void move(self) noexcept nogil:
        cdef double draw = chance(&self.dice)
        if draw < self.odds.shuffling:
            self.shuffle()
        elif self.layout.waiting_count and (draw > self.odds.shuffling + self.odds.closing):
            self.serve_kind(self.some_waiting_kind(), True, NONE)
        elif self.layout.closable_count:
            self.replace_adm(self.some_adm())

    cdef void replace_adm(self, i32 adm) noexcept nogil:
        """Close it, and perhaps open another for the circuits that then find no route."""
        cdef i32 k, kind = NONE, seen = 0
        self.layout.close(adm)
        self.reroute(0)
        if self.layout.cost < 0 or chance(&self.dice) > self.odds.replacing:
            return
        for k in range(self.layout.change_count):
            if self.left_waiting(k):
                seen += 1
                kind = kind if below(&self.dice, seen) else self.layout.changes[k].subject
        if kind != NONE:
            self.serve_kind(kind, False, self.layout.adms[adm].site)

    cdef void serve_kind(self, i32 which, bint may_close, i32 site) noexcept nogil:
        """Bring a waiting kind's ends together on some wavelength, perhaps in exchange for another ADM."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 end = below(&self.dice, 2), since = self.layout.change_count
        if site == kind.site[1 - end] and below(&self.dice, 2):
            end = 1 - end
        cdef i32 here = kind.site[end], there = kind.site[1 - end]
        cdef bint whole = not (self.router.splits and chance(&self.dice) < self.odds.hub)
        if not whole:
            there = self.some_hub(there)
            if there in (NONE, here):
                self.router.place(which)
                return
            if below(&self.dice, 2):
                here, there = there, here
        cdef i32 wavelength = self.wavelength_for(here, there)
        if wavelength == NONE:
            return
        if self.layout.find(wavelength, here) == NONE:
            if may_close or not self.layout.may_open(wavelength, here):
                self.make_way(wavelength, here, there)
        if not self.router.connect(wavelength, here, there):
            self.layout.jammed = True
            return
        if whole:
            self.router.force(which, wavelength)
        self.fill(here, wavelength)
        self.reroute(since)
        if self.router.splits:
            self.router.place(which)

    cdef void make_way(self, i32 wavelength, i32 site, i32 spared) noexcept nogil:
        """Perhaps close an ADM, in exchange for the one that is about to open."""
        cdef Site* at = &self.layout.sites[site]
        cdef i32 _, adm = NONE, count = self.layout.wavelengths[wavelength].adm_count
        cdef double draw = chance(&self.dice)
        if at.adm_count >= at.room:
            draw = self.odds.same_wavelength
        elif not self.layout.may_open(wavelength, site):
            draw = 0
        if draw < self.odds.same_wavelength:
            adm = self.layout.wavelengths[wavelength].some_adm if count > 1 else NONE
            for _ in range(below(&self.dice, count)):
                adm = self.layout.adms[adm].east
        elif draw < self.odds.same_wavelength + self.odds.same_site:
            adm = at.adms[below(&self.dice, at.adm_count)] if at.adm_count else NONE
        elif draw < self.odds.same_wavelength + self.odds.same_site + self.odds.elsewhere:
            adm = self.some_adm() if self.layout.closable_count else NONE
        if adm != NONE and self.layout.adms[adm].place != NONE and self.layout.adms[adm].site != spared:
            self.layout.close(adm)

    cdef void shuffle(self) noexcept nogil:
        """Lift a parcel and force it onto a wavelength that has both its ends, to stir the spare slots."""
        if not self.layout.piece_count:
            return
        cdef i32 piece = below(&self.dice, self.layout.piece_top)
        if self.layout.pieces[piece].first == NONE:
            return
        cdef i32 which = self.layout.pieces[piece].kind, copies = self.layout.pieces[piece].copies
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 was = self.layout.adms[self.layout.pieces[piece].adm[ORIGIN]].wavelength
        cdef i32 wavelength = self.wavelength_with(kind.site[ORIGIN], kind.site[TERMINATION])
        if wavelength in (NONE, was) and not (self.layout.free or self.router.splits):
            return
        self.layout.lift(piece, copies if below(&self.dice, 2) else 1 + below(&self.dice, copies))
        if wavelength != NONE and kind.waiting and below(&self.dice, 4):
            self.router.force(which, wavelength)
        self.reroute(0)

    cdef void reroute(self, i32 since) noexcept nogil:
        """Place the kinds that were lifted, from that change on, starting at a random one."""
        cdef i32 k, count = self.layout.change_count - since, first = below(&self.dice, count)
        for k in range(first, first + count):
            k = since + k - count * (k >= count)
            if self.left_waiting(k):
                self.router.place(self.layout.changes[k].subject)

    cdef inline bint left_waiting(self, i32 change) noexcept nogil:
        return (
            self.layout.changes[change].action == CARRIED
            and self.layout.changes[change].copies < 0
            and self.layout.kinds[self.layout.changes[change].subject].waiting
        )

    cdef void fill(self, i32 here, i32 wavelength) noexcept nogil:
        """Place the kinds that wait at a site, as far as its ADM on this wavelength can help them."""
        cdef Site* site = &self.layout.sites[here]
        cdef i32[MOST_LISTED] kinds
        cdef i32 k, count = min(site.waiting_count, <i32>MOST_LISTED)
        cdef i32 first = below(&self.dice, site.waiting_count)
        cdef u64 sites = self.layout.wavelengths[wavelength].sites
        for k in range(count):
            kinds[k] = site.waiting[first + k - site.waiting_count * (first + k >= site.waiting_count)]
        for k in range(count):
            if self.router.splits or sites & bit(self.other_end(kinds[k], here)):
                self.router.place(kinds[k])
        self.layout.steps += count

    # Choices

    cdef i32 wavelength_for(self, i32 here, i32 there) noexcept nogil:
        """A wavelength to join two sites on, or NONE. Most have an ADM ``there`` already."""
        cdef Site* site = &self.layout.sites[there]
        cdef double draw = chance(&self.dice)
        cdef i32 wavelength = NONE, lit = self.layout.lit
        if draw < self.odds.fresh or not site.adm_count:
            if lit < self.layout.wavelength_count and (not lit or below(&self.dice, 4)):
                return self.layout.by_light[lit]
            return self.layout.by_light[below(&self.dice, lit)] if lit else NONE
        if draw < self.odds.fresh + self.odds.known:
            wavelength = self.wavelength_with(here, there)
        elif draw < self.odds.fresh + self.odds.known + self.odds.informed:
            wavelength = self.most_wanted(here, site)
        return self.some_wavelength_at(site) if wavelength == NONE else wavelength

    cdef i32 most_wanted(self, i32 here, const Site* there) noexcept nogil:
        """Among the wavelengths ``there``, the one that reaches the most that waits ``here``, with noise."""
        cdef Site* site = &self.layout.sites[here]
        cdef i32 k, j, wavelength, best = NONE, count = min(site.waiting_count, <i32>MOST_LISTED)
        cdef i32 first = below(&self.dice, max(1, there.adm_count - MOST_LISTED + 1))
        cdef u64[MOST_LISTED] ends
        cdef double[MOST_LISTED] worth
        cdef double score, most = 0
        cdef Kind* kind
        cdef u64 sites
        for k in range(count):
            kind = &self.layout.kinds[site.waiting[k]]
            ends[k], worth[k] = bit(self.other_end(site.waiting[k], here)), kind.penalty * kind.waiting
        for j in range(first, min(there.adm_count, first + MOST_LISTED)):
            wavelength = self.layout.adms[there.adms[j]].wavelength
            if self.layout.find(wavelength, here) != NONE:
                continue
            sites, score = self.layout.wavelengths[wavelength].sites, 0
            for k in range(count):
                if sites & ends[k] and self.fits(site.waiting[k], wavelength, here):
                    score += worth[k]
            score *= self.odds.greed + chance(&self.dice)
            if score > most:
                best, most = wavelength, score
            self.layout.steps += 2 + count
        return best

    cdef inline bint fits(self, i32 which, i32 wavelength, i32 here) noexcept nogil:
        """Whether one such circuit would fit, if the wavelength had an ADM at this end."""
        cdef i32 there = self.other_end(which, here), adm = self.layout.find(wavelength, there)
        cdef bint eastward = there == self.layout.kinds[which].site[ORIGIN]
        return adm != NONE and (
            self.router.reach(which, adm, here, eastward).copies
            or (self.layout.free and self.router.reach(which, adm, here, not eastward).copies)
        )

    cdef i32 wavelength_with(self, i32 one, i32 other) noexcept nogil:
        """A random wavelength that has ADMs at both sites, or NONE."""
        cdef Site* site = &self.layout.sites[one]
        cdef i32 k, wavelength, count = site.adm_count, first = below(&self.dice, count)
        for k in range(first, first + min(count, <i32>MOST_LISTED)):
            wavelength = self.layout.adms[site.adms[k - count * (k >= count)]].wavelength
            self.layout.steps += 1
            if self.layout.find(wavelength, other) != NONE:
                return wavelength
        return NONE

    cdef i32 some_hub(self, i32 near) noexcept nogil:
        """A site that hands over, most often one that shares a wavelength with this one. Or NONE."""
        cdef Site* site = &self.layout.sites[near]
        cdef i32 _, adm, others, hub = below(&self.dice, self.layout.nodes)
        if site.adm_count and below(&self.dice, 8):
            adm = site.adms[below(&self.dice, site.adm_count)]
            others = self.layout.wavelengths[self.layout.adms[adm].wavelength].adm_count - 1
            for _ in range(1 + below(&self.dice, others)):
                adm = self.layout.adms[adm].east
            hub = self.layout.adms[adm].site
        return hub if self.layout.sites[hub].hands_over and hub != near else NONE

    cdef inline i32 some_wavelength_at(self, const Site* site) noexcept nogil:
        return self.layout.adms[site.adms[below(&self.dice, site.adm_count)]].wavelength

    cdef inline i32 some_waiting_kind(self) noexcept nogil:
        return self.layout.waiting_kinds[below(&self.dice, self.layout.waiting_count)]

    cdef inline i32 some_adm(self) noexcept nogil:
        """Of two that can be closed, the one that drops less."""
        cdef i32 one = self.layout.closable[below(&self.dice, self.layout.closable_count)]
        cdef i32 other = self.layout.closable[below(&self.dice, self.layout.closable_count)]
        return one if self.layout.adms[one].dropped <= self.layout.adms[other].dropped else other

    cdef inline i32 other_end(self, i32 kind, i32 site) noexcept nogil:
        return self.layout.kinds[kind].site[self.layout.kinds[kind].site[ORIGIN] == site]
