"""A new layout: an empty ring, but for what is in service, with every other circuit waiting."""

from ringfast._support.containers cimport Arena
from ringfast._support.types cimport i32, i64

from .evaluator cimport Evaluator
from .hop_index cimport HopIndex
from .layout cimport MOST_CHANGES, MOST_LEGS, Change, Layout
from .parcels cimport Parcels
from .records cimport BLSR, NONE, ORIGIN, TERMINATION, Adm, Kind, Leg, Site, Wavelength

import numpy as np


def new_layout(kinds, room, position, i32 wavelengths, i32 pieces, levels):
    """``room`` bounds each site's ADMs, and so the memory. With the sizes of ``levels``, hops are indexed."""
    cdef Layout layout = Layout()
    cdef i64 adms = np.sum(room, dtype=np.int64)
    layout.arena, layout.evaluator, layout.parcels = Arena(), Evaluator(kinds), Parcels(len(kinds), pieces)
    layout.nodes, layout.per_wavelength = kinds.problem.nodes, kinds.rules.per_wavelength
    layout.per_slot, layout.spare_adm = 1.0 / kinds.usual_capacity, NONE
    layout.all_blsr = (kinds.protection == BLSR).all() and (kinds.fixed[:, 3] == BLSR).all()
    if levels is not None:
        capacity = kinds.costs.capacity.max()
        layout.index = HopIndex(kinds.rules.hand_over, levels, capacity, adms + MOST_CHANGES)
    allocate(layout, adms)
    darken(layout, wavelengths, kinds.costs.kept_lines, kinds.usual_line)
    place_sites(layout, kinds, room, position)
    list_kinds(layout, kinds.table, kinds.copies, kinds.split_prices)
    install(layout, kinds.installed, kinds.fixed, kinds.costs.fixed)
    return layout


cdef allocate(Layout layout, i64 adms):
    layout.adms = layout.parcels.adms = <Adm*>layout.arena.take(adms + MOST_CHANGES, sizeof(Adm))
    layout.pieces, layout.most_adms = layout.parcels.pieces, adms
    layout.closable = layout.arena.ints(adms)
    layout.changes = <Change*>layout.arena.take(MOST_CHANGES, sizeof(Change))
    layout.legs = <Leg*>layout.arena.take(MOST_LEGS + layout.nodes, sizeof(Leg))


cdef darken(Layout layout, i32 count, const i32[::1] lines_in_service, i32 usual_line):
    cdef i32 k
    layout.wavelength_count, layout.in_service = count, lines_in_service.shape[0]
    layout.wavelengths = <Wavelength*>layout.arena.zeroed(count, sizeof(Wavelength))
    layout.by_light = layout.arena.ints(count)
    layout.unpriced, layout.unslotted = layout.arena.ints(count), layout.arena.ints(count)
    for k in range(count):
        layout.by_light[k] = layout.wavelengths[k].place = k
        layout.set_line(k, lines_in_service[k] if k < lines_in_service.shape[0] else usual_line)


cdef place_sites(Layout layout, kinds, const i32[::1] room, const double[::1] position):
    cdef const i64[::1] ends = np.bincount(kinds.table[:, :2].ravel(), minlength=layout.nodes)
    cdef const i32[::1] hands_over = kinds.rules.hand_over.astype(np.int32)
    cdef const i64[::1] prices = kinds.costs.cross_connect
    cdef i32* adms = layout.arena.ints(np.sum(room, dtype=np.int64))
    cdef i32* waiting = layout.arena.ints(2 * len(kinds))
    cdef i32 site
    layout.sites = layout.parcels.sites = <Site*>layout.arena.take(layout.nodes, sizeof(Site))
    for site in range(layout.nodes):
        layout.sites[site] = Site(
            adms=adms, adm_count=0, room=room[site], waiting=waiting, waiting_count=0,
            hands_over=hands_over[site], splits=0, cross_connect_price=prices[site], position=position[site],
        )
        adms += room[site]
        waiting += ends[site]


cdef list_kinds(Layout layout, const i32[:, ::1] table, const i32[::1] copies, const i64[::1] split_prices):
    cdef i32 k
    cdef Kind* kind
    layout.kind_count = len(copies)
    layout.kinds = layout.parcels.kinds = <Kind*>layout.arena.zeroed(layout.kind_count, sizeof(Kind))
    for k in range(layout.kind_count):
        kind = &layout.kinds[k]
        kind.site[ORIGIN], kind.site[TERMINATION] = table[k, 0], table[k, 1]
        kind.size, kind.protection = table[k, 2], table[k, 3]
        kind.free, kind.splittable, kind.block = table[k, 4], table[k, 5], table[k, 6]
        kind.parcels, kind.split_price = NONE, split_prices[k]
        if layout.index is not None:
            kind.level = layout.index.level_of[kind.size]
        layout.parcels.wait(k, copies[k])


cdef install(Layout layout, const i32[:, ::1] installed, const i32[:, ::1] fixed, i64 cost):
    """Kept segments are only load. They have no pieces, so nothing can lift them."""
    cdef i32 k, origin, termination, size, protection, wavelength
    cdef Leg leg
    with nogil:
        for k in range(installed.shape[0]):
            layout.adms[layout.open(installed[k, 0], installed[k, 1])].place = NONE
            layout.closable_count = 0
            layout.keep()
        layout.cost = cost
        for k in range(fixed.shape[0]):
            origin, termination, size = fixed[k, 0], fixed[k, 1], fixed[k, 2]
            protection, wavelength = fixed[k, 3], fixed[k, 4]
            leg.adm[ORIGIN] = layout.find(wavelength, origin)
            leg.adm[TERMINATION] = layout.find(wavelength, termination)
            layout.load(leg, size, protection, 1)
        layout.keep()
