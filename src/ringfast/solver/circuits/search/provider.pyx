"""Making room for circuits. See provider.pxd."""

cimport cython

from ringfast._support.dice cimport below, chance
from ringfast._support.ring cimport span
from ringfast.solver.circuits.layout.evaluator cimport Line
from ringfast.solver.circuits.layout.records cimport (
    BLSR, NONE, ORIGIN, TERMINATION, UPSR, Adm, Piece, Site, Wavelength,
)

from .router cimport WINDOW, window_start

cdef i32 MOST_EVICTIONS = 6
cdef i32 MOST_TRIED = 48  # of a site's ADMs, for one whose wavelength has a second site


@cython.final
cdef class Provider:
    def __init__(self, Router router not None, u64 seed):
        self.layout, self.router, self.dice = router.layout, router, seed

    cdef bint provide(self, i32 which) noexcept nogil:
        """Open the ADMs that serve the most of its copies each, and return whether any copy was placed."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 waiting = kind.waiting, end, k, first, adm, way, wavelength, best, dark
        cdef double served, most = 0
        cdef Site* site
        best = dark = self.dark_for(kind, self.layout.evaluator.usual_line)
        if dark != NONE:
            most = min(waiting, (1 + kind.free) * self.layout.wavelengths[dark].capacity // kind.size) / 2.0
        for end in range(2):
            site = &self.layout.sites[kind.site[end]]
            first = window_start(self.router, site)
            for k in range(first, min(site.adm_count, first + WINDOW)):
                adm, wavelength = site.adms[k], self.layout.adms[site.adms[k]].wavelength
                if not self.layout.may_open(wavelength, kind.site[1 - end]):
                    continue
                served = 0
                for way in range(1 + kind.free):
                    served += self.router.reach(which, adm, kind.site[1 - end], way == end).copies
                served = served and min(served, waiting) + 0.1 * chance(&self.dice)
                if served > most:
                    best, most = wavelength, served
        if best != NONE and self.connect(best, kind.site[ORIGIN], kind.site[TERMINATION]):
            self.force(which, best)
        if kind.waiting == waiting and best != dark != NONE and self.layout.wavelengths[best].tight:
            if self.connect(dark, kind.site[ORIGIN], kind.site[TERMINATION]):
                self.force(which, dark)
        return kind.waiting < waiting

    cdef i32 dark_for(self, const Kind* kind, i32 line) noexcept nogil:
        """A dark wavelength of this line, or of the largest if the circuit needs more. Or NONE."""
        cdef const Line* lines = self.layout.evaluator.lines
        cdef i32 other, dark
        if self.layout.lit == self.layout.wavelength_count:
            return NONE
        if lines[line].capacity < kind.size * (1 + (kind.protection == BLSR)):
            for other in range(self.layout.evaluator.line_count):
                if lines[other].offered and lines[other].capacity > lines[line].capacity:
                    line = other
        dark = self.layout.by_light[self.layout.lit]
        if self.layout.wavelengths[dark].line != line:
            self.layout.reline(dark, line)
        return dark

    cdef i32 some_line(self) noexcept nogil:
        """Of those on offer."""
        cdef i32 line = self.layout.evaluator.usual_line
        while self.layout.evaluator.offered_count > 1:
            line = below(&self.dice, self.layout.evaluator.line_count)
            if self.layout.evaluator.lines[line].offered:
                break
        return line

    cdef bint connect(self, i32 wavelength, i32 one, i32 other) noexcept nogil:
        """Open whichever of the two ADMs the wavelength lacks. Return whether it then has both."""
        cdef i32 end, site
        for end in range(2):
            site = other if end else one
            if self.layout.find(wavelength, site) == NONE:
                if not self.layout.may_open(wavelength, site) or self.layout.open(wavelength, site) == NONE:
                    return False
        return True

    cdef void force(self, i32 which, i32 wavelength) noexcept nogil:
        """Put waiting copies on a wavelength that has both ends. If none fits, evict others to fit one."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 waiting = kind.waiting, way, piece, excess, _
        cdef i32 start = self.layout.find(wavelength, kind.site[ORIGIN]), there = kind.site[TERMINATION]
        cdef i32 stop = self.layout.find(wavelength, there)
        cdef bint eastward = not kind.free or (
            below(&self.dice, self.layout.nodes) >= span(kind.site[ORIGIN], there, self.layout.nodes)
        )
        cdef Leg leg
        leg.adm[not eastward], leg.adm[eastward] = start, stop
        for _ in range(MOST_EVICTIONS):
            for way in range(1 + kind.free):
                self.put(which, kind.waiting, leg.adm[way], leg.adm[1 - way])
            piece = NONE if kind.waiting < waiting else self.obstacle(which, leg, &excess)
            if piece == NONE:
                return
            excess = (excess - 1) // self.layout.kinds[self.layout.pieces[piece].kind].size + 1
            self.layout.lift(piece, min(excess, self.layout.pieces[piece].copies))

    cdef i32 obstacle(self, i32 which, Leg leg, i32* excess) noexcept nogil:
        """A random piece that is in the way of one such circuit, or NONE. ``excess`` is the slots to free."""
        cdef Adm* adms = self.layout.adms
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Wavelength* light = &self.layout.wavelengths[adms[leg.adm[ORIGIN]].wavelength]
        cdef i32 nodes = self.layout.nodes, adm = leg.adm[ORIGIN], fullest = adm, _
        cdef i32 rival = NONE, chosen = NONE, seen = 0, piece, protection, link
        cdef bint whole_ring = kind.protection == UPSR or (kind.protection == BLSR and not light.blsr)
        cdef Piece* part
        for _ in range(light.adm_count):
            if adm == leg.adm[TERMINATION] and not whole_ring:
                break
            fullest, adm = adm if adms[adm].load > adms[fullest].load else fullest, adms[adm].east
        excess[0] = adms[fullest].load + light.all_round + kind.size - (
            light.capacity // 2 if light.blsr or kind.protection == BLSR else light.capacity
        )
        if (kind.protection == UPSR and light.blsr) or (kind.protection == BLSR and light.all_round):
            rival, excess[0] = UPSR + BLSR - kind.protection, light.capacity
        if excess[0] <= 0:
            return NONE
        for _ in range(light.adm_count):
            piece, link = adms[adm].pieces[ORIGIN], span(adms[adm].site, adms[fullest].site, nodes)
            while piece != NONE:
                part = &self.layout.pieces[piece]
                protection = self.layout.kinds[part.kind].protection
                if part.kind != which and (protection == rival if rival != NONE else (
                    protection == UPSR or link < span(adms[adm].site, adms[part.adm[TERMINATION]].site, nodes)
                )):
                    seen += 1
                    chosen = chosen if below(&self.dice, seen) else piece
                piece = NONE if part.next[ORIGIN] == adms[adm].pieces[ORIGIN] else part.next[ORIGIN]
                self.layout.steps += 2
            adm = adms[adm].east
        return chosen

    cdef void put(self, i32 which, i32 copies, i32 origin, i32 termination) noexcept nogil:
        """Carry up to so many copies clockwise from one ADM to another."""
        cdef Leg leg
        if copies:
            copies = min(
                copies, self.router.reach(which, origin, self.layout.adms[termination].site, True).copies
            )
        if copies:
            leg.adm[ORIGIN], leg.adm[TERMINATION] = origin, termination
            self.layout.carry(which, copies, &leg, 1)

    cdef void hand_over(self, i32 piece) noexcept nogil:
        """Lift a circuit. If the piece passes a hub, put it back split there, so that it may change slots."""
        cdef Adm* adms = self.layout.adms
        cdef Piece* part = &self.layout.pieces[piece]
        cdef i32 which = part.kind, hub = adms[part.adm[ORIGIN]].east, legs = 0, each = part.first
        cdef Leg* route = self.router.route
        while hub != part.adm[TERMINATION] and not self.layout.sites[adms[hub].site].hands_over:
            hub = adms[hub].east
        cdef Kind* kind = &self.layout.kinds[which]
        cdef bint splits = self.router.splits and kind.splittable and kind.protection != UPSR
        splits &= hub != part.adm[TERMINATION]
        while splits and each != NONE:
            route[legs].adm = self.layout.pieces[each].adm
            if each == piece:
                route[legs + 1].adm[ORIGIN], route[legs + 1].adm[TERMINATION] = hub, part.adm[TERMINATION]
                route[legs].adm[TERMINATION], legs = hub, legs + 1
            each, legs = self.layout.pieces[each].onward, legs + 1
        self.layout.lift(piece, 1)
        if splits:
            self.layout.carry(which, 1, route, legs)

    cdef i32 wavelength_with(self, i32 one, i32 other) noexcept nogil:
        """A random wavelength that has ADMs at both sites, or NONE."""
        cdef Site* site = &self.layout.sites[one]
        cdef i32 k, wavelength, count = site.adm_count, first = below(&self.dice, count)
        for k in range(first, first + min(count, MOST_TRIED)):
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
