"""Time slots for a layout. See slotter.pxd."""

cimport cython

from ringfast.solver.circuits.slots.colouring cimport NO_MISFIT, THOROUGH

from .records cimport BLSR, NONE, ORIGIN, TERMINATION, UPSR, Adm, Piece, Wavelength

cdef i32 QUICK = 6  # attempts, for a circuit that is to join


@cython.final
cdef class Slotter:
    def __init__(self, Layout layout not None, Colouring colouring not None):
        cdef i32 wavelength
        self.layout, self.colouring = layout, colouring
        for wavelength in range(colouring.kept_rows.shape[0] - 1):
            layout.wavelengths[wavelength].tight = (
                colouring.kept_first[colouring.kept_rows[wavelength]]
                < colouring.kept_first[colouring.kept_rows[wavelength + 1]]
            )

    cdef i32 room(
        self, const Kind* kind, i32 wavelength, i32 origin, i32 termination, i32 copies
    ) noexcept nogil:
        """Of so many copies, which fit by load, those that have slots too. It may find too few."""
        cdef i32 blocks
        while copies:
            self.describe(wavelength, kind.protection == BLSR)
            blocks = copies * kind.size // kind.block
            self.colouring.add(origin, termination, kind.protection == UPSR, kind.block, blocks, 0)
            if self.attempt(QUICK) == NO_MISFIT:
                break
            copies //= 2
        return copies

    cdef i32 misfit(self) noexcept nogil:
        """A piece that has no slots, or NONE. Only wavelengths that have changed are looked at."""
        cdef i32 wavelength, piece
        cdef Wavelength* light
        while self.layout.unslotted_count:
            wavelength = self.layout.unslotted[self.layout.unslotted_count - 1]
            light = &self.layout.wavelengths[wavelength]
            if light.adm_count:
                self.describe(wavelength, False)
                piece = self.attempt(THOROUGH)
                if piece != NO_MISFIT:
                    light.tight = True
                    return piece
            light.unslotted = False
            self.layout.unslotted_count -= 1
        return NONE

    cdef void describe(self, i32 wavelength, bint halved) noexcept nogil:
        cdef Wavelength* light = &self.layout.wavelengths[wavelength]
        cdef Adm* adms = self.layout.adms
        cdef i32 _, piece, adm = light.some_adm
        cdef Piece* part
        cdef Kind* kind
        self.colouring.begin(wavelength, light.capacity // 2 if halved or light.blsr else light.capacity)
        for _ in range(light.adm_count):
            self.colouring.add_adm(adms[adm].site)
            adm = adms[adm].east
        for _ in range(light.adm_count):
            piece = adms[adm].pieces[ORIGIN]
            while piece != NONE:
                part = &self.layout.pieces[piece]
                kind = &self.layout.kinds[part.kind]
                self.colouring.add(
                    adms[adm].site, adms[part.adm[TERMINATION]].site, kind.protection == UPSR,
                    kind.block, part.copies * kind.size // kind.block, piece,
                )
                piece = NONE if part.next[ORIGIN] == adms[adm].pieces[ORIGIN] else part.next[ORIGIN]
            adm = adms[adm].east

    cdef inline i32 attempt(self, i32 attempts) noexcept nogil:
        cdef i32 misfit = self.colouring.misfit(attempts)
        self.layout.steps += self.colouring.steps
        self.colouring.steps = 0
        return misfit
