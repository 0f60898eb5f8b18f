"""Keeping the edges that are left, as chains are taken and dead ends fall away."""

cimport cython

from ringfast.solver.lightpaths.trails.pool cimport ArcPool
from ringfast._support.containers cimport Arena, filled, ints, zeros

cdef i32 DROP_STEPS = 8  # the meter's charge for an edge


@cython.final
cdef class EdgeLists:
    """Edges listed at one of their ends, the *near* one, and by colour. Any can be removed at once."""

    cdef bint is_bare(self, i32 node) noexcept nogil:
        return not (self.degree(node, RED) or self.degree(node, BLUE))

    cdef void append(self, i32 edge, Colour colour) noexcept nogil:
        cdef Slots* slots = &self.fans[self.near[edge]].by_colour[<i32>colour]
        self.edge[slots.end], self.far_end[slots.end], self.slot[edge] = edge, self.far[edge], slots.end
        slots.end += 1

    cdef void remove(self, i32 edge, Colour colour) noexcept nogil:
        cdef Slots* slots = &self.fans[self.near[edge]].by_colour[<i32>colour]
        cdef i32 hole = self.slot[edge], moved = self.edge[slots.begin]
        self.edge[hole], self.far_end[hole], self.slot[moved] = moved, self.far_end[slots.begin], hole
        self.slot[edge] = NONE
        slots.begin += 1


cdef EdgeLists list_edges(Trails trails, Arena arena, bint backward, bint with_blue):
    cdef ArcPool pool = trails.pool
    cdef EdgeLists lists = EdgeLists()
    cdef i32 node, edge, colour, size, count = 0
    cdef Slots* slots
    lists.near = pool.termination if backward else pool.origin
    lists.far = pool.origin if backward else pool.termination
    lists.far_end, lists.edge, lists.slot = ints(pool.edges), ints(pool.edges), filled(pool.edges, NONE)
    lists.fans = <Fan*>arena.take(pool.nodes, sizeof(Fan))
    with nogil:
        for node in range(pool.nodes):
            lists.fans[node].by_colour[<i32>RED].end = lists.fans[node].by_colour[<i32>BLUE].end = 0
        for edge in range(pool.edges):
            lists.fans[lists.near[edge]].by_colour[<i32>colour_of(pool, edge)].end += trails.left[edge] > 0
        for node in range(pool.nodes):
            for colour in range(2):
                slots = &lists.fans[node].by_colour[colour]
                size, slots.begin, slots.end = slots.end, count, count
                count += size
        for edge in range(pool.edges):
            if trails.left[edge] and (with_blue or colour_of(pool, edge) == RED):
                lists.append(edge, colour_of(pool, edge))
    return lists


cdef inline Colour colour_of(ArcPool pool, i32 edge) noexcept nogil:
    return <Colour>(pool.termination[edge] < pool.origin[edge])


@cython.final
cdef class Remainder:
    """The edges that may yet lie on a chain: not spent, and not into a dead end or out of one."""

    def __init__(self, Trails trails, Arena arena, bint tight, bint with_blue):
        cdef i32 node
        self.trails, self.tight = trails, tight
        self.out = list_edges(trails, arena, backward=False, with_blue=with_blue)
        self.into = list_edges(trails, arena, backward=True, with_blue=with_blue)
        self.is_dead, self.dying = zeros(trails.pool.nodes), ints(trails.pool.nodes)
        with nogil:
            for node in range(trails.pool.nodes):
                self.examine(node)
            self.prune()

    cdef void drop_spent(self, i32 since) noexcept nogil:
        """Catch up with the trails from this one on."""
        cdef i32 step, edge
        for step in range(self.trails.first[since], self.trails.first[self.trails.count]):
            edge = self.trails.steps[step]
            if not self.trails.left[edge] and self.out.slot[edge] != NONE:
                self.drop(edge)
            elif self.tight:  # a surplus may be spent
                self.examine(self.out.near[edge])
                self.examine(self.out.far[edge])
        self.prune()

    cdef void drop(self, i32 edge) noexcept nogil:
        self.out.remove(edge, colour_of(self.trails.pool, edge))
        self.into.remove(edge, colour_of(self.trails.pool, edge))
        self.examine(self.out.near[edge])
        self.examine(self.out.far[edge])
        self.steps += DROP_STEPS

    cdef void examine(self, i32 node) noexcept nogil:
        cdef i32 surplus = self.trails.surplus[node] if self.tight else 0
        if (surplus <= 0 and self.out.is_bare(node)) or (surplus >= 0 and self.into.is_bare(node)):
            if not self.is_dead[node]:
                self.is_dead[node], self.dying[self.dying_count] = True, node
                self.dying_count += 1

    cdef void prune(self) noexcept nogil:
        cdef i32 node, colour
        while self.dying_count:
            self.dying_count -= 1
            node = self.dying[self.dying_count]
            for colour in range(2):
                self.drop_all(self.out, &self.out.fans[node].by_colour[colour])
                self.drop_all(self.into, &self.into.fans[node].by_colour[colour])

    cdef void drop_all(self, EdgeLists lists, const Slots* slots) noexcept nogil:
        while slots.begin < slots.end:
            self.drop(lists.edge[slots.begin])
