"""A search for base wavelengths, whose images under a symmetry carry all the traffic.

One circuit on a base stands for its whole orbit. Circuits with no place wait. The search keeps under the ADMs
of its best plan, and moves ADMs until nothing waits. A base may have a turn, an element of the group that
maps it to itself. Its ADMs and circuits then come in whole orbits of that turn, and it has fewer images.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX

from ringfast._support.containers cimport Urn, int_rows, ints, zeros
from ringfast._support.dice cimport below, chance, scramble
from ringfast._support.ring cimport span
from ringfast._support.types cimport i32, i64, u8, u64
from ringfast.solver.engine.budget cimport Meter, charge

import numpy as np

cdef enum:
    ANY = -1  # in place of an orbit
    ADM = -1  # in place of a kind
    MOST_RIDERS = 2048  # on a base
    MOST_CHANGES = 8 * MOST_RIDERS  # in a move, before it stops boarding
    TICKS = 7  # of work, to a step of the meter
    LOOKS = 64  # the most sites that are weighed for an ADM

cdef double HEAT = 0.16  # in the slots of one orbit of pairs
cdef double ADM_PRICE = 0.25  # in the smallest circuits: an idle ADM closes, yet any circuit is worth two
cdef double PATIENCE = 70  # times the most bases squared: steps with no better plan, until one is cleared
cdef double NEW_BASE = 0.015, PUSH = 0.07, CLOSE = 0.13, OPEN = 0.2  # running shares; the rest shift an ADM

cdef packed struct Rider:  # like circuits between two ADMs of a base
    i32 base, origin, termination, kind, copies


def pair_orbits(const i32[:, ::1] generators, bint directed):
    """Number the orbits of pairs of sites. Also return a row (origin, termination, pairs) for each."""
    cdef i32 sites = generators.shape[1], pair, k, a, b, done, count
    cdef i32[:, ::1] orbit = np.full((sites, sites), -1, np.int32)
    cdef i32[::1] queue = ints(sites * sites)
    found = []
    for pair in range(sites * sites):
        if orbit[pair // sites, pair % sites] >= 0:
            continue
        queue[0], done, count = pair, 0, 1
        while done < count:
            for k in range(generators.shape[0]):
                a, b = generators[k, queue[done] // sites], generators[k, queue[done] % sites]
                if orbit[a, b] < 0:
                    orbit[a, b], queue[count], count = len(found), a * sites + b, count + 1
                    if not directed:
                        orbit[b, a] = orbit[a, b]
            done += 1
        found.append((pair // sites, pair % sites, count - 1))
    return np.asarray(orbit), np.array(found, np.int32)


@cython.final
cdef class Bases:
    """``kinds`` has rows (orbit, size, copies, slots of a copy on all the orbit's pairs), by orbit."""

    cdef i32 sites, capacity, smallest, most_sites, riding, changed
    cdef bint all_round, directed
    cdef const i32[:, ::1] orbit, turns
    cdef const i32[::1] turn_order, images, period, first_kind
    cdef const i64[:, ::1] kinds
    cdef i32[::1] turn, adm_count, rider_count  # by base
    cdef i32[:, ::1] adm_sites, loads  # by base; the sites are in order
    cdef u8[:, ::1] has_adm
    cdef i32[:, ::1] offers  # by orbit and base, the pairs of ADMs; the last column sums them
    cdef i32[::1] unplaced  # by kind
    cdef i32[::1] starts
    cdef i64[::1] waiting_in  # slots, by orbit
    cdef Rider[:, ::1] riders
    cdef Rider[::1] changes
    cdef Urn lit, short
    cdef i64 adms, waiting, work, stalled, attempt
    cdef double heat
    cdef u64 dice
    cdef readonly object best  # rows (base, origin, termination, size, copies, turn)
    cdef readonly i64 best_adms, least_waiting  # the latter with fewer ADMs than the best

    def __init__(self, traffic, symmetry, orbit, kinds, u64 seed):
        orbits, (owner, size, copies, slots) = orbit.max() + 1, kinds.T
        bases = (-(-copies // (traffic.capacity // size))).sum() + 1
        self.sites, self.capacity = symmetry.sites, traffic.capacity
        self.all_round, self.directed = traffic.all_round, traffic.directed
        self.orbit, self.kinds, self.most_sites = orbit, kinds, min(self.sites, traffic.most_sites)
        self.turns, self.turn_order = symmetry.turns(self.most_sites)
        self.loads = np.zeros((bases, 1 if self.all_round else self.sites), np.int32)
        self.images = symmetry.order // np.asarray(self.turn_order)
        self.period = np.maximum(1, self.loads.shape[1] // np.asarray(self.turn_order))  # of the loads
        self.starts = ints(self.sites)
        self.first_kind = np.searchsorted(owner, np.arange(orbits + 1)).astype(np.int32)
        self.turn, self.adm_count, self.rider_count = zeros(bases), zeros(bases), zeros(bases)
        self.adm_sites, self.has_adm = int_rows(bases, self.sites), np.zeros((bases, self.sites), np.uint8)
        self.offers = np.zeros((orbits, bases + 1), np.int32)
        rider = [(f"f{field}", np.int32) for field in range(5)]
        room = min(copies.sum(), self.capacity // size.min() * self.loads.shape[1], MOST_RIDERS)
        self.riders, self.changes = np.empty((bases, room), rider), np.empty(4 * MOST_CHANGES, rider)
        self.lit, self.short, self.dice = Urn(bases), Urn(orbits), scramble(seed)
        self.unplaced, self.waiting_in = zeros(len(kinds)), np.zeros(orbits, np.int64)
        for kind in range(len(kinds)):
            self.wait(kind, copies[kind])
        self.heat = HEAT * symmetry.order * min(size @ copies / len(set(owner)), self.capacity)
        self.smallest, self.attempt = size.min(), 1
        self.best_adms, self.least_waiting = INT64_MAX, self.waiting

    def search(self, Meter meter, i64 steps, i64 enough):
        """Go on for so many steps, or until a plan has no more ADMs than ``enough``."""
        cdef i64 end = meter.steps + steps
        with nogil:
            while meter.steps < end and self.best_adms > enough and not charge(meter, self.work // TICKS):
                self.stalled, self.work = self.stalled + self.work // TICKS, 150
                self.try_move()
                if not self.waiting:
                    with gil:
                        self.record()
                    while self.adms >= self.best_adms:
                        self.changed = 0
                        self.close(self.any_base())
                    self.least_waiting, self.stalled = self.waiting, 0
                elif self.lit.size and self.best_adms < INT64_MAX and self.stalled > self.patience():
                    self.clear(self.any_base())
                    self.attempt, self.stalled = self.attempt + 1, 0

    cdef inline double patience(self) noexcept nogil:
        """It goes 1, 2, 1, 4, 1, 2, 1, 8, so that short attempts and long ones get the same time."""
        return PATIENCE * self.riders.shape[0] * self.riders.shape[0] * (self.attempt & -self.attempt)

    cdef void try_move(self) noexcept nogil:
        cdef i64 adms = self.adms, waiting = self.waiting
        cdef double loss
        self.changed = 0
        self.move()
        loss = self.waiting - waiting + ADM_PRICE * self.smallest * (self.adms - adms)
        if self.adms >= self.best_adms or (self.adms > adms and self.waiting >= waiting):
            self.undo()
        elif loss > 0 and loss > -self.heat * log(1 - chance(&self.dice)):
            self.undo()
        self.least_waiting = min(self.least_waiting, self.waiting)

    cdef int record(self) except -1:
        cdef i32 base, k, row = 0
        cdef Rider rider
        cdef i32[:, ::1] rows = np.empty((self.riding, 6), np.int32)
        for base in range(self.riders.shape[0]):
            for k in range(self.rider_count[base]):
                rider = self.riders[base, k]
                rows[row, 0], rows[row, 1], rows[row, 2] = base, rider.origin, rider.termination
                rows[row, 3], rows[row, 4] = self.kinds[rider.kind, 1], rider.copies
                rows[row, 5], row = self.turn[base], row + 1
        self.best, self.best_adms, self.work = np.asarray(rows), self.adms, self.work + 2000 + 30 * row
        return 0

    cdef inline i32 any_base(self) noexcept nogil:
        return self.lit.members[below(&self.dice, self.lit.size)]

    # Moves

    cdef void move(self) noexcept nogil:
        cdef double draw = chance(&self.dice) if self.lit.size else 0
        cdef i32 base = 0
        if draw < NEW_BASE:
            while base < self.riders.shape[0] - 1 and self.adm_count[base]:
                base += 1
            if not self.adm_count[base]:
                self.turn[base] = below(&self.dice, 2) * below(&self.dice, self.turns.shape[0])
                self.open(base, below(&self.dice, self.sites))
                self.fill(base, ANY)
            if not self.rider_count[base]:
                self.open(base, self.best_site(base, -1))
        elif draw < PUSH:
            self.push()
            return
        else:
            base = self.any_base()
            if draw < CLOSE:
                self.close(base)
            else:
                self.open(base, self.best_site(base, -1 if draw < OPEN else self.close(base)))
        while self.adms >= self.best_adms and self.changed < MOST_CHANGES:
            self.close(self.any_base())
        self.fill(base, ANY)

    cdef void push(self) noexcept nogil:
        """Give a waiting circuit the place of one or two others."""
        cdef i32 orbit, base, _
        if not self.short.size:
            return
        orbit, base = self.short.members[below(&self.dice, self.short.size)], self.any_base()
        if self.offers[orbit, base]:
            for _ in range(min(self.rider_count[base], 1 + below(&self.dice, 2))):
                self.evict(base, below(&self.dice, self.rider_count[base]))
            self.fill(base, orbit)
            self.rehouse(0)
            self.fill(base, ANY)

    cdef i32 best_site(self, i32 base, i32 barred) noexcept nogil:
        """Of a run of sites, that which has most waiting with the base's ADMs. It may be -1."""
        cdef i32 site = below(&self.dice, self.sites), best = -1, _
        cdef i64 gain, most = -1
        for _ in range(1 + below(&self.dice, min(self.sites, LOOKS))):
            site = site + 1 if site + 1 < self.sites else 0
            gain = self.gain(base, site)
            if gain > most and site != barred and not self.has_adm[base, site]:
                best, most = site, gain
        return best

    cdef inline i64 gain(self, i32 base, i32 site) noexcept nogil:
        """The slots that wait between the site and those ADMs of the base that no full hop cuts off."""
        cdef i32 count = self.adm_count[base], ahead = 0, k, other
        cdef i32* sites = &self.adm_sites[base, 0]
        cdef i64 slots = 0
        self.work += 4 + 2 * count
        if self.all_round:
            for k in range(count):
                slots += self.waiting_in[self.orbit[sites[k], site]]
            return slots
        if self.is_full(base, site):
            return 0
        while ahead < count and sites[ahead] < site:
            ahead += 1
        for k in range(count):
            other, self.work = sites[(ahead + k) % count], self.work + 5
            slots += self.waiting_in[self.orbit[site, other]]
            if self.is_full(base, other):
                break
        for k in range(count):
            other, self.work = sites[(ahead + count - 1 - k) % count], self.work + 5
            if self.is_full(base, other):
                break
            slots += self.waiting_in[self.orbit[other, site]]
        return slots

    cdef void open(self, i32 base, i32 site) noexcept nogil:
        if site >= 0:
            self.do(Rider(base, site, site, ADM, 1))
            if self.adm_count[base] > self.most_sites:
                self.do(Rider(base, site, site, ADM, -1))

    cdef i32 close(self, i32 base) noexcept nogil:
        """Close any ADM of the base, and return its site."""
        cdef i32 site = self.adm_sites[base, below(&self.dice, self.adm_count[base])], k
        cdef i32 since = self.changed
        cdef u8* has_adm = &self.has_adm[base, 0]
        self.do(Rider(base, site, site, ADM, -1))
        self.work += 2 * self.rider_count[base]
        for k in range(self.rider_count[base] - 1, -1, -1):
            if not (has_adm[self.riders[base, k].origin] and has_adm[self.riders[base, k].termination]):
                self.evict(base, k)
        self.rehouse(since + 1)
        if self.adm_count[base] == 1:
            self.close(base)
        return site

    cdef void clear(self, i32 base) noexcept nogil:
        while self.adm_count[base]:
            self.changed = 0
            self.close(base)

    cdef void evict(self, i32 base, i32 place) noexcept nogil:
        cdef Rider rider = self.riders[base, place]
        self.riders[base, place] = self.riders[base, self.rider_count[base] - 1]
        self.riders[base, self.rider_count[base] - 1] = rider  # where apply() looks first
        rider.copies = -rider.copies
        self.do(rider)

    cdef void rehouse(self, i32 since) noexcept nogil:
        """Find other places for the circuits that these changes left waiting."""
        cdef i32 change, orbit, k
        for change in range(since, self.changed):
            orbit = self.kinds[self.changes[change].kind, 0]
            if self.offers[orbit, self.riders.shape[0]]:
                self.work += 2 * self.lit.size
                for k in range(self.lit.size):
                    if self.waiting_in[orbit] and self.offers[orbit, self.lit.members[k]]:
                        self.fill(self.lit.members[k], orbit)

    cdef void fill(self, i32 base, i32 only) noexcept nogil:
        """Board what waits, over the fewest hops first. A start drops out when it meets a full hop."""
        cdef i32 count = self.adm_count[base], starts = count, hops, k, start, stop, orbit, left
        cdef i32* sites = &self.adm_sites[base, 0]
        if not self.all_round:
            starts //= self.turn_order[self.turn[base]]  # the others are images of these
        start = below(&self.dice, starts)
        for k in range(starts):
            self.starts[k] = span(k, start, starts)
        for hops in range(1, count // 2 + 1 if self.all_round else count):
            self.work, left = self.work + 5 * starts, 0
            for k in range(starts):
                start = self.starts[k]
                if self.is_full(base, sites[(start + hops - 1) % count]):
                    continue
                stop, self.starts[left], left = (start + hops) % count, start, left + 1
                orbit = self.orbit[sites[start], sites[stop]]
                if (only == ANY or orbit == only) and self.waiting_in[orbit]:
                    self.board(base, sites[start], sites[stop], orbit)
            starts = left
            if not (starts and (only == ANY or self.waiting_in[only])):
                return

    cdef inline bint is_full(self, i32 base, i32 link) noexcept nogil:
        return self.loads[base, link % self.period[self.turn[base]]] + self.smallest > self.capacity

    cdef void board(self, i32 base, i32 origin, i32 termination, i32 orbit) noexcept nogil:
        cdef i32 kind, copies
        for kind in range(self.first_kind[orbit], self.first_kind[orbit + 1]):
            if self.unplaced[kind] and self.rider_count[base] < self.riders.shape[1]:
                copies = self.load(base, origin, termination, 0) // <i32>self.kinds[kind, 1]
                if copies and self.changed < MOST_CHANGES:
                    self.do(Rider(base, origin, termination, kind, min(copies, self.unplaced[kind])))

    # Changes, each undone by the same with the opposite sign

    cdef inline void do(self, Rider change) noexcept nogil:
        self.changes[self.changed] = change
        self.changed += 1
        self.apply(change)

    cdef void undo(self) noexcept nogil:
        while self.changed:
            self.changed -= 1
            self.changes[self.changed].copies *= -1
            self.apply(self.changes[self.changed])

    cdef void apply(self, Rider change) noexcept nogil:
        cdef i32 base = change.base, site = change.origin, place = self.rider_count[base]
        cdef Rider* riders = &self.riders[base, 0]
        self.work += 25
        if change.kind == ADM:
            while self.has_adm[base, site] != (change.copies > 0):
                self.set_adm(base, site, change.copies)
                site = self.turns[self.turn[base], site]
            self.lit.put(base, self.adm_count[base] > 0)
            return
        self.load(base, site, change.termination, change.copies * self.kinds[change.kind, 1])
        self.wait(change.kind, -change.copies)
        self.riding += 1 if change.copies > 0 else -1
        if change.copies > 0:
            riders[place], self.rider_count[base] = change, place + 1
            return
        place -= 1
        while (
            riders[place].kind != change.kind or riders[place].copies != -change.copies
            or riders[place].origin != site or riders[place].termination != change.termination
        ):
            place -= 1
        self.rider_count[base] -= 1
        riders[place] = riders[self.rider_count[base]]

    cdef void set_adm(self, i32 base, i32 site, i32 sign) noexcept nogil:
        cdef i32* sites = &self.adm_sites[base, 0]
        cdef i32 count = 0, k, other
        for k in range(self.adm_count[base]):
            other = sites[k]
            if other != site:
                sites[count], count = other, count + 1
                self.offer(self.orbit[site, other], base, sign)
                if self.directed:
                    self.offer(self.orbit[other, site], base, sign)
        self.adm_count[base], self.has_adm[base, site] = count + (sign > 0), sign > 0
        self.adms, self.work = self.adms + sign * self.images[self.turn[base]], self.work + 6 * count
        if sign > 0:
            while count and sites[count - 1] > site:
                sites[count], count = sites[count - 1], count - 1
            sites[count] = site

    cdef inline void offer(self, i32 orbit, i32 base, i32 sign) noexcept nogil:
        self.offers[orbit, base] += sign
        self.offers[orbit, self.riders.shape[0]] += sign

    cdef void wait(self, i32 kind, i32 copies) noexcept nogil:
        cdef i32 orbit = self.kinds[kind, 0]
        self.unplaced[kind] += copies
        self.waiting += copies * self.kinds[kind, 3]
        self.waiting_in[orbit] += copies * self.kinds[kind, 3]
        self.short.put(orbit, self.waiting_in[orbit] > 0)

    cdef i32 load(self, i32 base, i32 origin, i32 termination, i32 slots) noexcept nogil:
        """Add slots to a route and its images under the base's turn. Return how many more would fit."""
        cdef i32* loads = &self.loads[base, 0]
        cdef const i32* turn = &self.turns[self.turn[base], 0]
        cdef i32 laps = 1, a = turn[origin], b = turn[termination], period, rest, inside, outside
        if self.all_round:
            while min(a, b) != min(origin, termination) or max(a, b) != max(origin, termination):
                laps, a, b = laps + 1, turn[a], turn[b]
            loads[0], self.work = loads[0] + laps * slots, self.work + 4 * laps
            return (self.capacity - loads[0]) // laps
        # The turn is a rotation, so the loads repeat, and a long route laps their period.
        period, rest = self.period[self.turn[base]], span(origin, termination, self.sites)
        laps, rest, origin = rest // period, rest % period, origin % period
        self.work += 25 + (period if laps else rest)
        inside = (self.capacity - add_round(loads, period, origin, rest, (laps + 1) * slots)) // (laps + 1)
        if not laps:
            return inside
        outside = add_round(loads, period, (origin + rest) % period, period - rest, laps * slots)
        return min(inside if rest else self.capacity, (self.capacity - outside) // laps)


cdef inline i32 add_round(i32* loads, i32 period, i32 start, i32 links, i32 slots) noexcept nogil:
    """Add to so many links from the start on, and return their highest load."""
    cdef i32 link, peak = 0
    for link in range(start, min(start + links, period)):
        loads[link] += slots
        peak = max(peak, loads[link])
    for link in range(start + links - period):
        loads[link] += slots
        peak = max(peak, loads[link])
    return peak
