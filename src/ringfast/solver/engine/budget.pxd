# Kernels run without the GIL, so they see neither the clock nor Ctrl-C unless they stop to look.
# Each charges its work to a Meter, which looks at the solve's Budget every millisecond or so.

from ringfast._support.types cimport i64


cdef class Budget:
    cdef double began, deadline
    cdef readonly bint timed
    cdef Budget root  # the one that this is a share of, or None
    cdef bint halted  # at the root, for all shares
    cdef object stop
    cdef public object pulse  # called at every look, until the budget is halted
    cdef readonly bint cancelled  # the stop was seen to be set

    cpdef bint spent(self) except -1


cdef class Meter:
    cdef Budget budget
    cdef i64 limit, next_look
    cdef readonly i64 steps
    cdef readonly bint stopped

    cdef int look(self) except -1 nogil
    cpdef int leave_if_halted(self) except -1


cdef inline int charge(Meter meter, i64 steps) except -1 nogil:
    """Count work. Return whether the kernel must stop; raise KeyboardInterrupt after Ctrl-C."""
    meter.steps += steps
    return meter.look() if meter.steps >= meter.next_look else 0
