"""The state of the search. See layout.pxd."""

cimport cython

from ringfast._support.bits cimport bit
from ringfast._support.ring cimport span

from .hop_index cimport set_room
from .records cimport BLSR, NONE, ORIGIN, TERMINATION, UNPROTECTED, UPSR, is_idle, is_protected

from ringfast.model.circuits import BLSR_ADMS

cdef i32 MOST_BLSR_ADMS = BLSR_ADMS


@cython.final
cdef class Layout:
    """``founding.new_layout`` makes one."""

    @property
    def most_pieces(self):
        return self.parcels.most

    @property
    def waiting(self):
        return self.parcels.waiting

    @property
    def waiting_slots(self):
        return self.parcels.waiting_slots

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
        if protection == UPSR:
            return 0 if light.blsr else light.ceiling - self.peak(wavelength)
        if protection == UNPROTECTED or light.blsr:
            return light.ceiling
        if light.all_round or light.adm_count > MOST_BLSR_ADMS or 2 * self.peak(wavelength) > light.capacity:
            return 0
        return light.capacity // 2

    cdef i32 peak(self, i32 wavelength) noexcept nogil:
        """The routed load of its fullest hop."""
        cdef Wavelength* light = &self.wavelengths[wavelength]
        cdef i32 _, most = 0, adm = light.some_adm
        if light.routed:
            for _ in range(light.adm_count):
                most, adm = max(most, self.adms[adm].load), self.adms[adm].east
            self.steps += light.adm_count
        return most

    cdef double route_charge(self, i32 kind, i32 origin, i32 termination) noexcept nogil:
        """What the tariff asks of one such circuit, for a segment between these sites."""
        cdef double length = self.sites[termination].position - self.sites[origin].position
        length += termination < origin
        cdef double links = 1 if self.kinds[kind].protection == UPSR else length
        return self.tariff.length * length + self.tariff.fill * self.per_slot * self.kinds[kind].size * links

    cdef double rise(self) noexcept nogil:
        """What the journal's changes cost. Until this is asked, ``cost`` may lack their optics."""
        cdef Wavelength* light
        while self.unpriced_count:
            self.unpriced_count -= 1
            light = &self.wavelengths[self.unpriced[self.unpriced_count]]
            self.cost -= light.light_cost
            light.light_cost, light.unpriced = self.evaluator.light_cost(light, self.adms), False
            self.cost += light.light_cost
            self.steps += light.adm_count
        return (self.cost - self.kept_cost) * self.evaluator.per_cost + self.charges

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
            self.wavelengths[wavelength].tight = False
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
        self.jammed |= self.parcels.count + legs > self.parcels.most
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

    cdef void reline(self, i32 wavelength, i32 line) noexcept nogil:
        """Give a wavelength that is not in service another line, which can hold its load."""
        cdef Change* change = self.note(RELINED, wavelength)
        if change:
            change.copies = self.wavelengths[wavelength].line
            self.set_line(wavelength, line)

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
        self.rise()
        self.change_count, self.leg_count, self.jammed = 0, 0, False
        self.kept_cost, self.charges = self.cost, 0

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
            elif change.action == RELINED:
                self.set_line(change.subject, change.copies)
            else:
                self.unlink(change.subject)
                self.adms[change.subject].east, self.spare_adm = self.spare_adm, change.subject

    # The counts behind the changes

    cdef inline Change* note(self, Action action, i32 subject) noexcept nogil:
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
        light.some_adm, light.sites = new, light.sites | bit(adm.site)
        self.count_adm(adm, 1)
        if self.index is not None:
            if adm.west != new:
                self.index.remove(adm.west)
                self.index_hop(adm.west)
            self.index_hop(new)

    cdef void unlink(self, i32 old) noexcept nogil:
        cdef Adm* adm = &self.adms[old]
        cdef Site* site = &self.sites[adm.site]
        cdef Wavelength* light = &self.wavelengths[adm.wavelength]
        cdef i32 _, other = adm.east
        self.count_adm(adm, -1)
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
        if self.index is not None:
            self.index.remove(old)
            if adm.west != old:
                self.index.remove(adm.west)
                self.index_hop(adm.west)

    cdef inline void count_adm(self, const Adm* adm, i32 sign) noexcept nogil:
        cdef Wavelength* light = &self.wavelengths[adm.wavelength]
        cdef i32 edge = self.lit - (sign < 0), other  # the first dark wavelength, or the last lit one
        light.adm_count += sign
        self.sites[adm.site].adm_count += sign
        self.closable_count += sign
        self.adm_count += sign
        self.cost += sign * self.evaluator.lines[light.line].adm_price
        self.charges += sign * self.tariff.hop * self.per_slot * adm.load
        if light.adm_count == (sign > 0):
            other = self.by_light[edge]
            self.by_light[light.place], self.wavelengths[other].place = other, light.place
            self.by_light[edge], light.place = adm.wavelength, edge
            self.lit += sign
            self.charges += sign * self.tariff.wavelength
        self.touch(adm.wavelength, True)
        self.steps += 4

    cdef inline void index_hop(self, i32 hop) noexcept nogil:
        cdef Adm* adm = &self.adms[hop]
        cdef i32 room = max(0, self.wavelengths[adm.wavelength].ceiling - adm.load)
        self.index.add(hop, adm.site, self.adms[adm.east].site, room)
        self.steps += 4

    cdef void set_line(self, i32 wavelength, i32 line) noexcept nogil:
        cdef Wavelength* light = &self.wavelengths[wavelength]
        cdef i64 dearer = self.evaluator.lines[line].adm_price - self.evaluator.lines[light.line].adm_price
        self.cost += light.adm_count * dearer
        light.line, light.capacity = line, self.evaluator.lines[line].capacity
        self.set_ceiling(light)
        self.touch(wavelength, True)

    cdef inline void set_ceiling(self, Wavelength* light) noexcept nogil:
        cdef i32 _, adm = light.some_adm, was = light.ceiling
        cdef bint halved = light.blsr or self.all_blsr
        light.ceiling = light.capacity // 2 if halved else light.capacity - light.all_round
        if self.index is not None and light.ceiling != was:
            for _ in range(light.adm_count):
                set_room(self.index, adm, max(0, light.ceiling - self.adms[adm].load))
                adm = self.adms[adm].east

    cdef void apply(self, const Change* change, i32 copies) noexcept nogil:
        cdef const Leg* route = &self.legs[change.first_leg]
        cdef Kind* kind = &self.kinds[change.subject]
        cdef i32 k, origin
        cdef double each = self.tariff.split * (change.legs - 1) - self.tariff.pressure * kind.penalty
        self.steps += self.parcels.add(change.subject, copies, route, change.legs) + 10 * change.legs
        for k in range(change.legs):
            origin = self.adms[route[k].adm[ORIGIN]].site
            self.load(route[k], copies * kind.size, kind.protection, copies)
            each += self.route_charge(change.subject, origin, self.adms[route[k].adm[TERMINATION]].site)
            if k:
                self.split_at(origin, kind, copies)
        self.charges += copies * each

    cdef inline void split_at(self, i32 where, const Kind* kind, i32 copies) noexcept nogil:
        cdef Site* site = &self.sites[where]
        cdef i64 after = site.splits + copies, opened = (after > 0) - (site.splits > 0)
        cdef double eased = self.tariff.easing
        self.cost += copies * kind.split_price + opened * site.cross_connect_price
        if site.cross_connect_price and eased:
            eased = after / (after + eased) - site.splits / (site.splits + eased)
            self.charges += (eased - opened) * site.cross_connect_price * self.evaluator.per_cost
        site.splits += copies
        self.splits += copies

    cdef void load(self, Leg leg, i32 slots, i32 protection, i32 segments) noexcept nogil:
        cdef i32 end, adm = leg.adm[ORIGIN], wavelength = self.adms[adm].wavelength, hops = 0
        cdef Wavelength* light = &self.wavelengths[wavelength]
        cdef bint was_protected = is_protected(light), relit = False
        for end in range(2):
            self.adms[leg.adm[end]].dropped += slots
        if protection == UPSR:
            light.all_round += slots
        else:
            light.routed += segments
            light.blsr += segments * (protection == BLSR)
        while protection != UPSR and adm != leg.adm[TERMINATION]:
            self.adms[adm].load += slots
            relit |= self.adms[adm].load in (0, slots)
            if self.index is not None:
                set_room(self.index, adm, max(0, light.ceiling - self.adms[adm].load))
            adm, hops = self.adms[adm].east, hops + 1
        if protection != UNPROTECTED:
            self.set_ceiling(light)
            self.charges += self.tariff.protected * (is_protected(light) - was_protected)
        self.touch(wavelength, relit or is_protected(light) != was_protected)
        self.charges += self.tariff.hop * self.per_slot * slots * max(hops, 1)
        self.steps += hops

    cdef inline void touch(self, i32 wavelength, bint relit) noexcept nogil:
        """Note that it has changed, and whether in a way that can change the optics that it needs."""
        cdef Wavelength* light = &self.wavelengths[wavelength]
        if not light.unslotted:
            light.unslotted, self.unslotted[self.unslotted_count] = True, wavelength
            self.unslotted_count += 1
        if relit and self.evaluator.prices_light and not light.unpriced:
            light.unpriced, self.unpriced[self.unpriced_count] = True, wavelength
            self.unpriced_count += 1
