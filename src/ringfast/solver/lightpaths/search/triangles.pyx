"""Random triangles, which thin dense traffic evenly, so that what is left is as easy to pack as can be.

Edges with many copies go first: the more distinct arcs are left, the more columns they make.
"""

cimport cython

from ringfast.solver.engine.budget cimport Meter, charge
from ringfast.solver.lightpaths.trails.pool cimport ArcPool, Trails
from ringfast._support.buckets cimport group_by
from ringfast._support.containers cimport ints, zeros
from ringfast._support.dice cimport below, chance
from ringfast._support.types cimport i32, i64, u64

cdef enum:
    ROUNDS = 8  # in each, a node takes its share of the triangles, so that all degrees fall together
    FIRST_EDGES = 8  # drawn, to start a triangle with the fullest
    SECOND_EDGES = 64  # looked at together, to go on with the best
    MOST_MISSES = 32  # in a row, before a node gives up


def take_triangles(Trails trails not None, i64 wanted, u64 seed, Meter meter not None):
    """Take about so many cycles of three arcs, of one lap or two, or fewer if they are hard to find."""
    cdef Triangles triangles = Triangles(trails, seed)
    cdef double share = wanted / (ROUNDS * max(1.0, trails.pool.lightpaths - trails.arcs))
    cdef i64 turn, nodes = trails.pool.nodes
    with nogil:
        for turn in range(ROUNDS * nodes if wanted > 0 else 0):
            if charge(meter, triangles.take_at(turn % nodes, share)):
                break


@cython.final
cdef class Triangles:
    cdef Trails trails
    cdef ArcPool pool
    cdef u64 dice
    cdef i64 steps
    cdef i32[::1] departures  # of each node, at the start
    cdef i32[::1] first_in, edges_in, origins_in  # the edges into each node
    cdef i32[::1] closing, closing_left  # for each node: its edge to the root in hand, and that edge's copies

    def __init__(self, Trails trails, u64 seed):
        cdef ArcPool pool = trails.pool
        self.trails, self.pool, self.dice = trails, pool, seed
        self.departures, self.first_in = zeros(pool.nodes), ints(pool.nodes + 2)
        self.edges_in, self.origins_in = ints(pool.edges), ints(pool.edges)
        self.closing, self.closing_left = ints(pool.nodes), zeros(pool.nodes)
        cdef i32 k
        with nogil:
            group_by(&pool.termination[0], NULL, pool.edges, pool.nodes, &self.first_in[0], &self.edges_in[0])
            for k in range(pool.edges):
                self.origins_in[k] = pool.origin[self.edges_in[k]]
                self.departures[pool.origin[k]] += trails.left[k]

    cdef i64 take_at(self, i32 root, double share) noexcept nogil:
        """Close this share of the root's departures. Return the steps that it took."""
        cdef i32 wanted = <i32>(share * self.departures[root] + chance(&self.dice)), misses = 0, edge, k
        self.steps = 2 * (self.first_in[root + 1] - self.first_in[root])
        for k in range(self.first_in[root], self.first_in[root + 1]):
            edge = self.closing[self.origins_in[k]] = self.edges_in[k]
            self.closing_left[self.origins_in[k]] = self.trails.left[edge]
        while wanted and misses < MOST_MISSES:
            edge, misses = self.full_edge_from(root), misses + 1
            if self.trails.left[edge] and self.close(edge):
                wanted, misses = wanted - 1, 0
        for k in range(self.first_in[root], self.first_in[root + 1]):
            self.closing_left[self.origins_in[k]] = 0
        return self.steps

    cdef inline i32 full_edge_from(self, i32 node) noexcept nogil:
        cdef i32 begin = self.pool.first[node], count = self.pool.first[node + 1] - begin, _
        cdef i32 best = begin + below(&self.dice, count), edge
        for _ in range(FIRST_EDGES - 1):
            edge = begin + below(&self.dice, count)
            best = edge if self.trails.left[edge] > self.trails.left[best] else best
        self.steps += 2 * FIRST_EDGES
        return best

    cdef inline bint close(self, i32 edge) noexcept nogil:
        """Take a triangle that starts with the edge, and return whether there was one."""
        cdef i32 middle = self.pool.termination[edge], begin = self.pool.first[middle]
        cdef i32 end = self.pool.first[middle + 1], low = begin + below(&self.dice, end - begin)
        cdef i32 unseen = end - begin, second = -1, high
        while unseen > 0 and second < 0:
            high = min(low + SECOND_EDGES, end)
            second, unseen = self.fullest_way_back(low, high), unseen - (high - low)
            low = high if high < end else begin
        if second < 0:
            return False
        cdef i32[3] cycle = [edge, second, self.closing[self.pool.termination[second]]]
        self.closing_left[self.pool.termination[second]] -= 1
        self.trails.add(cycle, 3, 1)
        return True

    cdef inline i32 fullest_way_back(self, i32 low, i32 high) noexcept nogil:
        """Of the edges low:high, that with the most ways to reach the root in two arcs. Or -1."""
        cdef const i32* left = &self.trails.left[0]
        cdef const i32* closing_left = &self.closing_left[0]
        cdef const i32* termination = &self.pool.termination[0]
        cdef i64 most = 0, ways
        cdef i32 best = -1, edge
        for edge in range(low, high):
            ways = <i64>left[edge] * closing_left[termination[edge]]
            best, most = edge if ways > most else best, max(ways, most)
        self.steps += high - low
        return best
