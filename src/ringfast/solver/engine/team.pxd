# The threads of one solve. A *job* comes in numbered parts, which the caller and the helpers claim one by
# one. What a part computes must not depend on who claims it or when, so thread timing changes no plan.
#
# *Errands* are whole functions that helpers run while the caller goes on. A helper that is done with its
# errand takes parts of the caller's jobs again, so no thread idles while there is work to share.
#
# Parts can be as short as 50 microseconds, which is about what it takes to wake a thread. So a helper
# looks out for the next job for a while before it goes to sleep.

from cpython.pythread cimport PyThread_type_lock

from ringfast._support.types cimport i32

from .budget cimport Budget


cdef extern from "atomic.h" nogil:
    i32 peek(i32* counter)
    i32 add_to(i32* counter, i32 more)
    bint change(i32* counter, i32 old, i32 new)
    void give_way()


cdef class Job:
    # The worker, from 0 to the team's size - 1, says whose scratch memory the part may use.
    cdef void do(self, i32 part, i32 worker) noexcept nogil


cdef struct Tally:  # of a job's parts, or of the errands
    i32 count
    i32 unclaimed
    i32 unfinished


cdef struct Helper:
    PyThread_type_lock bell  # held, except to wake the helper
    i32 asleep


cdef class Team:
    cdef Budget budget
    cdef i32 wanted
    cdef readonly i32 size  # the caller, and the helpers that have started
    cdef list threads, errands, results
    cdef Helper* helpers
    cdef Job job
    cdef Tally parts, calls
    cdef i32 abandoned, dismissed
    cdef object error

    cpdef i32 muster(self) except -1
    cdef int share(self, Job job, i32 parts, Budget budget) except -1
    cdef bint do_a_part(self, i32 worker) noexcept nogil
    cdef bint run_an_errand(self) noexcept nogil
    cdef void publish(self, Tally* tally, i32 count) noexcept nogil
    cdef void look_at(self, Budget budget) noexcept nogil
    cdef void wait_for(self, Tally* tally) noexcept nogil
    cdef void wait_for_work(self, i32 worker) noexcept nogil
    cdef bint is_wanted(self) noexcept nogil
    cdef void wake_helpers(self) noexcept nogil
    cdef void fail(self, error) noexcept
