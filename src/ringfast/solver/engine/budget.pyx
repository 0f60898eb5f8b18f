"""How long a solve may run, and how its kernels find out."""

from time import perf_counter

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

cdef i64 STEPS_BETWEEN_LOOKS = 500_000


class Halted(BaseException):
    """Leaves a stage whose work is of no use unless it is finished, when the caller is waiting."""


cdef class Budget:
    """The clock of one solve, shared by its threads. It also ends on halt(), or once ``stop.is_set()``."""

    def __init__(self, seconds=None, stop=None):
        self.began, self.stop = perf_counter(), stop
        self.timed = seconds is not None
        self.deadline = self.began + seconds if self.timed else INFINITY

    def elapsed(self):
        return perf_counter() - self.began

    def remaining(self):
        return 0.0 if self.is_halted() else max(0.0, self.deadline - perf_counter())

    def reserve(self, double seconds):
        """Bring the deadline forward, to leave time for work that cannot be cut short."""
        self.deadline -= seconds

    def share(self, double fraction):
        """A budget on the same clock, for a stage that may use so much of the time left."""
        cdef Budget part = Budget(fraction * self.remaining() if self.timed else None)
        part.began, part.root = self.began, self.root or self
        return part

    def is_halted(self):
        return (self.root or self).halted

    def halt(self):
        """End this budget, the one that it is a share of, and all shares of either."""
        (self.root or self).halted = True

    cpdef bint spent(self) except -1:
        cdef Budget root = self.root or self
        PyErr_CheckSignals()
        if root.stop is not None and not root.halted and root.stop.is_set():
            root.halted = root.cancelled = True
        if root.pulse is not None and not root.halted:
            root.pulse()
        return root.halted or (self.timed and perf_counter() >= self.deadline)


cdef class Meter:
    """One thread's count of steps, each a few nanoseconds of work, against a limit and a budget."""

    def __init__(self, Budget budget not None, steps=None):
        self.budget = budget
        self.limit = INT64_MAX if steps is None else int(steps)
        self.next_look = min(self.limit, STEPS_BETWEEN_LOOKS)

    cdef int look(self) except -1 nogil:
        if not self.stopped:
            with gil:
                self.stopped = self.budget.spent() or self.steps >= self.limit
        if not self.stopped:
            self.next_look = min(self.limit, self.steps + STEPS_BETWEEN_LOOKS)
        return self.stopped

    def spend(self, i64 steps):
        """Count work done outside a kernel. Return whether to stop."""
        self.steps += steps
        return self.look()

    cpdef int leave_if_halted(self) except -1:
        if self.budget.spent() and self.budget.is_halted():
            raise Halted
        return 0

    def unlimited(self):
        """A new meter that only the budget can stop."""
        return Meter(self.budget)
