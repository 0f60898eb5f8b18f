"""Circuits on the lowest wavelengths that have room, whatever that costs in ADMs."""

cimport cython

from ringfast._support.containers cimport zeros
from ringfast._support.types cimport i32, i64, u8

import numpy as np

cdef enum:  # the protections, as in circuits.py
    UNPROTECTED, UPSR, BLSR


cdef inline i32 after(i32 node, i32 nodes) noexcept nogil:
    return node + 1 if node + 1 < nodes else 0


cdef i64 add_load(i64[::1] loads, i32 origin, i32 termination, i64 slots) noexcept nogil:
    """Return the highest load on the way."""
    cdef i64 peak = 0
    while origin != termination:
        loads[origin] += slots
        peak, origin = max(peak, loads[origin]), after(origin, loads.shape[0])
    return peak


def balance(i32[:, ::1] arcs, const i64[::1] slots, i64[::1] loads):
    """Turn arcs round, in order, wherever the other way's fullest link would still have less."""
    cdef i32 k
    cdef i64 here, there
    with nogil:
        for k in range(arcs.shape[0]):
            here = add_load(loads, arcs[k, 0], arcs[k, 1], 0)
            there = add_load(loads, arcs[k, 1], arcs[k, 0], 0)
            if slots[k] and there + slots[k] < here:
                add_load(loads, arcs[k, 0], arcs[k, 1], -slots[k])
                add_load(loads, arcs[k, 1], arcs[k, 0], slots[k])
                arcs[k, 0], arcs[k, 1] = arcs[k, 1], arcs[k, 0]


@cython.final
cdef class FirstFit:
    """Give it the blsr circuits first and then the upsr ones, each sort from the largest down."""

    cdef i32 nodes, capacity, size, protection
    cdef i32[:, ::1] loads  # by wavelength and link
    cdef u8[:, ::1] ends  # by wavelength and node
    cdef i32[::1] lowest  # for each link, no lower wavelength has room for the circuit in hand
    cdef readonly i32 wavelengths
    cdef readonly i32 blsrs  # the first so many of them

    def __init__(self, i32 nodes, i32 capacity, i32 most_wavelengths):
        self.nodes, self.capacity, self.lowest = nodes, capacity, zeros(nodes)
        self.loads = np.zeros((most_wavelengths + 1, nodes), np.int32)
        self.ends = np.zeros((most_wavelengths + 1, nodes), np.uint8)

    def adms(self):
        """Whether each wavelength has an ADM at each node."""
        return np.asarray(self.ends[:self.wavelengths])

    def place(self, const i32[:, ::1] circuits, const u8[::1] hands_over, i32[:, ::1] segments):
        """``circuits`` has rows (number, origin, termination, size, protection). A routed one is split
        wherever it can be. Fill ``segments``, unless it is None, and return whether the wavelengths sufficed.
        """
        cdef i32 k, start, stop, wavelength = 0
        cdef i64 row = 0
        cdef bint written = segments is not None
        with nogil:
            for k in range(circuits.shape[0]):
                self.take(circuits[k, 3], circuits[k, 4])
                start = stop = circuits[k, 1]
                while start != circuits[k, 2] and self.wavelengths < self.loads.shape[0]:
                    stop = after(stop, self.nodes)
                    if stop != circuits[k, 2] and (self.protection == UPSR or not hands_over[stop]):
                        continue
                    wavelength = self.fit(start, start if self.protection == UPSR else stop)
                    self.ends[wavelength, start] = self.ends[wavelength, stop] = True
                    if written:
                        segments[row, 0], segments[row, 1] = circuits[k, 0], start
                        segments[row, 2], segments[row, 3] = stop, wavelength
                    row, start = row + 1, stop
        return self.wavelengths < self.loads.shape[0]

    cdef void take(self, i32 size, i32 protection) noexcept nogil:
        cdef i32 link
        if size != self.size or protection != self.protection:
            self.size, self.protection = size, protection
            for link in range(self.nodes):
                self.lowest[link] = self.blsrs if protection == UPSR else 0

    cdef i32 fit(self, i32 start, i32 stop) noexcept nogil:
        """Load the lowest wavelength that has room from start to stop, which may be the whole ring."""
        cdef i32 links = stop - start + self.nodes * (stop <= start), wavelength = 0, clear = 0, link
        cdef i32 step = 0
        for step in range(links):
            link = start + step - self.nodes * (start + step >= self.nodes)
            while not self.has_room(self.lowest[link], link):
                self.lowest[link] += 1
            wavelength = max(wavelength, self.lowest[link])
        while clear < links:  # a link that is full is likely so on the next wavelength, so it stays first
            link = start + step - self.nodes * (start + step >= self.nodes)
            if self.has_room(wavelength, link):
                clear, step = clear + 1, after(step, links)
            else:
                clear, wavelength = 0, wavelength + 1
        for step in range(links):
            self.loads[wavelength, start + step - self.nodes * (start + step >= self.nodes)] += self.size
        self.wavelengths = max(self.wavelengths, wavelength + 1)
        if self.protection == BLSR:
            self.blsrs = self.wavelengths
        return wavelength

    cdef inline bint has_room(self, i32 wavelength, i32 link) noexcept nogil:
        cdef bint halved = self.protection == BLSR or wavelength < self.blsrs
        return self.loads[wavelength, link] + self.size <= self.capacity >> halved
