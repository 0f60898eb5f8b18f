"""Which line each wavelength has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ringfast._support.arrays import Int32s, Int64s

from .counting import coded
from .instance import InstanceData
from .services import OTN, Line, given_line, known_line, line_named
from .slot_names import unit_of


class Lines(NamedTuple):
    """Wavelength ``numbers[k]`` has the line ``chosen[k]`` of ``names`` and ``slots``; others the first."""

    names: tuple[str | None, ...]
    slots: tuple[int, ...]
    numbers: Int64s
    chosen: Int32s

    @classmethod
    def of(cls, instance: InstanceData, slower: Mapping[int, str] | None = None) -> Lines:
        """Those on offer and in use. ``slower`` has the wavelengths that are not of the instance's own."""
        listed = sorted((slower or {}).items())
        others = sorted({*instance.lines[:-1], *(name for _, name in listed)}, key=slots_of, reverse=True)
        return cls(
            (instance.line, *others),
            (instance.capacity, *map(slots_of, others)),
            np.array([number for number, _ in listed], np.int64),
            np.array([1 + others.index(name) for _, name in listed], np.int32),
        )

    def codes(self, wavelengths: Any) -> Int32s:
        if not len(self.numbers):
            return np.zeros(np.shape(wavelengths), np.int32)
        at = np.minimum(np.searchsorted(self.numbers, wavelengths), len(self.numbers) - 1)
        return np.where(self.numbers[at] == wavelengths, self.chosen[at], 0)

    def capacities(self, wavelengths: Any) -> Int64s:
        return np.asarray(np.array(self.slots)[self.codes(wavelengths)])

    @property
    def pairs(self) -> list[int]:
        return [line.fibre_pairs if (line := known_line(name)) else 1 for name in self.names]

    def fibre_pairs(self, wavelengths: Any) -> Int64s:
        return np.asarray(np.array(self.pairs)[self.codes(wavelengths)])

    def label(self, code: int) -> str:
        """The name, with the slots where that does not tell them."""
        name, slots, line = self.names[code], self.slots[code], known_line(self.names[code])
        return name if name and line and line.slots == slots else f"{name or ''} {slots} slots".lstrip()

    def unit(self, wavelength: int) -> str:
        """What its slots are called."""
        code = int(self.codes(wavelength))
        return unit_of(self.names[code], self.slots[code])


def sizes_by_line(instance: InstanceData) -> dict[str, Int32s]:
    """The OTN lines on offer on which some service takes fewer slots than it has, with its sizes there."""
    choice, found = given_line(instance.lines) if instance.lines else None, {}
    if not (choice and choice.family == OTN and instance.services):
        return {}
    texts, codes = coded(instance.services)
    services = [choice.service(text) for text in texts]
    largest = np.array([choice.safe_size(each) if each else 0 for each in services])[codes]
    for line in (*choice.slower, replace(choice, slower=())):
        own = np.array([line.safe_size(each) if each else 0 for each in services], np.int32)[codes]
        smaller = (instance.sizes == largest) & (own < largest) & (own <= line.slots)
        if smaller.any():
            found[str(line.name)] = np.where(smaller, own, instance.sizes)
    return found


def slots_of(name: str) -> int:
    """0 for a line that is not known."""
    return line.slots if (line := known_line(name)) else 0


def may_stay(name: str | None, instance: InstanceData) -> Line | None:
    """The line, if a wavelength can keep it beside those of the instance, as a slower one of their family."""
    old, new = known_line(name), known_line(instance.line)
    fits = old and new and old.family == new.family and old.slots < new.slots == instance.capacity
    return old if fits else None


def is_own(name: str, instance: InstanceData) -> bool:
    return slots_of(name) == instance.capacity and line_named(instance.line) in (None, line_named(name))


def way_out(name: str, instance: InstanceData) -> str:
    """For a line in service that may not stay."""
    old, new = known_line(name), known_line(instance.line)
    if not (old and new and old.family == new.family and old.slots > new.slots == instance.capacity):
        return "give the same --line"
    choice = ",".join([*(instance.lines or [str(new.name)]), name])
    return f"give the same --line, or with prices a choice that has it, as in --line {choice}"
