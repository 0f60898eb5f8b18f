"""What a wavelength's optics and regenerators cost. See evaluator.pxd."""

cimport cython

from ringfast._support.ring cimport span

from .records cimport NONE, is_protected

import numpy as np


@cython.final
cdef class Evaluator:
    """Installed ADMs have the first numbers in a layout, and so index the optics."""

    def __init__(self, kinds):
        costs = kinds.costs
        regenerator = costs.regenerator * bool(len(costs.farthest))
        self.table = np.column_stack([costs.capacity, costs.adm, costs.optic, regenerator, costs.offered])
        self.lines, self.line_count = <const Line*>&self.table[0, 0], len(costs.capacity)
        self.usual_line, self.offered_count = kinds.usual_line, costs.offered.sum()
        self.per_cost = 1.0 / max(1, int(costs.adm[self.usual_line] + 2 * costs.optic[self.usual_line]))
        self.nodes, self.prices_light = kinds.problem.nodes, costs.optic.any() or regenerator.any()
        self.optics, self.farthest = np.ascontiguousarray(costs.optics, np.uint8), costs.farthest
        wavelength, node = np.divmod(costs.regenerators, 1 << 32)
        live = np.isin(wavelength, kinds.in_service)
        self.regenerators = (np.searchsorted(kinds.in_service, wavelength) << 32 | node)[live]

    cdef i64 light_cost(self, const Wavelength* light, const Adm* adms) noexcept nogil:
        """A hop is lit if it has traffic, or if the wavelength has any that is protected."""
        cdef const Line* line = &self.lines[light.line]
        cdef i32 _, adm = light.some_adm, east, optics = 0, regenerators = 0
        for _ in range(light.adm_count):
            east = adms[adm].east
            if adms[adm].load or is_protected(light):
                optics += not (adms[adm].place == NONE and self.optics[adm, 0])
                optics += not (adms[east].place == NONE and self.optics[east, 1])
                if line.regenerator_price:
                    regenerators += self.new_regenerators(&adms[adm], adms[east].site)
            adm = east
        return optics * line.optic_price + regenerators * line.regenerator_price

    cdef i32 new_regenerators(self, const Adm* adm, i32 termination) noexcept nogil:
        """Light goes as far as it can before each, and starts afresh at one that is installed."""
        cdef i32 node, source = adm.site, count = 0
        for node in range(adm.site + 1, adm.site + span(adm.site, termination, self.nodes)):
            if self.regenerates(<i64>adm.wavelength << 32 | node % self.nodes):
                source = node
            elif self.farthest[source] <= node:
                source, count = node, count + 1
        return count

    cdef inline bint regenerates(self, i64 place) noexcept nogil:
        cdef Py_ssize_t middle, low = 0, high = self.regenerators.shape[0]
        while low < high:
            middle = (low + high) // 2
            if self.regenerators[middle] < place:
                low = middle + 1
            else:
                high = middle
        return low < self.regenerators.shape[0] and self.regenerators[low] == place
