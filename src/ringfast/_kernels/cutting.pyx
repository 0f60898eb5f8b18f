"""Cutting a trail into pieces. See cutting.pxd for the terms."""

cimport cython

from .ring cimport span

import numpy as np

cdef i32 IMPOSSIBLE = 1 << 30
cdef i32 TURNS = 4  # the stops tried for the first break in a closed trail


@cython.final
cdef class Cutter:
    def __init__(self, i32 nodes, bint split, bint free, i32 most_arcs):
        self.nodes, self.split, self.free = nodes, split, free
        cost = np.dtype([("adms", "i4"), ("links", "i8")], align=True)
        piece = np.dtype([("cost", cost), ("begin", "i4"), ("room", "i4"), ("backward", "i4")], align=True)
        self.pieces = np.empty(most_arcs + 1, piece)

    cdef Cost cut_open(self, const i32* stops, i32 arcs) noexcept nogil:
        """The best piece in each direction either takes the next arc, or gives way to a new one."""
        cdef Piece[2] ways
        cdef Cost best = Cost(0, 0)
        cdef i32 k, links
        if self.split and not self.free:
            self.pieces[arcs] = self.one_way(stops, arcs)
            return self.pieces[arcs].cost
        for k in range(2):
            ways[k] = Piece(Cost(IMPOSSIBLE, 0), 0, self.nodes, k)
        for k in range(arcs):
            links = span(stops[k], stops[k + 1], self.nodes)
            advance(&ways[0], links, best, k, self.nodes, self.split)
            if self.free:
                advance(&ways[1], self.nodes - links, best, k, self.nodes, self.split)
            self.pieces[k + 1] = ways[cheaper(ways[1].cost, ways[0].cost)]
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
            if best.adms > 2:  # two open pieces cost no less
                broken = self.cut_open(stops + k, arcs)
                if cheaper(broken, best):
                    best, turn[0] = broken, k
        if turn[0] < 0:
            self.pieces[arcs], turn[0] = whole, 0
        elif best.adms > 2:
            self.cut_open(stops + turn[0], arcs)
        return best

    cdef Piece one_way(self, const i32* stops, i32 arcs) noexcept nogil:
        """The whole trail as one open piece, in its shorter direction if that is free."""
        cdef i32 blue = 0, k
        for k in range(arcs):
            blue += stops[k + 1] < stops[k]
        cdef i64 links = <i64>blue * self.nodes + stops[arcs] - stops[0]
        cdef i64 other = <i64>arcs * self.nodes - links
        if self.free and other < links:
            return Piece(Cost(arcs - blue + (stops[arcs] < stops[0]), other), 0, 0, True)
        return Piece(Cost(blue + (stops[0] < stops[arcs]), links), 0, 0, False)


cdef inline void advance(Piece* piece, i32 links, Cost best, i32 stop, i32 nodes, bint split) noexcept nogil:
    piece.room -= links
    piece.cost.links += links
    if piece.room < 0:
        piece.cost.adms = piece.cost.adms + 1 if split else IMPOSSIBLE
        piece.room += nodes
    cdef i32 dearer = piece.cost.adms - (best.adms + 1)  # than a new piece
    if dearer > 0 or (dearer == 0 and piece.room <= nodes - links):
        piece.cost, piece.begin, piece.room = Cost(best.adms + 1, best.links + links), stop, nodes - links
