"""Sharing work among threads. See team.pxd for the terms."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)

from threading import Thread
from time import sleep

cdef i32 LOOKS_BEFORE_SLEEP = 5000  # a few milliseconds: longer than most stretches between two jobs
cdef double NAP_SECONDS = 2e-4


cdef class Job:
    cdef void do(self, i32 part, i32 worker) noexcept nogil:
        pass


cdef class Team:
    """Up to so many threads, the caller's among them. An errand that fails halts the budget."""

    def __init__(self, Budget budget not None, i32 wanted=1):
        self.budget, self.wanted, self.size, self.threads = budget, wanted, 1, []

    def __dealloc__(self):
        cdef i32 worker
        for worker in range(1, self.size):
            PyThread_free_lock(self.helpers[worker].bell)
        PyMem_Free(self.helpers)

    cpdef i32 muster(self) except -1:
        """Start the helpers if that is still to do, and return the team's size: less, if some won't start."""
        if self.size < self.wanted and self.helpers == NULL:
            self.helpers = <Helper*>PyMem_Malloc(self.wanted * sizeof(Helper))
            while self.helpers != NULL and self.size < self.wanted and self.start_helper():
                pass
        return self.size

    def start_helper(self):
        cdef Helper* helper = &self.helpers[self.size]
        helper.bell, helper.asleep = PyThread_allocate_lock(), False
        if not helper.bell:
            return False
        PyThread_acquire_lock(helper.bell, WAIT_LOCK)
        self.size += 1
        try:
            thread = Thread(target=self.serve, args=(self.size - 1,), name="ringfast", daemon=True)
            thread.start()
        except RuntimeError:  # the system has no more threads to give
            self.size -= 1
            PyThread_free_lock(helper.bell)
            return False
        self.threads.append(thread)
        return True

    def dismiss(self):
        """End the helpers. The caller then does any further job alone."""
        self.wanted = 1
        if self.size > 1:
            add_to(&self.dismissed, 1)
            self.wake_helpers()
            for thread in self.threads:
                thread.join()

    def map(self, functions):
        """Call the functions side by side, and return their results. Only the first may use this team."""
        first, *self.errands = functions
        self.results = [None] * len(self.errands)
        self.publish(&self.calls, len(self.errands))
        try:
            result = first()
        except BaseException as error:
            self.fail(error)
        with nogil:
            while self.run_an_errand():
                pass
            self.wait_for(&self.calls)
        self.raise_any_error()
        return [result, *self.results]

    def serve(self, i32 worker):
        with nogil:
            while not peek(&self.dismissed):
                if not (self.run_an_errand() or self.do_a_part(worker)):
                    self.wait_for_work(worker)

    def raise_any_error(self):
        error, self.error = self.error, None
        if error is not None:
            raise error

    cdef int share(self, Job job, i32 parts, Budget budget) except -1:
        """Do the job. If there is a budget and it runs out, skip the parts that are left and return True."""
        self.job, self.abandoned = job, False
        with nogil:
            self.publish(&self.parts, parts)
            while self.do_a_part(0):
                if budget is not None and not self.abandoned:
                    self.look_at(budget)
            self.wait_for(&self.parts)
        self.job = None
        self.raise_any_error()
        return self.abandoned

    cdef void publish(self, Tally* tally, i32 count) noexcept nogil:
        tally.count = tally.unfinished = count
        add_to(&tally.unclaimed, count)
        self.wake_helpers()

    cdef bint do_a_part(self, i32 worker) noexcept nogil:
        """Return whether one was left. The job is read only after the claim, when it cannot end unseen."""
        cdef i32 part = claim(&self.parts)
        if part >= 0:
            if not peek(&self.abandoned):
                self.job.do(part, worker)
            add_to(&self.parts.unfinished, -1)
        return part >= 0

    cdef bint run_an_errand(self) noexcept nogil:
        cdef i32 errand = claim(&self.calls)
        if errand >= 0:
            with gil:
                try:
                    self.results[errand] = self.errands[errand]()
                except BaseException as error:
                    self.fail(error)
            add_to(&self.calls.unfinished, -1)
        return errand >= 0

    cdef void look_at(self, Budget budget) noexcept nogil:
        with gil:
            try:
                add_to(&self.abandoned, budget.spent())
            except BaseException as error:
                add_to(&self.abandoned, 1)
                self.fail(error)

    cdef void wait_for(self, Tally* tally) noexcept nogil:
        cdef i32 looks = 0
        while peek(&tally.unfinished):
            looks += 1
            if looks < LOOKS_BEFORE_SLEEP:
                give_way()
                continue
            with gil:
                try:
                    sleep(NAP_SECONDS)
                    self.budget.spent()  # which sees Ctrl-C
                except BaseException as error:
                    self.fail(error)

    cdef void wait_for_work(self, i32 worker) noexcept nogil:
        cdef Helper* helper = &self.helpers[worker]
        cdef i32 _
        for _ in range(LOOKS_BEFORE_SLEEP):
            if self.is_wanted():
                return
            give_way()
        add_to(&helper.asleep, 1)
        # Work may have come just now. Whoever clears the flag decides whether the bell rings.
        if not (self.is_wanted() and change(&helper.asleep, 1, 0)):
            PyThread_acquire_lock(helper.bell, WAIT_LOCK)

    cdef bint is_wanted(self) noexcept nogil:
        return peek(&self.parts.unclaimed) or peek(&self.calls.unclaimed) or peek(&self.dismissed)

    cdef void wake_helpers(self) noexcept nogil:
        cdef i32 worker
        for worker in range(1, self.size):
            if peek(&self.helpers[worker].asleep) and change(&self.helpers[worker].asleep, 1, 0):
                PyThread_release_lock(self.helpers[worker].bell)

    cdef void fail(self, error) noexcept:
        """Keep the first error for the caller, and have the other parts wind down."""
        if self.error is None:
            self.error = error
        self.budget.halt()


cdef inline i32 claim(Tally* tally) noexcept nogil:
    """The number of the next one that nobody has, or -1."""
    cdef i32 left = peek(&tally.unclaimed)
    while left and not change(&tally.unclaimed, left, left - 1):
        left = peek(&tally.unclaimed)
    return tally.count - left if left else -1
