"""Pricing: new columns for the LP, how far prices are from a proof, and lists of cheap columns.

See pricing.pxd for the terms. The views are dealt out in parts. Each part notes where it has put what it
found, and the parts are read in order, so the result is the same on any number of threads.
"""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy

from ringfast.solver.engine.budget cimport Meter
from ringfast.solver.engine.team cimport Job, Team, add_to
from ringfast._support.checks cimport CHECKED, expect
from ringfast._support.containers cimport Arena, memory_of
from ringfast._support.dice cimport below, scramble
from ringfast._support.types cimport u64

from .columns cimport Columns

from functools import reduce

import numpy as np

cdef i64 WORK_PER_SAMPLE = 600  # a search that finds nothing for so long is lost among cheap loops
cdef i64 WORK_PER_VIEW = 40_000_000  # in listing all columns; a view cannot be interrupted
cdef i64 NUMBERS_PER_COLUMN = 16  # to size a buffer by; few columns are longer
cdef i64 FAIR_SHARES = 4  # for each part, as they differ
cdef i64 MANY_COLUMNS = 1000  # from one part: storing so many is worth a look at the budget
cdef i64 MOST_STACKED = 1 << 22  # steps waiting to be tried


cdef struct Record:  # on a buffer, followed by the column's rows
    i32 size
    i32 value


cdef struct Frame:  # a place on the way back from an ending
    i32 place
    i32 size  # of the column up to here
    i32 steps  # the stack's height before this place's steps were put on it
    i64 cost
    i64 tolls


cdef enum:
    RECORD_INTS = 2
    AHEAD = 12  # columns: about as long as a cache miss takes


cdef class Paths:
    def __cinit__(self):
        self.arena, self.unsteered = Arena(), NO_ROW

    cdef int allow_endings(self, i64 count) except -1:
        self.endings = <Step*>self.arena.take(count, sizeof(Step))
        return 0

    cdef void look(self, i32 view, i64 dearest, bint every_column, bint first) noexcept nogil:
        pass

    cdef i32 unfold(self, Step* ending, i32* rows) noexcept nogil:
        return 0

    cdef i32 steps_from(self, i32 place, i32 row, i64 spare, Step* steps) noexcept nogil:
        return 0


@cython.final
cdef class Query:
    """What to look for: columns of reduced cost up to dearest, of which about the most can be kept.

    Only one part in every ``stride`` is searched. Seeds that count up take the parts in turn.
    """

    cdef i64 dearest, most
    cdef i32 quota  # for the LP, the endings traced in each view; for a sample, the columns of each ending
    cdef i32 stride, turn
    cdef u64 seed

    def __init__(self, i64 dearest, i32 quota, i64 most, u64 seed, i32 stride=1):
        self.stride, self.turn = stride, seed % stride
        self.dearest, self.quota, self.most, self.seed = dearest, quota, most, scramble(seed)


@cython.final
cdef class ColumnSearch:
    """Looks through all views, with Paths of its own for each thread. Part k is views cuts[k]:cuts[k + 1]."""

    cdef object new_paths, cuts
    cdef list paths

    def __init__(self, new_paths, cuts):
        self.new_paths, self.cuts, self.paths = new_paths, cuts, [new_paths()]

    def price(self, Columns columns, Query query, double penalty, Team team, Meter meter):
        """Add columns to the LP. Return each row's shortfall, or None if it is not known.

        Every column has a row whose shortfall covers its own, so price + shortfall is a proof, unless the
        query's stride left some parts out.
        """
        pricers = [Pricer(paths, query) for paths in self.paths_for(team)]
        cdef Pass job = Pass(pricers, self.cuts, query)
        if not job.run(team, meter):
            return None
        job.store(columns, pricers[0], penalty, meter)
        if any([(<Pricer>each).paths.unsettled for each in pricers]):
            return None
        return reduce(np.maximum, [(<Pricer>each).shortfalls for each in pricers])

    def sample(self, Columns columns, Query query, Team team, Meter meter):
        listers = [Lister(paths, query) for paths in self.paths_for(team)]
        cdef Pass job = Pass(listers, self.cuts, query)
        if job.run(team, meter):
            job.store(columns, None, 0, meter)

    def list_all(self, Columns columns, Query query, Meter meter):
        """The quota must be 0. Return False if some column was missed, for want of room or steps."""
        cdef Lister lister = Lister(self.paths[0], query)
        cdef Pass job
        cdef Team alone = Team(meter.budget)
        for view in range(self.cuts[len(self.cuts) - 1]):
            job = Pass([lister], np.array([view, view + 1], np.int32), query)
            lister.most_work = min(meter.limit - meter.steps, WORK_PER_VIEW)
            if not job.run(alone, meter) or lister.missed or lister.paths.unsettled:
                return False
            if not job.store(columns, None, 0, meter) or columns.count > query.most:
                return False
        return True

    cdef list paths_for(self, Team team):
        if len(self.cuts) > 2:
            team.muster()
        self.paths += [self.new_paths() for _ in range(len(self.paths), team.size)]
        return self.paths[:team.size]


@cython.final
cdef class Pass(Job):
    cdef list tracers
    cdef void** addresses  # of the tracers, which a part can follow without the GIL
    cdef const i32[::1] cuts
    cdef i32 stride, turn, parts
    cdef Arena arena
    cdef i32* records  # of all parts, packed as they finish: memory that is never touched costs nothing
    cdef i32 recorded
    cdef i32* begin  # for each part: where its records are, ...
    cdef i32* found  # ... and how many

    def __init__(self, list tracers, const i32[::1] cuts, Query query):
        self.stride = min(query.stride, cuts.shape[0] - 1)
        self.turn = query.turn % self.stride
        self.parts = (cuts.shape[0] - 2 - self.turn) // self.stride + 1
        self.tracers, self.cuts, self.arena = tracers, cuts, Arena()
        self.addresses = <void**>self.arena.take(len(tracers), sizeof(void*))
        cdef i64 numbers = min(NUMBERS_PER_COLUMN * (query.most + 4), INT32_MAX // FAIR_SHARES)
        cdef i64 room = min(numbers, FAIR_SHARES * numbers // self.parts)
        cdef Tracer tracer
        for worker, tracer in enumerate(tracers):
            self.addresses[worker] = <void*>tracer
            tracer.buffer, tracer.buffer_size = self.arena.ints(room), room
        self.records, self.begin = self.arena.ints(self.parts * room), self.arena.ints(self.parts)
        self.found = self.arena.filled(self.parts, 0)

    cdef int run(self, Team team, Meter meter) except -1:
        """Return whether every part was done."""
        cdef Tracer tracer
        cdef bint abandoned = team.share(self, self.parts, meter.budget)
        for tracer in self.tracers:
            meter.steps += tracer.paths.work
            tracer.paths.work = 0
        return not abandoned

    cdef void do(self, i32 part, i32 worker) noexcept nogil:
        do_part(self, <Tracer>self.addresses[worker], part)

    cdef int store(self, Columns columns, Pricer pricer, double penalty, Meter meter) except -1:
        """Return whether all were stored in time.

        With a pricer, each column is judged again, now under the loads of all parts before it.
        """
        cdef i64 found = 0
        cdef i32 part
        for part in range(self.parts):
            found += self.found[part]
        columns.make_room(found, self.recorded)
        with nogil:
            for part in range(self.parts):
                if self.found[part] > MANY_COLUMNS:
                    with gil:
                        meter.leave_if_halted()
                        if meter.budget.spent():
                            return False
                store_part(&self.records[self.begin[part]], self.found[part], columns, pricer, penalty)
        return True


cdef void store_part(
    const i32* records, i32 count, Columns columns, Pricer pricer, double penalty
) noexcept nogil:
    cdef const Record* record = <const Record*>records
    cdef const Record* soon = record
    cdef i32 k
    for k in range(-AHEAD, count):
        if k + AHEAD < count:
            columns.await_column(rows_of(soon), soon.size)
            soon = after(soon)
        if k < 0:
            continue
        if pricer is None:
            columns.add(rows_of(record), record.size, record.value, 0)
        else:
            pricer.admit(columns, record, penalty)
        record = after(record)


cdef void do_part(Pass job, Tracer tracer, i32 part) noexcept nogil:
    cdef i32 view, cut = job.turn + part * job.stride
    tracer.filled = tracer.found = 0
    for view in range(job.cuts[cut], job.cuts[cut + 1]):
        tracer.trace_view(view, view == job.cuts[cut])
    job.found[part] = tracer.found
    job.begin[part] = add_to(&job.recorded, tracer.filled) - tracer.filled
    memcpy(&job.records[job.begin[part]], tracer.buffer, tracer.filled * sizeof(i32))
    tracer.end_part()


cdef inline const i32* rows_of(const Record* record) noexcept nogil:
    return <const i32*>(record + 1)


cdef inline const Record* after(const Record* record) noexcept nogil:
    return <const Record*>(rows_of(record) + record.size)


cdef class Tracer:
    """Follows endings back to HOME, for one thread."""

    cdef Paths paths
    cdef Arena arena
    cdef i64 dearest
    cdef i32* rows  # of the column in hand
    cdef i32* visits  # that it has made to each place
    cdef i32* buffer
    cdef i64 buffer_size
    cdef i32 filled, found, longest, quota
    cdef u64 seed
    cdef bint missed  # some column, for want of room or time

    def __init__(self, Paths paths, Query query):
        self.dearest, self.quota, self.seed = query.dearest, query.quota, query.seed
        self.paths, self.longest = paths, paths.places * paths.most_visits + 4
        self.arena = Arena()
        self.rows, self.visits = self.arena.ints(2 * self.longest), self.arena.filled(paths.places, 0)
        paths.unsettled, paths.partial = False, query.stride > 1

    cdef void trace_view(self, i32 view, bint first) noexcept nogil:
        pass

    cdef void end_part(self) noexcept nogil:
        pass

    cdef bint record(self, i32 size, i64 tolls) noexcept nogil:
        if CHECKED:
            expect("a column's tolls, beyond whole ADMs", 0, tolls % self.paths.scale)
        if self.filled + RECORD_INTS + size > self.buffer_size:
            self.missed = True
            return False
        (<Record*>&self.buffer[self.filled])[0] = Record(size=size, value=<i32>(-tolls // self.paths.scale))
        memcpy(&self.buffer[self.filled + RECORD_INTS], self.rows, size * sizeof(i32))
        self.filled += RECORD_INTS + size
        self.found += 1
        self.paths.work += 8 * size
        return True


@cython.final
cdef class Pricer(Tracer):
    """Shortest paths crowd onto the same few cheap rows, and such columns teach the LP little.

    So each new column is loaded at once, which raises the *current* prices of its rows, and later
    paths are traced by those.
    """

    cdef object shortfalls
    cdef i32* shortfall  # for each row
    cdef i32* current
    cdef i32* visited
    cdef Step* steps

    def __init__(self, Paths paths, Query query):
        Tracer.__init__(self, paths, query)
        cdef i64 rows = paths.price.shape[0] - 1
        self.shortfalls = np.zeros(rows, np.int32)
        self.shortfall, self.current = <i32*>memory_of(self.shortfalls), self.arena.ints(rows)
        memcpy(self.current, &paths.price[0], rows * sizeof(i32))
        self.visited = self.arena.ints(self.longest)
        self.steps = <Step*>self.arena.take(paths.widest, sizeof(Step))

    cdef void trace_view(self, i32 view, bint first) noexcept nogil:
        self.paths.look(view, max(self.dearest, -1), False, first)
        cdef Step* endings = self.paths.endings
        cdef i32 count = 0, k
        for k in range(self.paths.ending_count):
            self.note_shortfall(&endings[k])
            endings[count] = endings[k]
            count += self.cost_of(&endings[k]) <= self.dearest
        self.paths.work += 8 * self.paths.ending_count
        cdef u64 dice = self.seed + view
        cdef i32 traced = 0, drawn
        while count and traced < self.quota:
            drawn, count = below(&dice, count), count - 1
            if self.cost_of(&endings[drawn]) <= self.dearest:
                self.trace(endings[drawn])
                traced += 1
            endings[drawn] = endings[count]

    cdef inline void note_shortfall(self, const Step* ending) noexcept nogil:
        cdef i64 missing = -(self.paths.price[ending.row] + ending.toll + ending.rest)
        if missing > self.shortfall[ending.row]:
            self.shortfall[ending.row] = <i32>min(missing, INT32_MAX)

    cdef inline i64 cost_of(self, const Step* ending) noexcept nogil:
        return self.current[ending.row] + ending.toll + ending.rest

    cdef void trace(self, Step step) noexcept nogil:
        cdef i32 size = self.paths.unfold(&step, self.rows) + 1, depth = 0, k
        cdef i64 cost = step.toll, tolls = step.toll
        self.rows[size - 1] = step.row
        for k in range(size):
            cost += self.current[self.rows[k]]
        while step.place != HOME and cost + step.rest <= self.dearest:
            self.visits[step.place] += 1
            self.visited[depth], depth = step.place, depth + 1
            if not self.take_best_step(&step, self.dearest - cost):
                break
            cost, tolls = cost + step.toll, tolls + step.toll
            if step.row != NO_ROW:
                self.rows[size], size, cost = step.row, size + 1, cost + self.current[step.row]
        for k in range(depth):
            self.visits[self.visited[k]] = 0
        if step.place == HOME and cost <= self.dearest and self.record(size, tolls):
            self.load(self.rows, size, self.dearest - cost)

    cdef inline bint take_best_step(self, Step* step, i64 spare) noexcept nogil:
        cdef i32 count = self.paths.steps_from(step.place, step.row, spare, self.steps), best = -1, k
        cdef const Step* other
        cdef i64 cost
        for k in range(count):
            other = &self.steps[k]
            cost = other.toll + other.rest + (0 if other.row == NO_ROW else self.current[other.row])
            if cost <= spare and (other.place == HOME or self.visits[other.place] < self.paths.most_visits):
                best, spare = k, cost - 1
        if best >= 0:
            step[0] = self.steps[best]
        return best >= 0

    cdef inline i32 load(self, const i32* rows, i32 size, i64 profit) noexcept nogil:
        """Raise the rows' current prices by what would use up the column's profit. Return the rise."""
        cdef i32 rise = <i32>min(profit // size + 1, self.paths.scale), k
        for k in range(size):
            if rows[k] != self.paths.unsteered:
                self.current[rows[k]] = min(self.current[rows[k]], INT32_MAX - rise) + rise
        return rise

    cdef void end_part(self) noexcept nogil:
        """Take the loads off again, so that the next part is the same whoever does it."""
        cdef const Record* record = <const Record*>self.buffer
        cdef i32 k, _
        for _ in range(self.found):
            for k in range(record.size):
                self.current[rows_of(record)[k]] = self.paths.price[rows_of(record)[k]]
            record = after(record)

    cdef void admit(self, Columns columns, const Record* record, double penalty) noexcept nogil:
        """The penalty is the rise in a row's price for each unit of load put on it."""
        cdef i64 profit = self.dearest + <i64>record.value * self.paths.scale
        cdef i32 k
        for k in range(record.size):
            profit -= self.current[rows_of(record)[k]]
        if profit >= 0 and columns.add(rows_of(record), record.size, record.value, 0):
            columns.amount[columns.count - 1] = (
                self.load(rows_of(record), record.size, profit) / (penalty * self.paths.scale)
            )


@cython.final
cdef class Lister(Tracer):
    """Depth-first search over the columns that repeat no place. With no quota, it finds them all."""

    cdef i32 height
    cdef i64 most_work, most_height
    cdef u64 dice
    cdef Step* stack
    cdef Frame* frames

    def __init__(self, Paths paths, Query query):
        Tracer.__init__(self, paths, query)
        self.most_height = min(<i64>paths.widest * self.longest, MOST_STACKED)
        self.stack = <Step*>self.arena.take(self.most_height + paths.widest, sizeof(Step))
        self.frames = <Frame*>self.arena.take(self.longest, sizeof(Frame))

    cdef void trace_view(self, i32 view, bint first) noexcept nogil:
        cdef i32 k
        if first:
            self.dice, self.missed = self.seed + view, False
        if not self.missed:
            self.paths.look(view, self.dearest, not self.quota, first)
            for k in range(self.paths.ending_count):
                if self.quota:
                    self.most_work = self.paths.work + WORK_PER_SAMPLE * self.quota
                self.explore(self.paths.endings[k])

    cdef void explore(self, Step step) noexcept nogil:
        cdef i32 depth = 0, enough = self.found + self.quota if self.quota else INT32_MAX, k
        cdef Frame* here = self.frames
        here.size = self.paths.unfold(&step, self.rows)
        here.cost = here.tolls = 0
        for k in range(here.size):
            here.cost += self.paths.price[self.rows[k]]
        self.stack[0], self.height, here.steps = step, 1, 0
        while self.height or depth:
            here = &self.frames[depth]
            if self.height == here.steps:
                self.visits[here.place] = 0
                depth -= 1
            elif self.found >= enough or self.gives_up():
                self.height = here.steps
            else:
                depth += self.advance(here, self.draw(here.steps))

    cdef inline bint gives_up(self) noexcept nogil:
        if self.paths.work > self.most_work or self.height > self.most_height:
            self.missed |= not self.quota
            return True
        return self.missed

    cdef inline Step draw(self, i32 bottom) noexcept nogil:
        """Take one of the steps above this height off the stack, at random."""
        cdef i32 drawn = bottom + below(&self.dice, self.height - bottom)
        cdef Step step = self.stack[drawn]
        self.height -= 1
        self.stack[drawn] = self.stack[self.height]
        return step

    cdef inline bint advance(self, Frame* here, Step step) noexcept nogil:
        """Take a step, and return whether it led to a new frame."""
        cdef Frame onward = Frame(
            place=step.place, size=here.size, steps=self.height,
            cost=here.cost + step.toll, tolls=here.tolls + step.toll,
        )
        self.paths.work += 8
        if step.row != NO_ROW:
            self.rows[here.size] = step.row
            onward.size, onward.cost = here.size + 1, onward.cost + self.paths.price[step.row]
        if step.place == HOME:
            self.record(onward.size, onward.tolls)
        elif not self.visits[step.place]:
            self.visits[step.place], here[1] = 1, onward
            self.height += self.paths.steps_from(
                step.place, step.row, self.dearest - onward.cost, &self.stack[self.height]
            )
            return True
        return False
