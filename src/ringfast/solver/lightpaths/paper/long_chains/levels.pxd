# What the searches for closed and for tight chains share: their fronts, and the levels of their roots.

cimport cython

from ringfast.solver.engine.budget cimport Meter
from ringfast.solver.lightpaths.trails.pool cimport ArcPool, Trails
from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64

from .remainder cimport NONE, Colour, EdgeLists, Remainder, Slots


cdef enum:
    NEVER = 1 << 30  # the measure where there is no chain, with room to add to it
    ROOT = 1  # the first entry of a front; 0 marks a node with no entry

cdef enum:  # the meter's charges, in proportion to the time that each takes; an edge looked at costs 1
    SEARCH_STEPS = 20
    NODE_STEPS = 6
    WAY_STEPS = 2
    TRACE_STEPS = 4  # for each edge of a chain
    SET_UP_STEPS = 6  # for each node and edge
    CACHED_NODES = 30_000  # on a larger ring most steps miss the cache, and all count double


cdef struct Entry:
    i32 node
    i32 arcs  # to the root, by its first way
    i32 way  # the first of its ways that may still lead to the root, or NONE


cdef struct Way:  # an edge by which an entry is reached at its least measure
    i32 slot
    i32 source  # the entry at the edge's near end
    i32 next


@cython.final
cdef class Front:
    cdef Trails trails
    cdef EdgeLists lists
    cdef i32[::1] marks  # for each node: its entry times the sign of the front that has it, or 0
    cdef i32 sign
    cdef Entry* entries
    cdef Way* ways
    cdef i32 layer, reached, way_count  # the last layer is entries[layer:reached]
    cdef i32 lowest, highest  # of its nodes
    cdef i64 steps, next_steps  # so far, and for the edges out of that layer
    cdef i32[::1] path, passed  # the edges and entries of the last trace

    cdef void start(self, i32 root) noexcept nogil
    cdef void unmark(self) noexcept nogil
    cdef void weigh(self, Colour colour, i32 width) noexcept nogil
    cdef i32 trace(self, i32 entry) noexcept nogil
    cdef i32 first_open_way(self, i32 entry) noexcept nogil

    cdef inline bint reach(self, i32 source, i32 slot, i32 node) noexcept nogil:
        """Follow an edge into the last layer. Return False if it leads to a node of the other front."""
        cdef i32 entry = self.marks[node] * self.sign, way = self.way_count, first
        if not entry:
            self.marks[node] = self.reached * self.sign
            self.entries[self.reached] = Entry(node=node, arcs=self.entries[source].arcs + 1, way=way)
            self.ways[way] = Way(slot=slot, source=source, next=NONE)
            self.reached += 1
            self.way_count += 1
        elif entry >= self.layer:
            first = self.entries[entry].way  # stays first, since it has the fewest arcs
            self.ways[way] = Way(slot=slot, source=source, next=self.ways[first].next)
            self.ways[first].next = way
            self.way_count += 1
        return entry >= 0


cdef class ChainFinder:
    cdef Trails trails
    cdef Meter meter
    cdef Arena arena
    cdef Remainder remainder
    cdef Front forward, backward
    cdef i32 nodes
    cdef i32[::1] chain
    cdef i64 steps  # not yet charged

    # The search under way.
    cdef i32 root, level, measure, width
    cdef bint met  # a chain of this measure turned up
    cdef bint narrowed  # the width left out some edge, so the search proves nothing
    cdef i64 allowance  # of steps, once it is past its level
    cdef i32 horizon, beyond  # it may leave out chains past the horizon; those measure at least beyond

    cdef i32 least_measure(self, i32 root) noexcept nogil
    cdef i32 search(self) noexcept nogil
    cdef bint take_by_level(self) except -1
    cdef int must_stop(self) except -1 nogil
    cdef i32 raise_bound(self, i32 root, i32 level) noexcept nogil
    cdef bint may_go_on(self, i64 next_steps) noexcept nogil
    cdef i32 bound_once_met(self) noexcept nogil
    cdef void take_through(self, i32 before, i32 edge, i32 after) noexcept nogil


cdef bint stops_at_set_up(Trails trails, Meter meter) except -1


cdef inline i64 step_weight(ArcPool pool) noexcept nogil:
    return 1 + (pool.nodes > CACHED_NODES)


cdef inline Slots slots_to_follow(ChainFinder finder, Front front, i32 node, Colour colour) noexcept nogil:
    cdef Slots slots = front.lists.slots(node, colour)
    if slots.end - slots.begin > finder.width:
        slots.end, finder.narrowed = slots.begin + finder.width, True
    front.steps += NODE_STEPS + slots.end - slots.begin
    return slots
