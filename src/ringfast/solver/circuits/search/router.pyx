"""Finding routes. See router.pxd."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX
from libc.stdlib cimport abs

from ringfast._support.bits cimport bit
from ringfast._support.dice cimport below, chance
from ringfast._support.ring cimport span
from ringfast.solver.circuits.layout.hop_index cimport MOST_HOPS, pair_of
from ringfast.solver.circuits.layout.records cimport (
    NONE, ORIGIN, TERMINATION, UNPROTECTED, UPSR, Adm, Kind, Site, Wavelength, is_protected,
)

cdef i32 PARALLEL_HOPS = 6  # with room between two sites, that are tried


@cython.final
cdef class Router:
    def __init__(self, Layout layout not None, Slotter slotter, u64 seed):
        self.slotter = slotter
        self.layout, self.dice, self.arena, self.most_hops = layout, seed, Arena(), MOST_HOPS
        self.route = <Leg*>self.arena.take(layout.nodes, sizeof(Leg))
        self.visits = <Visit*>self.arena.zeroed(layout.nodes, sizeof(Visit))
        self.queue = self.arena.ints(layout.nodes)
        self.ridden = <i64*>self.arena.zeroed(layout.wavelength_count, sizeof(i64))
        self.ridden_to = self.arena.ints(layout.wavelength_count)

    cdef Reach reach(self, i32 which, i32 start, i32 site, bint eastward) noexcept nogil:
        """Where nothing fits, the ADM is left unknown."""
        cdef Adm* adms = self.layout.adms
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32 nodes = self.layout.nodes, adm = start, here = adms[start].site, load = 0, gone, copies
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
                copies = max(0, headroom - load) // kind.size
                here, site = (here, site) if eastward else (site, here)
                copies = self.slotted(kind, adms[adm].wavelength, here, site, copies)
                return Reach(adm if gone == way else NONE, copies)
        return Reach(NONE, 0)

    cdef inline i32 slotted(
        self, const Kind* kind, i32 wavelength, i32 origin, i32 termination, i32 copies
    ) noexcept nogil:
        """Of copies that fit by load, those that also have time slots."""
        if not self.layout.wavelengths[wavelength].tight:
            return copies
        return self.slotter.room(kind, wavelength, origin, termination, min(copies, max(kind.waiting, 1)))

    cdef i32 slotted_route(self, const Kind* kind, const Leg* route, i32 legs, i32 copies) noexcept nogil:
        cdef const Adm* adms = self.layout.adms
        cdef const Adm* start
        cdef const Adm* stop
        cdef i32 k
        for k in range(legs if self.slotter is not None else 0):
            start, stop = &adms[route[k].adm[ORIGIN]], &adms[route[k].adm[TERMINATION]]
            copies = self.slotted(kind, start.wavelength, start.site, stop.site, copies)
        return copies

    cdef void place(self, i32 which) noexcept nogil:
        """Route as many of its waiting copies as the open ADMs allow."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef bint by_hops = self.goes_by_hops(kind)
        if by_hops and not kind.split_price:
            self.place_over_hops(which, self.most_hops)
            if self.hops_suffice:
                return
        while kind.waiting and self.place_whole(which):
            pass
        if by_hops and kind.split_price:
            self.place_over_hops(which, self.most_hops)
        if not (self.splits and kind.splittable and kind.waiting) or (by_hops and self.hops_suffice):
            return
        cdef i32 origin = kind.site[ORIGIN], termination = kind.site[TERMINATION]
        if kind.free and 2 * span(origin, termination, self.layout.nodes) > self.layout.nodes:
            origin, termination = termination, origin
        while kind.waiting and self.place_split(which, origin, termination):
            pass
        while kind.free and kind.waiting and self.place_split(which, termination, origin):
            pass

    cdef inline bint goes_by_hops(self, const Kind* kind) noexcept nogil:
        return self.layout.index is not None and self.splits and kind.splittable and kind.protection != UPSR

    cdef void place_over_hops(self, i32 which, i32 most_hops) noexcept nogil:
        """Take routes of the fewest hops that have room."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef i32[MOST_HOPS + 1] stops
        cdef i32 hops, way, turn = kind.free and below(&self.dice, 2)
        for hops in range(1, most_hops + 1):
            for way in range(1 + kind.free):
                stops[0], stops[hops] = kind.site[way ^ turn], kind.site[1 ^ way ^ turn]
                while kind.waiting and self.find_stops(stops, hops, kind.level):
                    if not self.take(which, stops, hops):
                        break
                if not kind.waiting:
                    return

    cdef inline bint find_stops(self, i32* stops, i32 hops, i32 level) noexcept nogil:
        """Fill in the sites between the first and the last."""
        cdef i32 tried
        self.layout.steps += 1
        if hops == 1:
            return pair_of(self.layout.index, stops[0], stops[1]).level >= level
        if hops == 2:
            stops[1] = self.layout.index.middle(stops[0], stops[2], level, level, &self.dice)
            return stops[1] != NONE
        tried = self.layout.index.long_route(&stops[1], stops[0], stops[hops], level, hops, &self.dice)
        self.layout.steps += abs(tried) * (2 + self.layout.index.words // 2)
        return tried > 0

    cdef bint take(self, i32 which, const i32* stops, i32 hops) noexcept nogil:
        """Carry copies by these stops, staying on a wavelength where they can. Return whether any fit."""
        cdef Kind* kind = &self.layout.kinds[which]
        cdef Adm* adms = self.layout.adms
        cdef i32 k, hop = NONE, legs = 0, slots = INT32_MAX, copies
        for k in range(hops):
            if not (k and adms[adms[hop].east].site == stops[k + 1] and self.room_on(hop, kind) >= kind.size):
                hop = self.fullest_fit(kind, stops[k], stops[k + 1])
                if hop == NONE:
                    return False
                self.route[legs].adm[ORIGIN], legs = hop, legs + 1
            slots, hop = min(slots, self.room_on(hop, kind)), adms[hop].east
            self.route[legs - 1].adm[TERMINATION] = hop
        copies = self.slotted_route(kind, self.route, legs, min(kind.waiting, slots // kind.size))
        if copies:
            self.layout.carry(which, copies, self.route, legs)
        return copies and not self.layout.jammed

    cdef inline i32 fullest_fit(self, const Kind* kind, i32 origin, i32 termination) noexcept nogil:
        """Of the hops between two sites, or NONE."""
        cdef i32 first = pair_of(self.layout.index, origin, termination).hop
        cdef i32 hop = first, best = NONE, least = INT32_MAX, room, fits = 0
        while True:
            room = self.room_on(hop, kind)
            fits += room >= kind.size
            if kind.size <= room < least:
                best, least = hop, room
            hop = self.layout.index.hops[hop].next
            self.layout.steps += 1
            if hop == first or fits == PARALLEL_HOPS or not self.layout.index.hops[hop].level:
                return best

    cdef inline i32 room_on(self, i32 hop, const Kind* kind) noexcept nogil:
        cdef Adm* adm = &self.layout.adms[hop]
        if kind.protection == UNPROTECTED:
            return self.layout.wavelengths[adm.wavelength].ceiling - adm.load
        return self.layout.headroom(adm.wavelength, kind.protection) - adm.load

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
            for way in range(1 + kind.free):
                eastward = way == end
                reach = self.reach(which, adm, there, eastward)
                if reach.adm == NONE or not reach.copies:
                    continue
                leg.adm[not eastward], leg.adm[eastward] = adm, reach.adm
                cost = self.noise * chance(&self.dice) + (
                    self.layout.route_charge(which, here, there) if eastward
                    else self.layout.route_charge(which, there, here)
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
        self.visits[origin].copies = min(kind.waiting, INT32_MAX // kind.size)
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
                visit.copies = self.slotted(kind, wavelength, adms[start].site, site, slots // kind.size)
                if not visit.copies:
                    return queued
                visit.search = self.search
                visit.leg.adm[ORIGIN], visit.leg.adm[TERMINATION] = start, adm
                self.queue[queued], queued = site, queued + 1
