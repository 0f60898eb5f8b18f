"""Finding routes. See router.pxd."""

cimport cython
from libc.math cimport INFINITY

from ringfast._support.bits cimport bit
from ringfast._support.dice cimport below, chance
from ringfast._support.ring cimport span

from .layout cimport (
    BLSR,
    NONE,
    ORIGIN,
    TERMINATION,
    UNPROTECTED,
    UPSR,
    Adm,
    Kind,
    Piece,
    Site,
    Wavelength,
    is_protected,
)

cdef i32 WINDOW = 192  # of a busy site's ADMs, only so many are tried
cdef i32 MOST_EVICTIONS = 6


cdef inline i32 window_start(Router router, const Site* site) noexcept nogil:
    """Half the time it takes in the newest ADMs, which are the likeliest to have room."""
    if site.adm_count <= WINDOW:
        return 0
    return min(below(&router.dice, 2 * site.adm_count), site.adm_count - WINDOW)


@cython.final
cdef class Router:
    def __init__(self, Layout layout not None, u64 seed):
        self.layout, self.dice, self.arena = layout, seed, Arena()
        self.route = <Leg*>self.arena.take(layout.nodes, sizeof(Leg))
        self.visits = <Visit*>self.arena.zeroed(layout.nodes, sizeof(Visit))
        self.queue = self.arena.ints(layout.nodes)
        self.ridden = <i64*>self.arena.zeroed(layout.wavelength_count, sizeof(i64))
        self.ridden_to = self.arena.ints(layout.wavelength_count)

    cdef Reach reach(self, i32 which, i32 start, i32 site, bint eastward) noexcept nogil:
        """Where nothing fits, the ADM is left unknown."""
        cdef Adm* adms = self.layout.adms
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 nodes = self.layout.nodes, adm = start, here = adms[start].site, load = 0, gone
        cdef i32 way = span(here, site, nodes) if eastward else span(site, here, nodes)
        cdef i32 headroom = self.layout.headroom(adms[start].wavelength, kind.protection)
        cdef bint routed = kind.protection != UPSR
        while load + kind.size <= headroom:
            self.layout.steps += 2
            if eastward:
                load, adm = max(load, routed * adms[adm].load), adms[adm].east
                gone = span(here, adms[adm].site, nodes)
            else:
                adm = adms[adm].west
                load, gone = max(load, routed * adms[adm].load), span(adms[adm].site, here, nodes)
            if gone >= way or adm == start:
                return Reach(adm if gone == way else NONE, max(0, headroom - load) // kind.size)
        return Reach(NONE, 0)

    cdef void place(self, i32 which) noexcept nogil:
        """Route as many of its waiting copies as the open ADMs allow."""
        cdef Kind* kind = &self.layout.kinds[which]
        while kind.waiting and self.place_whole(which):
            pass
        if not (self.splits and kind.waiting):
            return
        cdef i32 origin = kind.site[ORIGIN], termination = kind.site[TERMINATION]
        if self.layout.free and 2 * span(origin, termination, self.layout.nodes) > self.layout.nodes:
            origin, termination = termination, origin
        while kind.waiting and self.place_split(which, origin, termination):
            pass
        while self.layout.free and kind.waiting and self.place_split(which, termination, origin):
            pass

    cdef bint place_whole(self, i32 which) noexcept nogil:
        """Take the cheapest route of one segment. Return whether there may be more."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Site* sites = self.layout.sites
        cdef i32 end = sites[kind.site[TERMINATION]].adm_count < sites[kind.site[ORIGIN]].adm_count
        cdef i32 here = kind.site[end], there = kind.site[1 - end], k, adm, way, routes = 0
        cdef i32 first = window_start(self, &sites[here]), last = min(sites[here].adm_count, first + WINDOW)
        cdef Wavelength* light
        cdef Reach reach
        cdef Leg leg, best
        cdef i32 copies = 0
        cdef double cost, least = INFINITY
        cdef bint eastward
        self.layout.steps += 3 + last - first
        for k in range(first, last):
            adm = sites[here].adms[k]
            light = &self.layout.wavelengths[self.layout.adms[adm].wavelength]
            if not light.sites & bit(there):
                continue
            for way in range(1 + self.layout.free):
                eastward = way == end
                reach = self.reach(which, adm, there, eastward)
                if reach.adm == NONE or not reach.copies:
                    continue
                leg.adm[not eastward], leg.adm[eastward] = adm, reach.adm
                cost = self.noise * chance(&self.dice) + (
                    self.layout.route_cost(which, here, there) if eastward
                    else self.layout.route_cost(which, there, here)
                )
                if kind.protection != UNPROTECTED and not is_protected(light):
                    cost += self.layout.tariff.protected
                routes += 1
                if cost < least:
                    least, best, copies = cost, leg, reach.copies
        if routes:
            self.layout.carry(which, min(copies, kind.waiting), &best, 1)
        return routes > 1 and not self.layout.jammed

    cdef bint place_split(self, i32 which, i32 origin, i32 termination) noexcept nogil:
        """Take a clockwise route of the fewest segments, by a breadth-first search over sites."""
        cdef i32 k, first, count, done = 0, queued = 1, legs = 0
        cdef Site* site
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Visit* goal = &self.visits[termination]
        if not self.can_arrive(which, termination):
            return False
        self.search += 1
        self.queue[0], self.visits[origin].search = origin, self.search
        self.visits[origin].copies = min(kind.waiting, self.layout.capacity // kind.size)
        while done < queued and goal.search != self.search:
            site, done = &self.layout.sites[self.queue[done]], done + 1
            count, first = site.adm_count, below(&self.dice, site.adm_count)
            for k in range(first, first + min(count, WINDOW)):
                queued = self.ride(which, site.adms[k - count * (k >= count)], origin, termination, queued)
                if goal.search == self.search:
                    break
        if goal.search != self.search:
            return False
        while termination != origin:
            legs += 1
            self.route[self.layout.nodes - legs] = self.visits[termination].leg
            termination = self.layout.adms[self.visits[termination].leg.adm[ORIGIN]].site
        self.layout.carry(which, goal.copies, &self.route[self.layout.nodes - legs], legs)
        return not self.layout.jammed

    cdef bint can_arrive(self, i32 which, i32 termination) noexcept nogil:
        """Most searches would fail only at their last hop, so that is looked at first."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Site* site = &self.layout.sites[termination]
        cdef Adm* adm
        cdef i32 k, load
        for k in range(min(site.adm_count, WINDOW)):
            adm = &self.layout.adms[site.adms[k]]
            load = 0 if kind.protection == UPSR else self.layout.adms[adm.west].load
            self.layout.steps += 2
            if load + kind.size <= self.layout.headroom(adm.wavelength, kind.protection):
                return True
        return site.adm_count > WINDOW

    cdef i32 ride(self, i32 which, i32 start, i32 origin, i32 termination, i32 queued) noexcept nogil:
        """Visit the sites that one more segment can reach from this ADM. Return the queue's new length."""
        cdef Adm* adms = self.layout.adms
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 nodes = self.layout.nodes, wavelength = adms[start].wavelength, adm = start, site
        cdef i32 gone = span(origin, adms[start].site, nodes), way = span(origin, termination, nodes)
        cdef bint routed = kind.protection != UPSR
        cdef Visit* visit
        self.layout.steps += 2
        # A upsr circuit takes the whole ring for each segment, so it must not board a wavelength twice.
        if self.ridden[wavelength] == self.search and not routed and gone >= self.ridden_to[wavelength]:
            return queued
        self.ridden[wavelength], self.ridden_to[wavelength] = self.search, gone
        cdef i32 headroom = self.layout.headroom(wavelength, kind.protection)
        cdef i32 slots = self.visits[adms[start].site].copies * kind.size
        while True:
            slots, adm = min(slots, headroom - routed * adms[adm].load), adms[adm].east
            site = adms[adm].site
            if slots < kind.size or not gone < span(origin, site, nodes) <= way:
                return queued
            gone, visit = span(origin, site, nodes), &self.visits[site]
            self.layout.steps += 2
            if visit.search != self.search and (self.layout.sites[site].hands_over or site == termination):
                visit.search, visit.copies = self.search, slots // kind.size
                visit.leg.adm[ORIGIN], visit.leg.adm[TERMINATION] = start, adm
                self.queue[queued], queued = site, queued + 1

    cdef bint provide(self, i32 which) noexcept nogil:
        """Open the ADMs that serve the most of its copies each, and return whether any copy was placed."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 waiting = kind.waiting, end, k, first, adm, way, wavelength, best = NONE
        cdef double served, most = 0
        cdef Site* site
        if self.layout.lit < self.layout.wavelength_count:
            best = self.layout.by_light[self.layout.lit]
            most = min(waiting, (1 + self.layout.free) * self.layout.capacity // kind.size) / 2.0
        for end in range(2):
            site = &self.layout.sites[kind.site[end]]
            first = window_start(self, site)
            for k in range(first, min(site.adm_count, first + WINDOW)):
                adm, wavelength = site.adms[k], self.layout.adms[site.adms[k]].wavelength
                if not self.layout.may_open(wavelength, kind.site[1 - end]):
                    continue
                served = 0
                for way in range(1 + self.layout.free):
                    served += self.reach(which, adm, kind.site[1 - end], way == end).copies
                served = served and min(served, waiting) + 0.1 * chance(&self.dice)
                if served > most:
                    best, most = wavelength, served
        if best != NONE and self.connect(best, kind.site[ORIGIN], kind.site[TERMINATION]):
            self.force(which, best)
        return kind.waiting < waiting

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
        cdef bint eastward = not self.layout.free or (
            below(&self.dice, self.layout.nodes) >= span(kind.site[ORIGIN], there, self.layout.nodes)
        )
        cdef Leg leg
        leg.adm[not eastward], leg.adm[eastward] = start, stop
        for _ in range(MOST_EVICTIONS):
            for way in range(1 + self.layout.free):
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
            self.layout.capacity // 2 if light.blsr or kind.protection == BLSR else self.layout.capacity
        )
        if (kind.protection == UPSR and light.blsr) or (kind.protection == BLSR and light.all_round):
            rival, excess[0] = UPSR + BLSR - kind.protection, self.layout.capacity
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
                piece = part.next[ORIGIN]
                self.layout.steps += 2
            adm = adms[adm].east
        return chosen

    cdef void put(self, i32 which, i32 copies, i32 origin, i32 termination) noexcept nogil:
        """Carry up to so many copies clockwise from one ADM to another."""
        cdef Leg leg
        if copies:
            copies = min(copies, self.reach(which, origin, self.layout.adms[termination].site, True).copies)
        if copies:
            leg.adm[ORIGIN], leg.adm[TERMINATION] = origin, termination
            self.layout.carry(which, copies, &leg, 1)
