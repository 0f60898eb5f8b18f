"""Phase 5: the trails of Eulerian rounding, by Hierholzer's method."""

cimport cython

from ringfast._support.containers cimport int_rows
from ringfast._support.types cimport i32

from .pool cimport ArcPool, Trails


def take_euler_trails(Trails trails not None):
    """Take all that is left: def open trails, and a closed one for each balanced component."""
    cdef Tour tour = Tour(trails)
    cdef i32 node
    with nogil:
        tour.list_exits()
        for node in range(tour.hub, -1, -1):
            if tour.next_exit[node] < tour.last_exit[node]:
                tour.take(tour.walk(node))


@cython.final
cdef class Tour:
    """A hub stands in for the paper's fake arcs. It takes each surplus arrival, and feeds each missing one.

    A step is an edge, or ~v for a fake arc to node v.
    """

    cdef Trails trails
    cdef ArcPool pool
    cdef i32 hub, size, unused
    cdef i32[::1] exits, heads, next_exit, last_exit  # each node's steps, and the nodes that they lead to
    cdef i32[::1] path, tour

    def __init__(self, Trails trails):
        cdef i32 node
        self.trails, self.pool, self.hub = trails, trails.pool, trails.pool.nodes
        self.size = self.pool.lightpaths - trails.arcs + 1
        for node in range(self.hub):
            self.size += abs(trails.surplus[node])
        cdef i32[:, ::1] by_step = int_rows(4, self.size), by_node = int_rows(2, self.hub + 1)
        self.exits, self.heads, self.path, self.tour = by_step[0], by_step[1], by_step[2], by_step[3]
        self.next_exit, self.last_exit = by_node[0], by_node[1]

    cdef void list_exits(self) noexcept nogil:
        cdef i32 node, edge, count = 0
        for node in range(self.hub):
            self.next_exit[node] = count
            for edge in range(self.pool.first[node], self.pool.first[node + 1]):
                count = self.repeat(count, edge, self.pool.termination[edge], self.trails.left[edge])
            count = self.repeat(count, ~self.hub, self.hub, max(0, self.trails.surplus[node]))
            self.last_exit[node] = count
        self.next_exit[self.hub] = count
        for node in range(self.hub):
            count = self.repeat(count, ~node, node, max(0, -self.trails.surplus[node]))
        self.last_exit[self.hub] = self.unused = count

    cdef inline i32 repeat(self, i32 count, i32 step, i32 head, i32 copies) noexcept nogil:
        """List copies of a step. Two are written regardless, which spares the usual cases a branch."""
        cdef i32 k
        self.exits[count] = self.exits[count + 1] = step
        self.heads[count] = self.heads[count + 1] = head
        for k in range(count + 2, count + copies):
            self.exits[k], self.heads[k] = step, head
        return count + copies

    cdef i32 walk(self, i32 start) noexcept nogil:
        """Tour the start's component into the end of self.tour, and return where the tour begins."""
        cdef i32 node = start, depth = 0, begin = self.size, taken
        while True:
            taken = self.next_exit[node]
            if taken < self.last_exit[node]:
                self.next_exit[node] = taken + 1
                self.path[depth], node = taken, self.heads[taken]
                depth += 1
                self.unused -= 1
            elif not self.unused:  # nothing more to splice in, so the path is the rest of the tour
                for taken in range(depth):
                    self.tour[begin - depth + taken] = self.exits[self.path[taken]]
                return begin - depth
            elif depth:
                depth, begin = depth - 1, begin - 1
                self.tour[begin] = self.exits[self.path[depth]]
                node = self.heads[self.path[depth - 1]] if depth else start
            else:
                return begin

    cdef void take(self, i32 begin) noexcept nogil:
        """Take each stretch between fake arcs as a trail."""
        cdef i32 end
        self.tour[self.size] = -1
        while begin < self.size:
            end = begin
            while self.tour[end] >= 0:
                end += 1
            if end > begin:
                self.trails.add(&self.tour[begin], end - begin, 1)
            begin = end + 1
