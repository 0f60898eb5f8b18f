"""Whether whole, unsplit circuits fit a design, by backtracking."""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast._support.containers cimport filled
from ringfast._support.types cimport i32

import numpy as np


cdef struct Option:  # a way to carry one circuit
    i32 wavelength
    i32 links  # a bit for each that it loads


cdef struct Circuit:
    i32 size
    i32 first, end  # of its options
    i32 twin  # whether it is like the circuit before it


@cython.final
cdef class Fitting:
    """``room`` has the free slots of each wavelength on each link. The other tables hold the structs."""

    cdef const Option* options
    cdef const Circuit* circuits
    cdef object tables
    cdef i32[:, ::1] room
    cdef i32[::1] taken
    cdef i32 count

    def __init__(self, const i32[:, ::1] circuits, const i32[:, ::1] options, i32[:, ::1] room):
        self.tables, self.room, self.count = (circuits, options), room, len(circuits)
        self.circuits, self.options = <const Circuit*>&circuits[0, 0], <const Option*>&options[0, 0]
        self.taken = filled(self.count, -1)

    def search(self, Meter meter not None):
        """Return each circuit's option. With None, either nothing fits or the meter has stopped."""
        cdef i32 depth = 0
        with nogil:
            while 0 <= depth < self.count and not charge(meter, 2 * self.room.shape[1]):
                depth += 1 if self.advance(depth) else -1
        return np.array(self.taken[:self.count]) if depth == self.count else None

    cdef bint advance(self, i32 depth) noexcept nogil:
        """Move a circuit on to its next option that fits. Like circuits take their options in order."""
        cdef const Circuit* circuit = &self.circuits[depth]
        cdef i32 option = self.taken[depth]
        if option >= 0:
            self.load(option, -circuit.size)
            option += 1
        else:
            option = self.taken[depth - 1] if circuit.twin else circuit.first
        while option < circuit.end and not self.fits(option, circuit.size):
            option += 1
        self.taken[depth] = option if option < circuit.end else -1
        if option < circuit.end:
            self.load(option, circuit.size)
        return option < circuit.end

    cdef bint fits(self, i32 option, i32 size) noexcept nogil:
        cdef Option way = self.options[option]
        cdef i32 link
        for link in range(self.room.shape[1]):
            if way.links >> link & 1 and self.room[way.wavelength, link] < size:
                return False
        return True

    cdef void load(self, i32 option, i32 size) noexcept nogil:
        cdef Option way = self.options[option]
        cdef i32 link
        for link in range(self.room.shape[1]):
            self.room[way.wavelength, link] -= size * (way.links >> link & 1)
