"""Routes over hops, by sets of sites. See hop_index.pxd."""

cimport cython

from ringfast._support.bits cimport bit, bits_from, lowest_bit
from ringfast._support.dice cimport below

import numpy as np

MOST_SITES = 64 * MOST_WORDS
cdef i32 FIRST_STOPS = 12, SECOND_STOPS = 3  # that a long route tries


@cython.final
cdef class HopIndex:
    """``sizes`` are those of levels 1 and up, in rising order."""

    def __init__(self, hands_over, sizes, i32 capacity, Py_ssize_t hops):
        cdef const u8[::1] levels = np.searchsorted(sizes, np.arange(capacity + 1), "right").astype(np.uint8)
        cdef i32 k, word
        self.arena, self.nodes, self.words = Arena(), len(hands_over), (len(hands_over) + 63) // 64
        self.level_of = <u8*>self.arena.take(capacity + 1, sizeof(u8))
        for k in range(capacity + 1):
            self.level_of[k] = levels[k]
        self.hops = <Hop*>self.arena.take(hops, sizeof(Hop))
        self.pairs = <Pair*>self.arena.filled(2 * self.nodes * self.nodes, -1)
        self.out_of = <u64*>self.arena.zeroed((len(sizes) + 1) * self.nodes * self.words, sizeof(u64))
        self.into = <u64*>self.arena.zeroed((len(sizes) + 1) * self.nodes * self.words, sizeof(u64))
        self.before = <u64*>self.arena.zeroed((self.nodes + 1) * self.words, sizeof(u64))
        for k in range(self.nodes):
            for word in range(self.words):
                self.before[(k + 1) * self.words + word] = self.before[k * self.words + word]
            if hands_over[k]:
                self.before[(k + 1) * self.words + (k >> 6)] |= bit(k)

    # Changes

    cdef void add(self, i32 hop, i32 origin, i32 termination, i32 room) noexcept nogil:
        self.hops[hop] = Hop(origin, termination, self.level_of[room], hop, hop)
        self.enlist(hop)
        if self.hops[hop].level > pair_of(self, origin, termination).level:
            self.grade_pair(origin, termination, self.hops[hop].level)

    cdef void remove(self, i32 hop) noexcept nogil:
        cdef Hop* old = &self.hops[hop]
        self.delist(hop)
        cdef i32 first = pair_of(self, old.origin, old.termination).hop
        self.grade_pair(old.origin, old.termination, -1 if first < 0 else self.highest_level(first))

    cdef void regrade(self, i32 hop, i32 level) noexcept nogil:
        cdef Hop* graded = &self.hops[hop]
        cdef Pair* pair = pair_of(self, graded.origin, graded.termination)
        cdef i32 was = graded.level
        graded.level = level
        if graded.next != hop:
            if not (was and level):
                self.delist(hop)
                self.enlist(hop)
            if level < pair.level:
                level = pair.level if was < pair.level else self.highest_level(pair.hop)
        self.grade_pair(graded.origin, graded.termination, level)

    cdef inline void enlist(self, i32 hop) noexcept nogil:
        cdef Hop* new = &self.hops[hop]
        cdef Pair* pair = pair_of(self, new.origin, new.termination)
        if pair.hop < 0:
            new.next = new.previous = pair.hop = hop
            return
        new.next, new.previous = pair.hop, self.hops[pair.hop].previous
        self.hops[new.next].previous = self.hops[new.previous].next = hop
        if new.level:
            pair.hop = hop

    cdef inline void delist(self, i32 hop) noexcept nogil:
        cdef Hop* old = &self.hops[hop]
        cdef Pair* pair = pair_of(self, old.origin, old.termination)
        self.hops[old.next].previous, self.hops[old.previous].next = old.previous, old.next
        if pair.hop == hop:
            pair.hop = -1 if old.next == hop else old.next

    cdef inline void grade_pair(self, i32 origin, i32 termination, i32 level) noexcept nogil:
        cdef Pair* pair = pair_of(self, origin, termination)
        cdef i32 k
        for k in range(min(level, pair.level) + 1, max(level, pair.level) + 1):
            self.out_of[(k * self.nodes + origin) * self.words + (termination >> 6)] ^= bit(termination)
            self.into[(k * self.nodes + termination) * self.words + (origin >> 6)] ^= bit(origin)
        pair.level = level

    cdef inline i32 highest_level(self, i32 first) noexcept nogil:
        cdef i32 hop = self.hops[first].next, level = self.hops[first].level
        while hop != first and self.hops[hop].level:
            level, hop = max(level, self.hops[hop].level), self.hops[hop].next
        return level

    # Routes. All run clockwise, and change hop only at sites that hand over.

    cdef i32 middle(
        self, i32 origin, i32 termination, i32 first_level, i32 last_level, u64* dice
    ) noexcept nogil:
        """A random site at which two hops of these levels meet, or -1."""
        cdef const u64* first = &self.out_of[(first_level * self.nodes + origin) * self.words]
        cdef const u64* last = &self.into[(last_level * self.nodes + termination) * self.words]
        cdef u64[MOST_WORDS] both
        cdef i32 word
        for word in range(self.words):
            both[word] = first[word] & last[word]
        if not self.hubs_between(both, both, origin, termination):
            return -1
        return draw(both, self.words, self.nodes, dice)

    cdef i32 long_route(
        self, i32* stops, i32 origin, i32 termination, i32 level, i32 hops, u64* dice
    ) noexcept nogil:
        """Look for the stops on a route of three or four hops. Return the sites tried, negated if in vain."""
        cdef u64[MOST_WORDS] first, second
        cdef const u64* out_of = &self.out_of[level * self.nodes * self.words]
        cdef const u64* last = &self.into[(level * self.nodes + termination) * self.words]
        cdef i32 _, tried = 1
        if not self.hubs_between(first, last, origin, termination):
            return -tried
        self.hubs_between(first, &out_of[origin * self.words], origin, termination)
        for _ in range(FIRST_STOPS):
            stops[0], tried = draw(first, self.words, self.nodes, dice), tried + 1
            if stops[0] < 0:
                break
            if hops == 3:
                stops[1] = self.middle(stops[0], termination, level, level, dice)
                if stops[1] >= 0:
                    return tried
                continue
            self.hubs_between(second, &out_of[stops[0] * self.words], stops[0], termination)
            for _ in range(SECOND_STOPS):
                stops[1], tried = draw(second, self.words, self.nodes, dice), tried + 1
                if stops[1] < 0:
                    break
                stops[2] = self.middle(stops[1], termination, level, level, dice)
                if stops[2] >= 0:
                    return tried
        return -tried

    cdef inline bint hubs_between(
        self, u64* found, const u64* sites, i32 origin, i32 termination
    ) noexcept nogil:
        """Those of the sites that hand over and lie strictly inside the arc. Return whether there are any."""
        cdef const u64* after = &self.before[(origin + 1) * self.words]
        cdef const u64* until = &self.before[termination * self.words]
        cdef const u64* lap = &self.before[(termination <= origin) * self.nodes * self.words]
        cdef u64 some = 0
        cdef i32 word
        for word in range(self.words):
            found[word] = sites[word] & (after[word] ^ until[word] ^ lap[word])
            some |= found[word]
        return some != 0


cdef inline i32 draw(u64* sites, i32 words, i32 nodes, u64* dice) noexcept nogil:
    """Take out the first member from a random site on, going round. -1 if there is none."""
    cdef i32 _, start = below(dice, nodes), word = start >> 6
    cdef u64 found = sites[word] & bits_from(start)
    for _ in range(words + 1):
        if found:
            sites[word] ^= found & -found
            return 64 * word + lowest_bit(found)
        word = 0 if word + 1 == words else word + 1
        found = sites[word]
    return -1
