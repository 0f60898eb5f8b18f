"""Cutting trails into pieces, and keeping them as loops. See loops.pxd for the terms."""

cimport cython

from ringfast._support.checks cimport expect
from ringfast._support.containers cimport copied, filled, ints
from ringfast._support.ring cimport span

import numpy as np


cdef enum:
    IMPOSSIBLE = 1 << 30  # more ADMs than any plan has, with room to add to them
    TURNS = 4  # stops tried for the first break in a closed trail; trying all would be quadratic
    BROKEN_ADMS = 2  # the least that a closed trail costs once broken: two open pieces

cdef object COST = np.dtype([("adms", "i4"), ("links", "i8")], align=True)
cdef object PIECE = np.dtype(
    [("cost", COST), ("begin", "i4"), ("room", "i4"), ("backward", "i4")], align=True
)


@cython.final
cdef class Cutter:
    def __init__(self, i32 nodes, bint split, bint free, i32 most_arcs):
        self.nodes, self.split, self.free = nodes, split, free
        self.pieces = np.empty(most_arcs + 1, PIECE)

    cdef Cost cut_open(self, const i32* stops, i32 arcs) noexcept nogil:
        """The best piece in each direction either takes the next arc, or gives way to a new one."""
        cdef Piece[2] ways  # by whether they run backward
        cdef Cost best = no_cost()
        cdef i32 k, links
        if self.split and not self.free:
            self.pieces[arcs] = self.one_way(stops, arcs)
            return self.pieces[arcs].cost
        for k in range(2):
            ways[k] = first_piece(Cost(adms=IMPOSSIBLE, links=0), self.nodes, k)
        for k in range(arcs):
            links = span(stops[k], stops[k + 1], self.nodes)
            advance(&ways[False], links, best, k, self.nodes, self.split)
            if self.free:
                advance(&ways[True], self.nodes - links, best, k, self.nodes, self.split)
            self.pieces[k + 1] = ways[cheaper(ways[True].cost, ways[False].cost)]
            best = self.pieces[k + 1].cost
        return best

    cdef Cost cut_closed(self, const i32* stops, i32 arcs, i32* turn) noexcept nogil:
        """The stops must go round twice. The pieces are counted from stops[turn]."""
        cdef Piece whole = self.one_way(stops, arcs)
        cdef Cost best, broken
        cdef i32 k
        whole.cost.adms -= 1  # it ends on its own first ADM
        if whole.cost.adms and not self.split:
            whole.cost.adms = IMPOSSIBLE
        best, turn[0] = whole.cost, -1
        for k in range(min(arcs, TURNS) if self.free or not self.split else 0):
            if best.adms > BROKEN_ADMS:
                broken = self.cut_open(stops + k, arcs)
                if cheaper(broken, best):
                    best, turn[0] = broken, k
        if turn[0] < 0:
            self.pieces[arcs], turn[0] = whole, 0
        elif best.adms > BROKEN_ADMS:
            self.cut_open(stops + turn[0], arcs)
        return best

    cdef Piece one_way(self, const i32* stops, i32 arcs) noexcept nogil:
        """The whole trail as one open piece, in its shorter direction if that is free."""
        cdef i32 blue = 0, k
        for k in range(arcs):
            blue += stops[k + 1] < stops[k]
        cdef i64 links = <i64>blue * self.nodes + stops[arcs] - stops[0]
        cdef i64 links_back = <i64>arcs * self.nodes - links
        cdef Cost onward = Cost(adms=blue + (stops[0] < stops[arcs]), links=links)
        cdef Cost back = Cost(adms=arcs - blue + (stops[arcs] < stops[0]), links=links_back)
        cdef bint backward = self.free and links_back < links
        return first_piece(back if backward else onward, self.nodes, backward)


cdef inline Piece first_piece(Cost cost, i32 room, bint backward) noexcept nogil:
    cdef Piece piece
    piece.cost, piece.begin, piece.room, piece.backward = cost, 0, room, backward
    return piece


cdef inline void advance(Piece* piece, i32 links, Cost best, i32 stop, i32 nodes, bint split) noexcept nogil:
    piece.room -= links
    piece.cost.links += links
    if piece.room < 0:
        piece.cost.adms = piece.cost.adms + 1 if split else IMPOSSIBLE
        piece.room += nodes
    cdef i32 dearer = piece.cost.adms - (best.adms + 1)  # than a new piece
    if dearer > 0 or (dearer == 0 and piece.room <= nodes - links):
        piece.cost = Cost(adms=best.adms + 1, links=best.links + links)
        piece.begin, piece.room = stop, nodes - links


@cython.final
cdef class Loops:
    """Built from join_trails: loop k visits node[bounds[k]:bounds[k + 1]], starting at any hub."""

    def __init__(self, i32 nodes, i32[::1] node, const i32[::1] bounds, bint split, bint free):
        cdef i32 visits = node.shape[0], k
        self.hub, self.visits, self.node = nodes, visits, node
        self.cutter = Cutter(nodes, split, free, visits)
        self.after, self.head, self.cost = ints(visits), ints(visits), np.empty(visits + 1, COST)
        self.costly = Urn(visits)
        self.drafts, self.first, self.draft_cost = ints(visits), ints(visits), np.empty(visits + 1, COST)
        self.stack, self.stacked_at, self.stops = ints(visits), filled(nodes + 1, -1), ints(2 * visits)
        self.first[0] = 0
        with nogil:
            for k in range(bounds.shape[0] - 1):
                self.start_with(bounds[k], bounds[k + 1])

    cdef void start_with(self, i32 begin, i32 end) noexcept nogil:
        """Adopt a loop, as simple ones unless that costs more."""
        cdef i32* visits = &self.head[begin]  # not in use until the loop is adopted
        cdef i32 k, turn
        for k in range(end - begin):
            visits[k] = begin + k
        cdef Cost whole = self.evaluate(visits, end - begin, &turn)
        self.draft(visits, end - begin, True)
        if cheaper(whole, self.drafted()):
            self.draft_count = 0
            self.draft_one(visits, end - begin)
        self.adopt()

    cdef i32 follow(self, i32 visit, i32* visits) noexcept nogil:
        """List the loop from this visit on, and return its size."""
        cdef i32 size = 1, here = self.after[visit]
        visits[0] = visit
        while here != visit:
            visits[size], here = here, self.after[here]
            size += 1
        return size

    cdef void draft(self, const i32* visits, i32 size, bint simple) noexcept nogil:
        """Add a loop to the proposal, split where it repeats the hub or, if simple, any node."""
        cdef i32 depth = 0, k, node, earlier, popped
        for k in range(size):
            node = self.node[visits[k]]
            earlier = self.stacked_at[node]
            if earlier >= 0 and (simple or node == self.hub):
                self.draft_one(&self.stack[earlier], depth - earlier)
                for popped in range(earlier, depth):
                    self.stacked_at[self.node[self.stack[popped]]] = -1
                depth = earlier
            self.stack[depth], self.stacked_at[node] = visits[k], depth
            depth += 1
        self.draft_one(&self.stack[0], depth)
        for k in range(depth):
            self.stacked_at[self.node[self.stack[k]]] = -1

    cdef void draft_one(self, const i32* visits, i32 size) noexcept nogil:
        cdef i32* draft = &self.drafts[self.first[self.draft_count]]
        cdef i32 head = 0, k, turn
        for k in range(size):
            head = k if self.node[visits[k]] == self.hub else head
        for k in range(size):
            draft[k] = visits[head + k - (size if head + k >= size else 0)]
        self.draft_cost[self.draft_count] = self.evaluate(draft, size, &turn)
        self.draft_count += 1
        self.first[self.draft_count] = self.first[self.draft_count - 1] + size

    cdef Cost evaluate(self, const i32* visits, i32 size, i32* turn) noexcept nogil:
        """Cut a loop listed from its head. Its pieces are counted from stops[turn]."""
        cdef i32 k
        for k in range(size):
            self.stops[k] = self.stops[size + k] = self.node[visits[k]]
        if self.stops[0] != self.hub:
            return self.cutter.cut_closed(&self.stops[0], size, turn)
        turn[0] = 1
        return self.cutter.cut_open(&self.stops[1], size - 2)

    cdef Cost drafted(self) noexcept nogil:
        cdef Cost total = no_cost()
        cdef i32 k
        for k in range(self.draft_count):
            total = plus(total, self.draft_cost[k])
        return total

    cdef void adopt(self) noexcept nogil:
        """Link the proposal's loops and add their cost. The caller takes off that of the old ones."""
        cdef i32 k, entry, head, visit
        cdef bint costly
        for k in range(self.draft_count):
            head = self.drafts[self.first[k]]
            self.cost[head] = self.draft_cost[k]
            self.total = plus(self.total, self.cost[head])
            costly = self.cost[head].adms > (self.node[head] == self.hub)
            for entry in range(self.first[k], self.first[k + 1]):
                visit = self.drafts[entry]
                self.head[visit] = head
                self.after[visit] = self.drafts[entry + 1] if entry + 1 < self.first[k + 1] else head
                self.costly.put(visit, costly)
        self.draft_count = 0

    cdef Cost recount(self, i32 head) noexcept nogil:
        """For the checked build: a loop's cost, from its links and the length of each of its pieces."""
        cdef i32 size = self.follow(head, &self.stack[0]), nodes = self.hub, turn, k
        cdef bint closed = self.node[head] != self.hub
        cdef i32 arcs = size if closed else size - 2, end = arcs
        cdef Cost cost = no_cost()
        cdef Piece piece
        cdef i64 links
        for k in range(size):
            expect("the head of a visit", self.head[self.stack[k]], head)
        self.evaluate(&self.stack[0], size, &turn)
        while end:
            piece, links = self.cutter.pieces[end], 0
            for k in range(turn + piece.begin, turn + end):
                links += span(self.stops[k + piece.backward], self.stops[k + 1 - piece.backward], nodes)
            expect("a piece that needs a forbidden split", False, links > nodes and not self.cutter.split)
            cost.adms += (links + nodes - 1) // nodes - (closed and end - piece.begin == arcs)
            cost.links += links
            end = piece.begin
        return cost


def pieces_of(Loops loops not None, const i32[::1] after not None, const i32[::1] head not None):
    """Cut the loops that these links make. Return the origins, terminations and bounds of the pieces."""
    cdef i32 visits = loops.visits, visit, size, turn, end, k, arcs = 0, count = 0
    cdef i32[::1] listed = ints(visits), origin = ints(visits), termination = ints(visits)
    cdef i32[::1] first = ints(visits)
    cdef const i32* stops
    cdef Piece piece
    with nogil:
        for visit in range(visits):
            if head[visit] != visit:
                continue
            size, listed[0] = 1, visit
            while after[listed[size - 1]] != visit:
                listed[size] = after[listed[size - 1]]
                size += 1
            loops.evaluate(&listed[0], size, &turn)
            stops, end = &loops.stops[turn], size - 2 * (loops.node[visit] == loops.hub)
            while end:
                piece, first[count] = loops.cutter.pieces[end], arcs
                for k in range(end - piece.begin):
                    origin[arcs] = stops[end - k if piece.backward else piece.begin + k]
                    termination[arcs] = stops[end - k - 1 if piece.backward else piece.begin + k + 1]
                    arcs += 1
                count, end = count + 1, piece.begin
        first[count] = arcs
    return copied(origin, arcs), copied(termination, arcs), copied(first, count + 1)
