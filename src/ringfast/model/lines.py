"""Which line each wavelength has."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s

from .instance import InstanceData
from .services import known_line
from .slot_names import unit_of


class Lines(NamedTuple):
    """Wavelength w has the line ``chosen[w]`` of ``names`` and ``slots``, or past the end the first."""

    names: tuple[str | None, ...]
    slots: tuple[int, ...]
    chosen: Int32s = np.empty(0, np.int32)

    @classmethod
    def of(cls, instance: InstanceData) -> Lines:
        return cls((instance.line,), (instance.capacity,))

    def codes(self, wavelengths: Any) -> Int32s:
        return np.asarray(np.append(self.chosen, np.int32(0))[np.minimum(wavelengths, len(self.chosen))])

    def capacities(self, wavelengths: Any) -> Int64s:
        return np.asarray(np.array(self.slots)[self.codes(wavelengths)])

    def fibre_pairs(self, wavelengths: Any) -> Int64s:
        pairs = [line.fibre_pairs if (line := known_line(name)) else 1 for name in self.names]
        return np.asarray(np.array(pairs)[self.codes(wavelengths)])

    def label(self, code: int) -> str:
        """The name, with the slots where that does not tell them."""
        name, slots, line = self.names[code], self.slots[code], known_line(self.names[code])
        return name if name and line and line.slots == slots else f"{name or ''} {slots} slots".lstrip()

    def unit(self, wavelength: int) -> str:
        """What its slots are called."""
        code = int(self.codes(wavelength))
        return unit_of(self.names[code], self.slots[code])
