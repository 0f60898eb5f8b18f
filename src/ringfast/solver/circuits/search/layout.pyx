"""The state of the search. See layout.pxd for the terms."""

cimport cython

from ringfast._support.bits cimport bit
from ringfast._support.checks cimport expect
from ringfast._support.ring cimport span

import numpy as np

from ringfast.model.circuits import BLSR_ADMS

cdef i32 MOST_BLSR_ADMS = BLSR_ADMS
cdef i32 MOST_CHANGES = 1 << 15  # in one move
cdef i32 MOST_LEGS = 1 << 17


@cython.final
cdef class Layout:
    """An empty ring, but for what is in service. ``room`` bounds each site's ADMs, and so the memory."""

    def __init__(self, kinds, const i32[::1] room, const double[::1] position, i32 wavelengths, i32 pieces):
        self.arena = Arena()
        self.nodes, self.free = kinds.problem.nodes, kinds.problem.free
        self.capacity, self.per_wavelength = kinds.capacity, kinds.rules.per_wavelength
        self.wavelength_count, self.most_pieces = wavelengths, pieces
        self.spare_adm = self.spare_piece = NONE
        self.per_slot = 1.0 / self.capacity
        self._allocate(int(np.sum(room, dtype=np.int64)))
        self._place_sites(kinds, room, position)
        self._list_kinds(kinds.table, kinds.copies)
        self._install(kinds.installed, kinds.fixed)

    def _allocate(self, i64 adms):
        cdef i32 k
        self.adms = <Adm*>self.arena.take(adms + MOST_CHANGES, sizeof(Adm))
        self.closable = self.arena.ints(adms)
        self.pieces = <Piece*>self.arena.take(self.most_pieces, sizeof(Piece))
        self.changes = <Change*>self.arena.take(MOST_CHANGES, sizeof(Change))
        self.legs = <Leg*>self.arena.take(MOST_LEGS + self.nodes, sizeof(Leg))
        self.wavelengths = <Wavelength*>self.arena.zeroed(self.wavelength_count, sizeof(Wavelength))
        self.by_light = self.arena.ints(self.wavelength_count)
        for k in range(self.wavelength_count):
            self.by_light[k] = self.wavelengths[k].place = k

    def _place_sites(self, kinds, const i32[::1] room, const double[::1] position):
        cdef const i64[::1] ends = np.bincount(kinds.table[:, :2].ravel(), minlength=self.nodes)
        cdef const i32[::1] hands_over = kinds.rules.hand_over.astype(np.int32)
        cdef i32* adms = self.arena.ints(np.sum(room, dtype=np.int64))
        cdef i32* waiting = self.arena.ints(2 * len(kinds))
        cdef i32 site
        self.sites = <Site*>self.arena.take(self.nodes, sizeof(Site))
        for site in range(self.nodes):
            self.sites[site] = Site(
                adms=adms, adm_count=0, room=room[site], waiting=waiting, waiting_count=0,
                hands_over=hands_over[site], position=position[site],
            )
            adms += room[site]
            waiting += ends[site]

    def _list_kinds(self, const i32[:, ::1] table, const i32[::1] copies):
        cdef i32 k
        cdef Kind* kind
        self.kind_count = len(copies)
        self.kinds = <Kind*>self.arena.zeroed(self.kind_count, sizeof(Kind))
        self.waiting_kinds = self.arena.ints(self.kind_count)
        for k in range(self.kind_count):
            kind = &self.kinds[k]
            kind.site[ORIGIN], kind.site[TERMINATION] = table[k, 0], table[k, 1]
            kind.size, kind.protection = table[k, 2], table[k, 3]
            self.wait(k, copies[k])

    def _install(self, const i32[:, ::1] installed, const i32[:, ::1] fixed):
        """Kept segments are only load. They have no pieces, so nothing can lift them."""
        cdef i32 k, origin, termination, size, protection, wavelength
        cdef Leg leg
        with nogil:
            for k in range(installed.shape[0]):
                self.adms[self.open(installed[k, 0], installed[k, 1])].place = NONE
                self.closable_count = 0
                self.keep()
            for k in range(fixed.shape[0]):
                origin, termination, size = fixed[k, 0], fixed[k, 1], fixed[k, 2]
                protection, wavelength = fixed[k, 3], fixed[k, 4]
                leg.adm[ORIGIN] = self.find(wavelength, origin)
                leg.adm[TERMINATION] = self.find(wavelength, termination)
                self.load(leg, size, protection, 1)
            self.keep()

    # Questions

    cdef i32 find(self, i32 wavelength, i32 site) noexcept nogil:
        """The ADM there, or NONE."""
        if not self.wavelengths[wavelength].sites & bit(site):
            return NONE
        cdef i32 adm = self.adm_before(wavelength, site)
        return adm if self.adms[adm].site == site else NONE

    cdef i32 adm_before(self, i32 wavelength, i32 site) noexcept nogil:
        """On a lit wavelength: the ADM at the site, or else the last before it."""
        cdef i32 adm = self.wavelengths[wavelength].some_adm
        cdef i32 start = self.adms[adm].site, way = span(start, site, self.nodes)
        while 0 < span(start, self.adms[self.adms[adm].east].site, self.nodes) <= way:
            adm = self.adms[adm].east
            self.steps += 1
        return adm

    cdef bint may_open(self, i32 wavelength, i32 site) noexcept nogil:
        cdef Wavelength* light = &self.wavelengths[wavelength]
        return (
            self.sites[site].adm_count < self.sites[site].room
            and light.adm_count < self.per_wavelength
            and not (light.blsr and light.adm_count >= MOST_BLSR_ADMS)
        )

    cdef i32 headroom(self, i32 wavelength, i32 protection) noexcept nogil:
        """The slots that a hop's routed load may rise to with such a circuit. For upsr, the free slots."""
        cdef Wavelength* light = &self.wavelengths[wavelength]
        cdef i32 half = self.capacity // 2
        if light.blsr:
            return 0 if protection == UPSR else half
        if protection == UNPROTECTED:
            return self.capacity - light.all_round
        if protection == UPSR:
            return self.capacity - light.all_round - self.peak(wavelength)
        if light.all_round or light.adm_count > MOST_BLSR_ADMS or self.peak(wavelength) > half:
            return 0
        return half

    cdef i32 peak(self, i32 wavelength) noexcept nogil:
        """The routed load of its fullest hop."""
        cdef Wavelength* light = &self.wavelengths[wavelength]
        cdef i32 _, most = 0, adm = light.some_adm
        if light.routed:
            for _ in range(light.adm_count):
                most, adm = max(most, self.adms[adm].load), self.adms[adm].east
            self.steps += light.adm_count
        return most

    cdef double route_cost(self, i32 kind, i32 origin, i32 termination) noexcept nogil:
        """What the tariff asks of one such circuit, for a segment between these sites."""
        cdef double length = self.sites[termination].position - self.sites[origin].position
        length += termination < origin
        cdef double links = 1 if self.kinds[kind].protection == UPSR else length
        return self.tariff.length * length + self.tariff.fill * self.per_slot * self.kinds[kind].size * links

    # Changes

    cdef i32 open(self, i32 wavelength, i32 site) noexcept nogil:
        """Return the new ADM, or NONE if the journal is full. The caller has asked may_open."""
        cdef i32 new = self.adm_top if self.spare_adm == NONE else self.spare_adm
        cdef Adm* adm = &self.adms[new]
        if not self.note(OPENED, new):
            return NONE
        if new == self.adm_top:
            self.adm_top += 1
        else:
            self.spare_adm = adm.east
        adm.site, adm.wavelength, adm.dropped = site, wavelength, 0
        adm.pieces[ORIGIN] = adm.pieces[TERMINATION] = NONE
        if self.wavelengths[wavelength].adm_count:
            adm.west = self.adm_before(wavelength, site)
            adm.east, adm.load = self.adms[adm.west].east, self.adms[adm.west].load
        else:
            adm.west, adm.east, adm.load = new, new, 0
        self.link(new)
        return new

    cdef void close(self, i32 adm) noexcept nogil:
        """Close an ADM that is not installed. Its circuits then wait."""
        cdef i32 end, piece
        for end in range(2):
            while self.adms[adm].pieces[end] != NONE and not self.jammed:
                piece = self.adms[adm].pieces[end]
                self.lift(piece, self.pieces[piece].copies)
        if not self.jammed and self.note(CLOSED, adm):
            self.unlink(adm)

    cdef void carry(self, i32 kind, i32 copies, const Leg* route, i32 legs) noexcept nogil:
        """Put waiting circuits on a route that has room for them."""
        cdef i32 k
        self.jammed |= self.piece_count + legs > self.most_pieces
        cdef Change* change = self.note(CARRIED, kind)
        if change:
            change.copies, change.first_leg, change.legs = copies, self.leg_count, legs
            for k in range(legs):
                self.legs[self.leg_count + k] = route[k]
            self.leg_count += legs
            self.apply(change, copies)

    cdef void lift(self, i32 piece, i32 copies) noexcept nogil:
        """Take circuits off the parcel that has this piece."""
        cdef Change* change = self.note(CARRIED, self.pieces[piece].kind)
        if not change:
            return
        change.copies, change.first_leg = -copies, self.leg_count
        piece = self.pieces[piece].first
        while piece != NONE:
            self.legs[self.leg_count].adm = self.pieces[piece].adm
            self.leg_count += 1
            piece = self.pieces[piece].onward
        change.legs = self.leg_count - change.first_leg
        self.apply(change, -copies)

    cdef void close_idle(self) noexcept nogil:
        """Close the ADMs that the journal's changes have left with nothing to do."""
        cdef i32 k, end, adm
        for k in range(self.change_count):
            if self.changes[k].action == OPENED and is_idle(&self.adms[self.changes[k].subject]):
                self.close(self.changes[k].subject)
        for k in range(self.leg_count):
            for end in range(2):
                adm = self.legs[k].adm[end]
                if is_idle(&self.adms[adm]):
                    self.close(adm)

    cdef void keep(self) noexcept nogil:
        cdef i32 k
        for k in range(self.change_count):
            if self.changes[k].action == CLOSED:
                self.adms[self.changes[k].subject].east = self.spare_adm
                self.spare_adm = self.changes[k].subject
        self.change_count, self.leg_count, self.cost, self.jammed = 0, 0, 0, False

    cdef void take_back(self) noexcept nogil:
        self.rewind(0)
        self.keep()

    cdef void rewind(self, i32 changes) noexcept nogil:
        """Undo all but the first so many changes."""
        cdef Change* change
        self.jammed = False
        while self.change_count > changes:
            self.change_count -= 1
            change = &self.changes[self.change_count]
            if change.action == CARRIED:
                self.apply(change, -change.copies)
                self.leg_count = change.first_leg
            elif change.action == CLOSED:
                self.link(change.subject)
            else:
                self.unlink(change.subject)
                self.adms[change.subject].east, self.spare_adm = self.spare_adm, change.subject

    cdef i32 write_pieces(self, i32[:, ::1] table) noexcept nogil:
        """Fill the table as kinds.py describes it, and return its rows."""
        cdef i32 first, piece, rows = 0
        cdef Piece* part
        for first in range(self.piece_top):
            piece = first if self.pieces[first].first == first else NONE
            while piece != NONE:
                part = &self.pieces[piece]
                table[rows, 0], table[rows, 1] = part.kind, part.copies
                table[rows, 2] = self.adms[part.adm[ORIGIN]].site
                table[rows, 3] = self.adms[part.adm[TERMINATION]].site
                table[rows, 4] = self.adms[part.adm[ORIGIN]].wavelength
                rows, piece = rows + 1, part.onward
        self.steps += 2 * self.piece_top
        return rows

    cdef void recount(self) noexcept nogil:
        """For the checked build: the counts that moves are judged by must be those of the lists."""
        cdef i64 adms = 0, waiting = 0
        cdef i32 k, adm, _
        for k in range(self.lit):
            adm = self.wavelengths[self.by_light[k]].some_adm
            for _ in range(self.wavelengths[self.by_light[k]].adm_count):
                expect("an idle ADM", False, is_idle(&self.adms[adm]))
                adms, adm = adms + 1, self.adms[adm].east
            expect("the way round a wavelength", self.wavelengths[self.by_light[k]].some_adm, adm)
        for k in range(self.waiting_count):
            waiting += self.kinds[self.waiting_kinds[k]].waiting
        expect("ADMs", self.adm_count, adms)
        expect("waiting circuits", self.waiting, waiting)

    # The lists behind the changes

    cdef Change* note(self, Action action, i32 subject) noexcept nogil:
        self.jammed |= self.change_count == MOST_CHANGES or self.leg_count > MOST_LEGS
        if self.jammed:
            return NULL
        cdef Change* change = &self.changes[self.change_count]
        change.action, change.subject = action, subject
        self.change_count += 1
        return change

    cdef void link(self, i32 new) noexcept nogil:
        """An ADM that was unlinked still knows its neighbours, so this also undoes that."""
        cdef Adm* adm = &self.adms[new]
        cdef Site* site = &self.sites[adm.site]
        cdef Wavelength* light = &self.wavelengths[adm.wavelength]
        self.adms[adm.west].east = self.adms[adm.east].west = new
        adm.place, adm.place_at = self.closable_count, site.adm_count
        self.closable[adm.place] = site.adms[adm.place_at] = new
        if not light.adm_count:
            self.swap_light(adm.wavelength, self.lit)
            self.lit += 1
            self.cost += self.tariff.wavelength
        light.some_adm, light.sites = new, light.sites | bit(adm.site)
        light.adm_count += 1
        site.adm_count += 1
        self.closable_count += 1
        self.adm_count += 1
        self.cost += 1
        self.steps += 4

    cdef void unlink(self, i32 old) noexcept nogil:
        cdef Adm* adm = &self.adms[old]
        cdef Site* site = &self.sites[adm.site]
        cdef Wavelength* light = &self.wavelengths[adm.wavelength]
        cdef i32 _, other = adm.east
        light.adm_count -= 1
        site.adm_count -= 1
        self.closable_count -= 1
        self.adm_count -= 1
        self.cost -= 1
        self.adms[adm.west].east, self.adms[adm.east].west = adm.east, adm.west
        self.closable[adm.place] = self.closable[self.closable_count]
        self.adms[self.closable[adm.place]].place, adm.place = adm.place, NONE
        site.adms[adm.place_at] = site.adms[site.adm_count]
        self.adms[site.adms[adm.place_at]].place_at = adm.place_at
        light.some_adm, light.sites = adm.east, light.sites & ~bit(adm.site)
        if self.nodes > 64:  # another site may share the bit
            for _ in range(light.adm_count):
                light.sites, other = light.sites | bit(self.adms[other].site), self.adms[other].east
            self.steps += light.adm_count
        if not light.adm_count:
            self.lit -= 1
            self.swap_light(adm.wavelength, self.lit)
            self.cost -= self.tariff.wavelength
        self.steps += 4

    cdef void swap_light(self, i32 wavelength, i32 place) noexcept nogil:
        cdef i32 other = self.by_light[place], was = self.wavelengths[wavelength].place
        self.by_light[was], self.wavelengths[other].place = other, was
        self.by_light[place], self.wavelengths[wavelength].place = wavelength, place

    cdef void apply(self, const Change* change, i32 copies) noexcept nogil:
        cdef const Leg* route = &self.legs[change.first_leg]
        cdef Kind* kind = &self.kinds[change.subject]
        cdef i32 k, first = self.parcel_on(change.subject, route, change.legs)
        cdef double each = self.tariff.split * (change.legs - 1) - self.tariff.pressure * kind.penalty
        if first == NONE:
            first = self.new_parcel(change.subject, route, change.legs)
        cdef i32 piece = first
        cdef Adm* start
        cdef Adm* stop
        for k in range(change.legs):
            self.pieces[piece].copies += copies
            piece = self.pieces[piece].onward
            self.load(route[k], copies * kind.size, kind.protection, copies)
            start, stop = &self.adms[route[k].adm[ORIGIN]], &self.adms[route[k].adm[TERMINATION]]
            each += self.route_cost(change.subject, start.site, stop.site)
        if not self.pieces[first].copies:
            self.drop_parcel(first)
        self.wait(change.subject, -copies)
        self.cost += copies * each
        self.splits += copies * (change.legs - 1)
        self.steps += 12 * change.legs

    cdef void load(self, Leg leg, i32 slots, i32 protection, i32 segments) noexcept nogil:
        cdef i32 end, adm = leg.adm[ORIGIN]
        cdef Wavelength* light = &self.wavelengths[self.adms[adm].wavelength]
        for end in range(2):
            self.adms[leg.adm[end]].dropped += slots
        cdef bint was_protected = is_protected(light)
        if protection == UPSR:
            light.all_round += slots
        else:
            light.routed += segments
            light.blsr += segments * (protection == BLSR)
        self.cost += self.tariff.protected * (is_protected(light) - was_protected)
        while protection != UPSR and adm != leg.adm[TERMINATION]:
            self.adms[adm].load += slots
            adm = self.adms[adm].east
            self.steps += 1

    cdef i32 parcel_on(self, i32 kind, const Leg* route, i32 legs) noexcept nogil:
        """The first piece of that kind's parcel on this very route, or NONE."""
        cdef i32 k, piece, first = self.adms[route.adm[ORIGIN]].pieces[ORIGIN]
        while first != NONE:
            if self.pieces[first].kind == kind:
                k, piece = 0, first
                while k < legs and self.pieces[piece].adm[TERMINATION] == route[k].adm[TERMINATION]:
                    k, piece = k + 1, self.pieces[piece].onward
                if k == legs:
                    return first
            first = self.pieces[first].next[ORIGIN]
            self.steps += 1
        return NONE

    cdef i32 new_parcel(self, i32 kind, const Leg* route, i32 legs) noexcept nogil:
        cdef i32 k, end, new, first = NONE
        cdef Piece* piece = NULL
        cdef i32* head
        for k in range(legs):
            if self.spare_piece == NONE:
                new, self.piece_top = self.piece_top, self.piece_top + 1
            else:
                new, self.spare_piece = self.spare_piece, self.pieces[self.spare_piece].onward
            if piece:
                piece.onward = new
            else:
                first = new
            piece = &self.pieces[new]
            piece.kind, piece.copies, piece.first, piece.onward = kind, 0, first, NONE
            for end in range(2):
                head = &self.adms[route[k].adm[end]].pieces[end]
                piece.adm[end], piece.next[end], piece.previous[end] = route[k].adm[end], head[0], NONE
                if head[0] != NONE:
                    self.pieces[head[0]].previous[end] = new
                head[0] = new
        self.piece_count += legs
        return first

    cdef void drop_parcel(self, i32 old) noexcept nogil:
        cdef i32 end
        cdef Piece* piece
        while old != NONE:
            piece = &self.pieces[old]
            for end in range(2):
                if piece.previous[end] == NONE:
                    self.adms[piece.adm[end]].pieces[end] = piece.next[end]
                else:
                    self.pieces[piece.previous[end]].next[end] = piece.next[end]
                if piece.next[end] != NONE:
                    self.pieces[piece.next[end]].previous[end] = piece.previous[end]
            piece.first = NONE
            piece.onward, self.spare_piece, old = self.spare_piece, old, piece.onward
            self.piece_count -= 1

    cdef void wait(self, i32 which, i32 copies) noexcept nogil:
        """So many more copies wait, or so many fewer."""
        cdef Kind* kind = &self.kinds[which]
        cdef Site* site
        cdef Kind* moved
        cdef i32 end, last
        kind.waiting += copies
        self.waiting += copies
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
