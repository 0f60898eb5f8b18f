"""The lists of parcels and of waiting circuits. See parcels.pxd."""

cimport cython

from .records cimport NONE, ORIGIN, TERMINATION


@cython.final
cdef class Parcels:
    """The layout lends it the kinds, sites and ADMs."""

    def __init__(self, i32 kinds, i32 most):
        self.arena, self.most, self.spare = Arena(), most, NONE
        self.pieces = <Piece*>self.arena.take(most, sizeof(Piece))
        self.waiting_kinds = self.arena.ints(kinds)

    cdef i32 add(self, i32 kind, i32 copies, const Leg* route, i32 legs) noexcept nogil:
        """Move waiting copies onto a route, or off it if they are negative. Return the parcels looked at."""
        cdef i32* link = &self.kinds[kind].parcels
        cdef i32 looks = 1
        while link[0] != NONE and not takes_route(self.pieces, link[0], route, legs):
            link, looks = &self.pieces[link[0]].sibling, looks + 1
        cdef i32 first = self.new_parcel(kind, route, legs) if link[0] == NONE else link[0], piece = first
        if link[0] != NONE:
            link[0] = self.pieces[first].sibling
        while piece != NONE:
            self.pieces[piece].copies += copies
            piece = self.pieces[piece].onward
        if self.pieces[first].copies:  # it goes to the front, as it is the likeliest to change next
            self.pieces[first].sibling, self.kinds[kind].parcels = self.kinds[kind].parcels, first
        else:
            self.drop_parcel(first)
        self.wait(kind, -copies)
        return looks

    cdef inline i32 new_parcel(self, i32 kind, const Leg* route, i32 legs) noexcept nogil:
        cdef i32 k, end, new, first = NONE
        cdef Piece* piece = NULL
        cdef i32* head
        for k in range(legs):
            if self.spare == NONE:
                new, self.top = self.top, self.top + 1
            else:
                new, self.spare = self.spare, self.pieces[self.spare].onward
            if piece:
                piece.onward = new
            else:
                first = new
            piece = &self.pieces[new]
            piece.kind, piece.copies, piece.first, piece.onward = kind, 0, first, NONE
            for end in range(2):
                head, piece.adm[end] = &self.adms[route[k].adm[end]].pieces[end], route[k].adm[end]
                if head[0] == NONE:
                    head[0] = piece.previous[end] = new
                piece.next[end], piece.previous[end] = head[0], self.pieces[head[0]].previous[end]
                self.pieces[piece.previous[end]].next[end] = self.pieces[head[0]].previous[end] = new
        self.count += legs
        return first

    cdef inline void drop_parcel(self, i32 old) noexcept nogil:
        cdef i32 end
        cdef Piece* piece
        while old != NONE:
            piece = &self.pieces[old]
            for end in range(2):
                self.pieces[piece.previous[end]].next[end] = piece.next[end]
                self.pieces[piece.next[end]].previous[end] = piece.previous[end]
                self.adms[piece.adm[end]].pieces[end] = NONE if piece.next[end] == old else piece.next[end]
            piece.first = NONE
            piece.onward, self.spare, old = self.spare, old, piece.onward
            self.count -= 1

    cdef void wait(self, i32 which, i32 copies) noexcept nogil:
        """So many more copies wait, or so many fewer."""
        cdef Kind* kind = &self.kinds[which]
        cdef Site* site
        cdef Kind* moved
        cdef i32 end, last
        kind.waiting += copies
        self.waiting += copies
        self.waiting_slots += copies * <i64>kind.size
        if kind.waiting == copies:
            kind.place, self.waiting_kinds[self.waiting_count] = self.waiting_count, which
            self.waiting_count += 1
            for end in range(2):
                site = &self.sites[kind.site[end]]
                kind.place_at[end], site.waiting[site.waiting_count] = site.waiting_count, which
                site.waiting_count += 1
        elif not kind.waiting:
            self.waiting_count -= 1
            last = self.waiting_kinds[self.waiting_count]
            self.waiting_kinds[kind.place], self.kinds[last].place = last, kind.place
            for end in range(2):
                site = &self.sites[kind.site[end]]
                site.waiting_count -= 1
                last = site.waiting[site.waiting_count]
                site.waiting[kind.place_at[end]] = last
                moved = &self.kinds[last]
                moved.place_at[moved.site[ORIGIN] != kind.site[end]] = kind.place_at[end]

    cdef i32 write(self, i32[:, ::1] table, const Wavelength* wavelengths) noexcept nogil:
        """Fill the table of pieces as kinds.py describes it, and return its rows."""
        cdef i32 first, piece, rows = 0
        cdef Piece* part
        for first in range(self.top):
            piece = first if self.pieces[first].first == first else NONE
            while piece != NONE:
                part = &self.pieces[piece]
                table[rows, 0], table[rows, 1] = part.kind, part.copies
                table[rows, 2] = self.adms[part.adm[ORIGIN]].site
                table[rows, 3] = self.adms[part.adm[TERMINATION]].site
                table[rows, 4] = self.adms[part.adm[ORIGIN]].wavelength
                table[rows, 5] = wavelengths[table[rows, 4]].line
                rows, piece = rows + 1, part.onward
        return rows


cdef inline bint takes_route(const Piece* pieces, i32 piece, const Leg* route, i32 legs) noexcept nogil:
    """For routes of one kind: each leg starts where the last ended, so its last ADM tells it."""
    cdef i32 k
    for k in range(legs):
        if pieces[piece].adm[TERMINATION] != route[k].adm[TERMINATION]:
            return False
        piece = pieces[piece].onward
    return True
