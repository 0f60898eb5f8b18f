"""Moves that change which sites each wavelength serves. See moves.pxd."""

cimport cython
from libc.math cimport INFINITY

from ringfast._support.bits cimport bit
from ringfast._support.dice cimport below, chance
from ringfast.solver.circuits.layout.layout cimport CARRIED
from ringfast.solver.circuits.layout.records cimport (
    NONE, ORIGIN, TERMINATION, Adm, Piece, Wavelength, other_end,
)

cdef enum:
    MOST_LISTED = 48  # waiting kinds, or ADMs at a site, that one move looks at
    MOST_DISPLACED = 512  # kinds that one move routes again
    MOST_ABSORBED = 4  # wavelengths, by one that takes a faster line


@cython.final
cdef class Moves:
    def __init__(self, Provider provider not None, u64 seed):
        self.layout, self.router, self.provider, self.dice = provider.layout, provider.router, provider, seed

    cdef void move(self) noexcept nogil:
        cdef double draw = chance(&self.dice)
        if self.layout.evaluator.offered_count > 1 and chance(&self.dice) < self.odds.relining:
            if self.layout.lit:
                self.change_line(self.layout.by_light[below(&self.dice, self.layout.lit)])
        elif draw < self.odds.shuffling:
            self.shuffle()
        elif draw > 1 - self.odds.detoured:
            self.serve_detoured()
        elif self.layout.parcels.waiting_count and (draw > self.odds.shuffling + self.odds.closing):
            self.serve_kind(self.some_waiting_kind(), True, NONE)
        elif self.layout.closable_count and chance(&self.dice) < self.odds.shifting:
            self.shift_adm(self.some_adm())
        elif self.layout.closable_count:
            self.replace_adm(self.some_adm())

    cdef void replace_adm(self, i32 adm) noexcept nogil:
        """Close it, and perhaps open another for the circuits that then find no route."""
        cdef i32 kind
        cdef bint replacing = chance(&self.dice) < self.odds.replacing
        self.layout.close(adm)
        if not replacing:
            self.layout.close_idle()
            self.reroute_by_size(0, self.odds.hope)
            return
        self.reroute(0)
        kind = self.some_left_waiting()
        if kind != NONE and self.layout.rise() >= 0:
            self.serve_kind(kind, False, self.layout.adms[adm].site)

    cdef void shift_adm(self, i32 adm) noexcept nogil:
        """Move it to another site on its wavelength, or to another wavelength at its site."""
        cdef i32 wavelength = self.layout.adms[adm].wavelength, site = self.layout.adms[adm].site, kind
        cdef Site* far
        self.layout.close(adm)
        kind = self.some_left_waiting()
        if kind == NONE:
            return
        if below(&self.dice, 2):
            far = &self.layout.sites[self.layout.kinds[kind].site[below(&self.dice, 2)]]
            if not far.adm_count:
                return
            wavelength = self.some_wavelength_at(far)
        elif self.layout.parcels.waiting_count and below(&self.dice, 2):
            site = self.layout.kinds[self.some_waiting_kind()].site[below(&self.dice, 2)]
        else:
            site = self.provider.some_hub(self.layout.adms[self.layout.adms[adm].east].site)
        if not self.may_shift(adm, wavelength, site):
            self.layout.jammed = True
            return
        self.layout.open(wavelength, site)
        self.fill(site, wavelength)
        self.reroute_by_size(0, self.odds.hope)

    cdef inline bint may_shift(self, i32 closed, i32 wavelength, i32 site) noexcept nogil:
        cdef Adm* old = &self.layout.adms[closed]
        if site == NONE or (wavelength == old.wavelength and site == old.site):
            return False
        if not self.layout.wavelengths[wavelength].adm_count or not self.layout.may_open(wavelength, site):
            return False
        return self.layout.find(wavelength, site) == NONE

    cdef void change_line(self, i32 wavelength) noexcept nogil:
        """On a faster line it takes in its neighbours. On a slower one, what no longer fits gets new ADMs."""
        cdef Wavelength* light = &self.layout.wavelengths[wavelength]
        cdef i32 _, k, adm = light.some_adm, line = self.provider.some_line()
        if line == light.line or wavelength < self.layout.in_service:
            return
        if self.layout.evaluator.lines[line].capacity > light.capacity:
            self.layout.reline(wavelength, line)
            for _ in range(1 + below(&self.dice, MOST_ABSORBED)):
                self.absorb(wavelength)
            for _ in range(light.adm_count):
                self.fill(self.layout.adms[adm].site, wavelength)
                adm = self.layout.adms[adm].east
            self.reroute_by_size(0, INFINITY)
            return
        for _ in range(light.adm_count):
            while self.layout.adms[adm].pieces[ORIGIN] != NONE and not self.layout.jammed:
                k = self.layout.adms[adm].pieces[ORIGIN]
                self.layout.lift(k, self.layout.pieces[k].copies)
            adm = self.layout.adms[adm].east
        self.layout.reline(wavelength, line)
        self.reroute_by_size(0, INFINITY)
        for _ in range(below(&self.dice, MOST_ABSORBED)):
            k = self.some_left_waiting()
            if k != NONE:
                self.serve_kind(k, False, NONE)

    cdef void absorb(self, i32 wavelength) noexcept nogil:
        """Close a wavelength that shares two sites with this one, and bring one more of its sites over."""
        cdef Adm* adms = self.layout.adms
        cdef i32 _, adm = self.layout.wavelengths[wavelength].some_adm, site = NONE
        for _ in range(below(&self.dice, self.layout.wavelengths[wavelength].adm_count)):
            adm = adms[adm].east
        cdef i32 other = self.provider.wavelength_with(adms[adm].site, adms[adms[adm].east].site)
        if other == wavelength:
            other = self.some_wavelength_at(&self.layout.sites[adms[adm].site])
        if other in (NONE, wavelength) or other < self.layout.in_service:
            return
        while self.layout.wavelengths[other].adm_count and not self.layout.jammed:
            adm = self.layout.wavelengths[other].some_adm
            site = adms[adm].site if self.layout.find(wavelength, adms[adm].site) == NONE else site
            self.layout.close(adm)
        if site != NONE:
            self.provider.connect(wavelength, site, site)

    cdef void serve_detoured(self) noexcept nogil:
        """Lift a parcel that is split, and bring its ends together."""
        cdef Piece* part = &self.layout.pieces[below(&self.dice, self.layout.parcels.top)]
        if self.layout.parcels.top and part.first != NONE and self.layout.pieces[part.first].onward != NONE:
            self.layout.lift(part.first, part.copies)
            self.serve_kind(self.layout.changes[0].subject, True, NONE)

    cdef void serve_kind(self, i32 which, bint may_close, i32 site) noexcept nogil:
        """Bring a waiting kind's ends together on some wavelength, perhaps in exchange for another ADM."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 end = below(&self.dice, 2), since = self.layout.change_count
        if site == kind.site[1 - end] and below(&self.dice, 2):
            end = 1 - end
        cdef i32 here = kind.site[end], there = kind.site[1 - end]
        cdef bint whole = not (self.router.splits and kind.splittable and chance(&self.dice) < self.odds.hub)
        if not whole:
            there = self.provider.some_hub(there)
            if there in (NONE, here):
                self.router.place(which)
                return
            if below(&self.dice, 2):
                here, there = there, here
        cdef i32 wavelength = self.wavelength_for(kind, here, there)
        if wavelength == NONE:
            return
        if self.layout.find(wavelength, here) == NONE:
            if may_close or not self.layout.may_open(wavelength, here):
                self.make_way(wavelength, here, there)
        if not self.provider.connect(wavelength, here, there):
            self.layout.jammed = True
            return
        if whole:
            self.provider.force(which, wavelength)
        self.fill(here, wavelength)
        if self.router.splits:
            self.router.place(which)
            self.reroute_by_size(0 if may_close else since, self.odds.hope)
        else:
            self.reroute(since)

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
        if not self.layout.parcels.count:
            return
        cdef i32 piece = below(&self.dice, self.layout.parcels.top)
        if self.layout.pieces[piece].first == NONE:
            return
        cdef i32 which = self.layout.pieces[piece].kind, copies = self.layout.pieces[piece].copies
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 was = self.layout.adms[self.layout.pieces[piece].adm[ORIGIN]].wavelength
        cdef i32 wavelength = self.provider.wavelength_with(kind.site[ORIGIN], kind.site[TERMINATION])
        if wavelength in (NONE, was) and not (kind.free or self.router.splits):
            return
        self.layout.lift(piece, copies if below(&self.dice, 2) else 1 + below(&self.dice, copies))
        if wavelength != NONE and kind.waiting and below(&self.dice, 4):
            self.provider.force(which, wavelength)
        self.reroute(0)

    cdef void reroute(self, i32 since) noexcept nogil:
        """Place the kinds that were lifted, from that change on, starting at a random one."""
        cdef i32 k, count = self.layout.change_count - since, first = below(&self.dice, count)
        for k in range(first, first + count):
            k = since + k - count * (k >= count)
            if self.left_waiting(k):
                self.router.place(self.layout.changes[k].subject)

    cdef void reroute_by_size(self, i32 since, double hope) noexcept nogil:
        """Likewise, but the largest first. It gives up once the move is lost even if ``hope`` is saved."""
        cdef i32[MOST_DISPLACED] kinds
        cdef double[MOST_DISPLACED] worth
        cdef Kind* every = self.layout.kinds
        cdef i32 j, k, kind, count = 0
        for k in range(since, self.layout.change_count):
            if count < MOST_DISPLACED and self.left_waiting(k):
                kind, j = self.layout.changes[k].subject, count
                while j and every[kinds[j - 1]].size < every[kind].size:
                    kinds[j], worth[j], j = kinds[j - 1], worth[j - 1], j - 1
                kinds[j], count = kind, count + 1
                worth[j] = -self.layout.changes[k].copies * every[kind].penalty * self.layout.tariff.pressure
                hope += worth[j]
        for k in range(count):
            if every[kinds[k]].waiting:
                self.router.place(kinds[k])
            hope -= worth[k]
            if self.layout.rise() - hope > self.allowed:
                return

    cdef i32 some_left_waiting(self) noexcept nogil:
        """A random kind that this move lifted and that still waits, or NONE."""
        cdef i32 k, kind = NONE, seen = 0
        for k in range(self.layout.change_count):
            if self.left_waiting(k):
                seen += 1
                kind = kind if below(&self.dice, seen) else self.layout.changes[k].subject
        return kind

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
            if self.router.splits or sites & bit(other_end(&self.layout.kinds[kinds[k]], here)):
                self.router.place(kinds[k])
        self.layout.steps += count

    # Choices

    cdef i32 wavelength_for(self, const Kind* kind, i32 here, i32 there) noexcept nogil:
        """A wavelength to join two sites on, or NONE. Most have an ADM ``there`` already."""
        cdef Site* site = &self.layout.sites[there]
        cdef double draw = chance(&self.dice)
        cdef i32 wavelength = NONE, lit = self.layout.lit
        if draw < self.odds.fresh or not site.adm_count:
            if lit < self.layout.wavelength_count and (not lit or below(&self.dice, 4)):
                return self.provider.dark_for(kind, self.provider.some_line())
            return self.layout.by_light[below(&self.dice, lit)] if lit else NONE
        if draw < self.odds.fresh + self.odds.known:
            wavelength = self.provider.wavelength_with(here, there)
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
            ends[k], worth[k] = bit(other_end(kind, here)), kind.penalty * kind.waiting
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
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 there = other_end(kind, here), adm = self.layout.find(wavelength, there)
        cdef bint eastward = there == kind.site[ORIGIN]
        return adm != NONE and (
            self.router.reach(which, adm, here, eastward).copies
            or (kind.free and self.router.reach(which, adm, here, not eastward).copies)
        )

    cdef inline i32 some_wavelength_at(self, const Site* site) noexcept nogil:
        return self.layout.adms[site.adms[below(&self.dice, site.adm_count)]].wavelength

    cdef inline i32 some_waiting_kind(self) noexcept nogil:
        return self.layout.parcels.waiting_kinds[below(&self.dice, self.layout.parcels.waiting_count)]

    cdef inline i32 some_adm(self) noexcept nogil:
        """Of two that can be closed, the one that drops less."""
        cdef i32 one = self.layout.closable[below(&self.dice, self.layout.closable_count)]
        cdef i32 other = self.layout.closable[below(&self.dice, self.layout.closable_count)]
        return one if self.layout.adms[one].dropped <= self.layout.adms[other].dropped else other
