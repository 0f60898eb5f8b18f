"""First fit, with what did not fit moved ahead for the next attempt. See colouring.pxd."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from ringfast._support.bits cimport lowest_bit
from ringfast._support.dice cimport below
from ringfast._support.ring cimport passes_over

import numpy as np

cdef enum:
    UPSR = 1
    WORD = 48  # slots in a machine word, so that every block lies in one word or fills whole ones
    FIELD = 26  # bits of a key, for a number of hops
    LARGEST_BLOCK = 1023

cdef u64 FULL = (<u64>1 << WORD) - 1


cdef inline i32 block_of(i64 key) noexcept nogil:
    return LARGEST_BLOCK - (key >> 2 * FIELD)


cdef inline i32 first_hop(i64 key) noexcept nogil:
    return key & ((1 << FIELD) - 1)


cdef inline i32 hops_of(i64 key) noexcept nogil:
    return ~(key >> FIELD) & ((1 << FIELD) - 1)


cdef inline u64 mask_of(i32 start, i32 block) noexcept nogil:
    return FULL if block >= WORD else ((<u64>1 << block) - 1) << start % WORD


cdef int by_key(const void* one, const void* other) noexcept nogil:
    cdef i64 difference = (<const Arc*>one).key - (<const Arc*>other).key
    return (difference > 0) - (difference < 0)


@cython.final
cdef class Colouring:
    """``assigning.colouring_for`` makes one. No wavelength has more ``hops`` or ``segments``."""

    def __init__(self, i32 capacity, i64 hops, i64 segments, kept):
        self.arena = Arena()
        self.kept, self.kept_rows, self.kept_first, self.kept_starts = kept
        self.sites = self.arena.ints(hops)
        self.barred = <u64*>self.arena.take(hops * (capacity // WORD + 1), sizeof(u64))
        self.taken = <u64*>self.arena.take(hops * (capacity // WORD + 1), sizeof(u64))
        self.arcs = <Arc*>self.arena.take(segments + 1, sizeof(Arc))
        self.order = self.arena.ints(segments + 1)
        self.starts = self.arena.ints((hops + 1) * capacity)

    cdef bint has_slots(self, i32 wavelength) noexcept nogil:
        """Not if it is in service, and the slots of some segment on it are unknown."""
        cdef i64 row
        if wavelength + 1 < self.kept_rows.shape[0]:
            for row in range(self.kept_rows[wavelength], self.kept_rows[wavelength + 1]):
                if self.kept_first[row] == self.kept_first[row + 1]:
                    return False
        return True

    cdef void begin(self, i32 wavelength, i32 usable) noexcept nogil:
        """Then add all its ADMs, and then the segments that are not kept."""
        self.wavelength, self.usable, self.words = wavelength, usable, usable // WORD + 1
        self.hops = self.arc_count = 0

    cdef void add_adm(self, i32 site) noexcept nogil:
        cdef i32 place = self.hops
        while place and self.sites[place - 1] > site:
            self.sites[place], place = self.sites[place - 1], place - 1
        self.sites[place] = site
        self.hops += 1

    cdef void add(
        self, i32 origin, i32 termination, bint all_round, i32 block, i32 blocks, i32 owner
    ) noexcept nogil:
        """An end that has no ADM counts as using the whole hop that it lies on."""
        self.arcs[self.arc_count] = Arc(self.key_for(origin, termination, all_round, block), blocks, owner, 0)
        self.arc_count += 1
        self.steps += 8

    cdef i32 misfit(self, i32 attempts) noexcept nogil:
        """The owner of a segment that found no slots, or NO_MISFIT."""
        cdef i32 _, k, failed, ahead, arc = 0
        cdef u64 dice = 0
        self.merge_arcs()
        if not self.bar_kept():
            return self.arcs[0].owner if self.arc_count else NO_MISFIT
        for _ in range(attempts):
            failed = self.first_fit()
            if failed == self.arc_count:
                return NO_MISFIT
            arc, ahead = self.order[failed], below(&dice, failed)
            for k in range(failed, ahead, -1):
                self.order[k] = self.order[k - 1]
            self.order[ahead] = arc
            if not failed:  # it does not fit even alone
                break
        return self.arcs[arc].owner

    cdef const i32* deal(
        self, i32 origin, i32 termination, bint all_round, i32 block, i32 blocks
    ) noexcept nogil:
        """Once all fit: the first slot of each block of a segment that was added."""
        cdef i64 key = self.key_for(origin, termination, all_round, block)
        cdef i32 middle, low = 0, high = self.arc_count - 1
        while low < high:
            middle = (low + high) // 2
            if self.arcs[middle].key < key:
                low = middle + 1
            else:
                high = middle
        self.arcs[low].next_start += blocks
        return &self.starts[self.arcs[low].next_start - blocks]

    cdef inline i64 key_for(self, i32 origin, i32 termination, bint all_round, i32 block) noexcept nogil:
        """Among blocks of a size, the longest come first."""
        cdef i64 first = self.hop_at(origin), last = self.hop_at(termination - 1)
        cdef i64 hops = last - first + 1 + self.hops * (last < first)
        cdef bint laps = hops == 1 and passes_over(origin, termination, self.sites[first])
        if all_round or laps or hops == self.hops:
            first, hops = 0, self.hops
        return <i64>(LARGEST_BLOCK - block) << 2 * FIELD | (~hops & ((1 << FIELD) - 1)) << FIELD | first

    cdef inline i32 hop_at(self, i32 node) noexcept nogil:
        """The hop that has the link which leaves the node."""
        cdef i32 hop = self.hops - 1
        while hop >= 0 and self.sites[hop] > node:
            hop -= 1
        return hop if hop >= 0 else self.hops - 1

    cdef void merge_arcs(self) noexcept nogil:
        cdef i32 k, count = 0, blocks = 0
        qsort(self.arcs, self.arc_count, sizeof(Arc), by_key)
        for k in range(self.arc_count):
            if count and self.arcs[count - 1].key == self.arcs[k].key:
                self.arcs[count - 1].blocks += self.arcs[k].blocks
            else:
                self.arcs[count], self.order[count] = self.arcs[k], count
                self.arcs[count].next_start = blocks
                count += 1
            blocks += self.arcs[k].blocks
        self.arc_count = count

    cdef bint bar_kept(self) noexcept nogil:
        """False if a kept segment has a slot that may not be used, as when a blsr circuit is to join it."""
        cdef i32 hop, start
        cdef i64 row, place, key
        memset(self.barred, 0, self.hops * self.words * sizeof(u64))
        for hop in range(self.hops):
            self.barred[(hop + 1) * self.words - 1] = FULL & (FULL << self.usable % WORD)
        if self.wavelength + 1 >= self.kept_rows.shape[0]:
            return True
        for row in range(self.kept_rows[self.wavelength], self.kept_rows[self.wavelength + 1]):
            key = self.key_for(
                self.kept[row, 0], self.kept[row, 1], self.kept[row, 2] == UPSR, self.kept[row, 3]
            )
            for place in range(self.kept_first[row], self.kept_first[row + 1]):
                start = self.kept_starts[place]
                if start + block_of(key) > self.usable:
                    return False
                self.take(self.barred, key, start)
            self.steps += 4
        return True

    cdef i32 first_fit(self) noexcept nogil:
        """Return the place in the order of the first arc that does not fit."""
        cdef i32 k
        memcpy(self.taken, self.barred, self.hops * self.words * sizeof(u64))
        for k in range(self.arc_count):
            if not self.fit(&self.arcs[self.order[k]]):
                return k
        return self.arc_count

    cdef bint fit(self, Arc* arc) noexcept nogil:
        cdef i32 block = block_of(arc.key), stride = max(1, block // WORD), found = 0, word = 0, start
        cdef u64 free
        self.steps += self.words + arc.blocks
        while word + stride <= self.words:
            free = FULL & ~self.in_use(arc.key, word)
            while free and found < arc.blocks:
                start = lowest_bit(free) // block * block
                if free & mask_of(start, block) == mask_of(start, block):
                    self.starts[arc.next_start + found] = word * WORD + start
                    self.take(self.taken, arc.key, word * WORD + start)
                    found += 1
                free &= ~mask_of(start, block)
            if found == arc.blocks:
                return True
            word += stride
        return False

    cdef inline u64 in_use(self, i64 key, i32 first_word) noexcept nogil:
        """The slots of this word that some hop of the arc has taken, and of the next for a large block."""
        cdef i32 _, word, hop = first_hop(key)
        cdef u64 used = 0
        for _ in range(hops_of(key)):
            for word in range(first_word, first_word + max(1, block_of(key) // WORD)):
                used |= self.taken[hop * self.words + word]
            hop = 0 if hop + 1 == self.hops else hop + 1
        return used

    cdef inline void take(self, u64* masks, i64 key, i32 start) noexcept nogil:
        cdef i32 _, word, hop = first_hop(key), block = block_of(key)
        for _ in range(hops_of(key)):
            for word in range(start // WORD, start // WORD + max(1, block // WORD)):
                masks[hop * self.words + word] |= mask_of(start, block)
            hop = 0 if hop + 1 == self.hops else hop + 1


def colour(Colouring colouring not None, adms, segments, const i32[::1] usable, const i64[::1] first):
    """The starts of all blocks, or None if some wavelength does not fit.

    ``adms`` has rows (wavelength, node), and ``segments`` has (wavelength, origin, termination, protection,
    block). Both are in order of wavelength. The blocks of segment k go from ``first[k]``, and are -1 on a
    wavelength that has no slots.
    """
    cdef const i32[:, ::1] places = adms, rows = segments
    cdef const i64[::1] first_adm = np.searchsorted(adms[:, 0], np.arange(len(usable) + 1))
    cdef const i64[::1] first_row = np.searchsorted(segments[:, 0], np.arange(len(usable) + 1))
    cdef i32[::1] starts = np.full(first[len(segments)] + 1, -1, np.int32)
    cdef i32 wavelength, k, blocks
    cdef const i32* dealt
    for wavelength in range(usable.shape[0]):
        colouring.begin(wavelength, usable[wavelength])
        for k in range(first_adm[wavelength], first_adm[wavelength + 1]):
            colouring.add_adm(places[k, 1])
        for k in range(first_row[wavelength], first_row[wavelength + 1]):
            colouring.add(rows[k, 1], rows[k, 2], rows[k, 3] == UPSR, rows[k, 4], first[k + 1] - first[k], k)
        if colouring.misfit(THOROUGH) != NO_MISFIT:
            return None
        if not colouring.has_slots(wavelength):
            continue  # the slots on record leave room, but which are free is not known
        for k in range(first_row[wavelength], first_row[wavelength + 1]):
            blocks = first[k + 1] - first[k]
            dealt = colouring.deal(rows[k, 1], rows[k, 2], rows[k, 3] == UPSR, rows[k, 4], blocks)
            memcpy(&starts[first[k]], dealt, blocks * sizeof(i32))
    return np.asarray(starts)[:first[len(segments)]]
