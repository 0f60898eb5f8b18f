"""Phase 5: the trails of Eulerian rounding, by Hierholzer's method."""

cimport cython

from ringfast._support.containers cimport Arena, shuffled
from ringfast._support.dice cimport below, scramble
from ringfast._support.types cimport i32, u64

from .pool cimport ArcPool, Trails


cdef struct Exit:
    i32 step  # an edge, or FAKE
    i32 head  # the node that it leads to


cdef struct Junction:  # a node's unused exits are exits[next:end]
    i32 next
    i32 end
    i32 head  # of the next, kept here so that a walk waits for one load a step and not two


cdef enum:
    FAKE = -1


def take_euler_trails(Trails trails not None, seed=None):
    """Take all that is left: def open trails, and a closed one for each balanced component.

    With a seed, the tours and the nodes that they start from are drawn at random.
    """
    cdef Tour tour = Tour(trails)
    cdef i32 node
    if seed is not None:
        return take_random_tours(tour, scramble(seed))
    with nogil:
        tour.list_exits()
        for node in range(tour.hub, -1, -1):
            tour.take_from(node)


cdef take_random_tours(Tour tour, u64 dice):
    cdef i32[::1] starts = shuffled(tour.hub, &dice)
    cdef i32 k
    with nogil:
        tour.list_exits()
        for k in range(tour.hub + 1):
            tour.shuffle_exits(&tour.junctions[k], &dice)
        tour.take_from(tour.hub)
        for k in range(tour.hub):
            tour.take_from(starts[k])


@cython.final
cdef class Tour:
    """A hub stands in for the paper's fake arcs. It takes surplus arrivals, and feeds missing ones."""

    cdef Trails trails
    cdef ArcPool pool
    cdef Arena arena
    cdef i32 hub, size, unused
    cdef Exit* exits
    cdef Junction* junctions
    cdef i32* path  # the exits of the walk so far
    cdef i32* tour  # steps

    def __init__(self, Trails trails):
        cdef i32 node
        self.trails, self.pool, self.hub, self.arena = trails, trails.pool, trails.pool.nodes, Arena()
        self.size = self.pool.lightpaths - trails.arcs + 1
        for node in range(self.hub):
            self.size += abs(trails.surplus[node])
        self.exits = <Exit*>self.arena.take(self.size, sizeof(Exit))
        self.junctions = <Junction*>self.arena.take(self.hub + 1, sizeof(Junction))
        self.path, self.tour = self.arena.ints(self.size), self.arena.ints(self.size)

    cdef void list_exits(self) noexcept nogil:
        cdef i32* live = self.path  # free until the walk
        cdef Py_ssize_t node, edge, k = 0, count = 0, begin, hub = self.hub
        for edge in range(self.pool.edges):
            live[k] = edge
            k += self.trails.left[edge] > 0
        live[k], k = self.pool.edges, 0
        for node in range(hub):
            begin = count
            while live[k] < self.pool.first[node + 1]:
                edge, k = live[k], k + 1
                count = self.repeat(count, edge, self.pool.termination[edge], self.trails.left[edge])
            count = self.repeat(count, FAKE, hub, max(0, self.trails.surplus[node]))
            self.junctions[node] = Junction(next=begin, end=count, head=self.exits[begin].head)
        begin = count
        for node in range(hub):
            count = self.repeat(count, FAKE, node, max(0, -self.trails.surplus[node]))
        self.junctions[hub] = Junction(next=begin, end=count, head=self.exits[begin].head)
        self.unused = count

    cdef inline Py_ssize_t repeat(self, Py_ssize_t count, i32 step, i32 head, i32 copies) noexcept nogil:
        """List copies of a step. Two are written regardless, which spares the usual cases a branch."""
        cdef Py_ssize_t k
        self.exits[count] = self.exits[count + 1] = Exit(step=step, head=head)
        if copies > 2:
            for k in range(count + 2, count + copies):
                self.exits[k] = Exit(step=step, head=head)
        return count + copies

    cdef void shuffle_exits(self, Junction* junction, u64* dice) noexcept nogil:
        cdef Exit* exits = &self.exits[junction.next]
        cdef i32 k, other
        for k in range(junction.end - junction.next - 1, 0, -1):
            other = below(dice, k + 1)
            exits[k], exits[other] = exits[other], exits[k]
        junction.head = exits[0].head

    cdef inline void take_from(self, i32 start) noexcept nogil:
        if self.junctions[start].next < self.junctions[start].end:
            self.take(self.walk(start))

    cdef i32 walk(self, i32 start) noexcept nogil:
        """Tour the start's component into the end of self.tour, and return where the tour begins."""
        cdef i32 node = start, depth = 0, begin = self.size, unused = self.unused, k
        cdef const Exit* exits = self.exits
        cdef Junction* junction
        while True:
            junction = &self.junctions[node]
            if junction.next < junction.end:
                self.path[depth], node = junction.next, junction.head
                junction.next += 1
                junction.head = exits[junction.next].head
                depth, unused = depth + 1, unused - 1
            elif depth and unused:
                depth, begin = depth - 1, begin - 1
                self.tour[begin] = exits[self.path[depth]].step
                node = exits[self.path[depth - 1]].head if depth else start
            else:
                break
        for k in range(depth):  # with nothing more to splice in, the path is the rest of the tour
            self.tour[begin - depth + k] = exits[self.path[k]].step
        self.unused = unused
        return begin - depth

    cdef void take(self, i32 begin) noexcept nogil:
        """Take each stretch between fake arcs as a trail."""
        cdef i32 end
        self.tour[self.size] = FAKE
        while begin < self.size:
            end = begin
            while self.tour[end] != FAKE:
                end += 1
            if end > begin:
                self.trails.add(&self.tour[begin], end - begin, 1)
            begin = end + 1
