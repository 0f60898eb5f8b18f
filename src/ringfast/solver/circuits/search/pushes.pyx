"""Moves that change only routes. See pushes.pxd."""

cimport cython
from libc.stdlib cimport abs

from ringfast._support.dice cimport below
from ringfast._support.ring cimport passes_over
from ringfast.solver.circuits.layout.hop_index cimport Pair, pair_of
from ringfast.solver.circuits.layout.records cimport NONE, ORIGIN, TERMINATION, UPSR, Adm, Piece

cdef enum:
    RIDERS_TRIED = 3  # for each eviction
    MOST_EVICTIONS = 12  # from one hop
    HUBS_TRIED = 3
    PARALLEL_HOPS = 6  # that a full one is drawn from
    DETOUR_ODDS = 4  # one push in so many takes two legs where one would do
    DIRECT_ODDS = 8  # one in so many goes on with a circuit that already has the shortest route


@cython.final
cdef class Pushes:
    """Each push returns the slots that it moved, or 0 if it is to be taken back. The evicted then wait."""

    def __init__(self, Provider provider not None, u64 seed):
        self.layout, self.router, self.provider, self.dice = provider.layout, provider.router, provider, seed

    cdef i32 push_waiting(self, i32 which) noexcept nogil:
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 waiting = kind.waiting
        self.router.place(which)
        return kind.size if kind.waiting < waiting or self.push(which, self.choose_route(kind)) else 0

    cdef i32 push_routed(self) noexcept nogil:
        """Pieces are drawn, so a circuit of many is the likelier to be."""
        cdef Adm* adms = self.layout.adms
        cdef Piece* part = &self.layout.pieces[below(&self.dice, self.layout.parcels.top)]
        if not self.layout.parcels.top or part.first == NONE:
            return 0
        cdef i32 which = part.kind
        cdef Kind* kind = &self.layout.kinds[which]
        cdef bint direct = self.layout.pieces[part.first].onward == NONE and (
            kind.protection == UPSR or adms[part.adm[ORIGIN]].east == part.adm[TERMINATION]
        )
        if direct and below(&self.dice, DIRECT_ODDS):
            return 0
        cdef i32 legs = self.choose_route(kind)
        if not legs or (direct and legs == 1 and self.route[0].adm[TERMINATION] == part.adm[TERMINATION]):
            return 0
        self.layout.lift(part.first, 1)
        return kind.size if self.push(which, legs) else 0

    cdef i32 choose_route(self, const Kind* kind) noexcept nogil:
        """Return its legs, or 0 if there is none."""
        cdef i32 legs, turn = kind.free and below(&self.dice, 2)
        self.layout.steps += 4
        if not self.router.goes_by_hops(kind):
            return self.choose_legs(kind, kind.site[turn], kind.site[1 - turn])
        if not self.router.hops_suffice and below(&self.dice, 2):
            return self.choose_legs(kind, kind.site[turn], kind.site[1 - turn])
        legs = self.choose_hops(kind, kind.site[turn], kind.site[1 - turn])
        if kind.free and not legs:
            legs = self.choose_hops(kind, kind.site[1 - turn], kind.site[turn])
        return legs

    cdef i32 choose_hops(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil:
        """Of two hops, one has room if it can."""
        cdef bint direct = pair_of(self.layout.index, origin, termination).level >= 0
        cdef i32 middle = NONE, first = kind.level * below(&self.dice, 2)
        if not (direct and below(&self.dice, DETOUR_ODDS)):
            middle = self.layout.index.middle(origin, termination, first, kind.level - first, &self.dice)
            if middle == NONE:
                middle = self.layout.index.middle(origin, termination, 0, 0, &self.dice)
        if middle == NONE:
            if direct:
                self.route[0] = self.some_hop(kind, origin, termination)
            return direct
        self.route[0] = self.some_hop(kind, origin, middle)
        self.route[1] = self.some_hop(kind, middle, termination)
        if self.route[0].adm[TERMINATION] != self.route[1].adm[ORIGIN]:
            return 2
        self.route[0].adm[TERMINATION] = self.route[1].adm[TERMINATION]
        return 1

    cdef inline Leg some_hop(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil:
        cdef Pair* pair = pair_of(self.layout.index, origin, termination)
        cdef i32 _, hop = NONE
        cdef Leg leg
        if pair.level >= kind.level:
            hop = self.router.fullest_fit(kind, origin, termination)
        if hop == NONE:
            hop = pair.hop
            for _ in range(
                below(&self.dice, PARALLEL_HOPS) if self.layout.index.hops[hop].next != hop else 0
            ):
                hop = self.layout.index.hops[hop].next
        leg.adm[ORIGIN], leg.adm[TERMINATION] = hop, self.layout.adms[hop].east
        return leg

    cdef i32 choose_legs(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil:
        cdef bint direct = self.join(&self.route[0], origin, termination)
        cdef i32 _, hub
        cdef Leg[2] legs
        if not (self.router.splits and kind.splittable) or (direct and below(&self.dice, DETOUR_ODDS)):
            return direct
        for _ in range(HUBS_TRIED):
            hub = self.provider.some_hub(kind.site[below(&self.dice, 2)])
            if hub in (NONE, origin, termination):
                continue
            if kind.free and not passes_over(origin, termination, hub):
                origin, termination = termination, origin
            if not passes_over(origin, termination, hub):
                continue
            if self.join(&legs[0], origin, hub) and self.join(&legs[1], hub, termination):
                if legs[0].adm[TERMINATION] != legs[1].adm[ORIGIN]:
                    self.route[0], self.route[1] = legs[0], legs[1]
                    return 2
        return direct

    cdef inline bint join(self, Leg* leg, i32 origin, i32 termination) noexcept nogil:
        """On a random wavelength that has both sites, if any has."""
        cdef i32 wavelength = (
            self.provider.wavelength_with(origin, termination)
            if self.layout.sites[origin].adm_count < self.layout.sites[termination].adm_count
            else self.provider.wavelength_with(termination, origin)
        )
        if wavelength != NONE:
            leg.adm[ORIGIN] = self.layout.find(wavelength, origin)
            leg.adm[TERMINATION] = self.layout.find(wavelength, termination)
        return wavelength != NONE

    cdef bint push(self, i32 which, i32 legs) noexcept nogil:
        cdef i32 k
        for k in range(legs):
            if not self.clear(which, self.route[k]):
                return False
        if not (legs and self.router.slotted_route(&self.layout.kinds[which], self.route, legs, 1)):
            return False
        self.layout.carry(which, 1, self.route, legs)
        return True

    cdef bint clear(self, i32 which, Leg leg) noexcept nogil:
        """Make room for one such circuit."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Adm* adms = self.layout.adms
        cdef i32 hop = leg.adm[ORIGIN], wavelength = adms[hop].wavelength, evictions = 0, excess
        cdef bint routed = kind.protection != UPSR
        while hop != leg.adm[TERMINATION]:
            excess = routed * adms[hop].load + kind.size - self.layout.headroom(wavelength, kind.protection)
            if excess <= 0:
                hop, evictions = adms[hop].east if routed else leg.adm[TERMINATION], 0
            elif evictions == MOST_EVICTIONS or not self.evict(which, hop, excess):
                return False
            else:
                evictions += 1
        return True

    cdef bint evict(self, i32 which, i32 hop, i32 excess) noexcept nogil:
        """Of a few riders, lift the one that comes nearest the excess, or else has the longest route."""
        cdef i32 _, piece, size, copies, score, chosen = NONE, lifted = 0, least = 0
        cdef Piece* part
        for _ in range(RIDERS_TRIED):
            piece = self.next_rider(hop, self.layout.kinds[which].protection == UPSR)
            if piece == NONE or self.layout.pieces[piece].kind == which:
                continue
            part = &self.layout.pieces[piece]
            size = self.layout.kinds[part.kind].size
            copies = min(part.copies, (excess - 1) // size + 1)
            score = 2 * abs(copies * size - excess) - (self.layout.pieces[part.first].onward != NONE) * excess
            if chosen == NONE or score < least:
                chosen, lifted, least = piece, copies, score
        self.layout.steps += 2 * RIDERS_TRIED
        if chosen != NONE:
            self.layout.lift(chosen, lifted)
        return chosen != NONE and not self.layout.jammed

    cdef inline i32 next_rider(self, i32 hop, bint all_round) noexcept nogil:
        """A piece that starts or ends with the hop, or NONE. Each ADM's pieces come up in turn."""
        cdef Adm* adms = self.layout.adms
        cdef i32 _, end = below(&self.dice, 2)
        if all_round:
            for _ in range(below(&self.dice, self.layout.wavelengths[adms[hop].wavelength].adm_count)):
                hop = adms[hop].east
        cdef i32* head = &adms[adms[hop].east if end == TERMINATION else hop].pieces[end]
        if head[0] != NONE:
            head[0] = self.layout.pieces[head[0]].next[end]
        return head[0]
