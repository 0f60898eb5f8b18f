"""What sets a circuit apart from a lightpath: a size in slots, and a protection."""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, Literal

import numpy as np

from ringfast._support.arrays import Bytes, Int32s, Int64s, is_whole, whole_rows
from ringfast._support.limits import MAX_SLOTS
from ringfast.errors import InputError

BLSR_ADMS = 16  # the most on one wavelength, as the switching protocol has four bits for a node's address


class Protection(IntEnum):
    """The codes of the protections, as kernels and certificates number them."""

    NONE = 0
    UPSR = 1
    BLSR = 2


ProtectionName = Literal["none", "upsr", "blsr"]
PROTECTIONS = tuple(protection.name.lower() for protection in Protection)


def checked_capacity(capacity: Any) -> int:
    if not (is_whole(capacity) and 1 <= capacity <= MAX_SLOTS):
        raise InputError(
            f"capacity must be a whole number of slots, 1 to {MAX_SLOTS:,}, not {capacity!r:.60}"
        )
    return int(capacity)


def checked_protection(protection: Any, circuits: int) -> Bytes:
    """A code for each circuit, from one name or a name for each."""
    names = [protection] if isinstance(protection, str) else one_each("protection", protection, circuits)
    codes = {name: code for code, name in enumerate(PROTECTIONS)}
    for row, name in enumerate(names):
        if not isinstance(name, str) or name not in codes:
            place = "" if name is protection else f"protection row {row}: "
            raise InputError(f"{place}unknown protection {name!r:.60}; choose from {', '.join(PROTECTIONS)}")
    return np.broadcast_to(np.array([codes[name] for name in names], np.uint8), circuits)


def checked_sizes(sizes: Any, capacity: int, protection: Bytes) -> Int32s:
    """Each circuit's slots, which must fit a wavelength under its protection."""
    if sizes is None or is_whole(sizes):
        slots = np.broadcast_to(1 if sizes is None else min(max(int(sizes), -1), 2**31), len(protection))
    elif isinstance(sizes, np.ndarray) and sizes.shape == protection.shape:
        slots = whole_rows(sizes[:, None], 1, "sizes")[:, 0]
    else:
        slots = whole_rows([[size] for size in one_each("sizes", sizes, len(protection))], 1, "sizes")[:, 0]
    most = np.where(protection == Protection.BLSR, capacity // 2, capacity)
    if (wrong := (slots < 1) | (slots > most)).any():
        row = int(wrong.argmax())
        raise InputError(f"sizes row {row}: {size_fault(int(slots[row]), protection[row], capacity)}")
    return slots.astype(np.int32)


def size_fault(size: int, protection: int, capacity: int) -> str | None:
    """Why a circuit of this size does not fit, with the way out. None if it fits."""
    if size < 1:
        return f"a circuit takes at least one slot, not {size}"
    if size > capacity:
        return (
            f"a circuit of {size} slots is too big for a line of {capacity}; use a faster line, or divide it"
        )
    if protection == Protection.BLSR and size > capacity // 2:
        return (
            f"a blsr circuit may fill only half a line, {capacity // 2} slots, and this one takes {size}; "
            "use a faster line, or protect it by upsr"
        )
    return None


def routed_slots(sizes: Int32s, protection: Bytes) -> Int64s:
    """What each circuit takes up on the links of its route alone. A blsr keeps as many slots free."""
    return np.asarray(sizes * np.array([1, 0, 2])[protection], np.int64)


def checked_services(services: Any, circuits: int) -> tuple[str, ...]:
    names = one_each("services", services, circuits)
    for row, name in enumerate(names):
        if not isinstance(name, str):
            raise InputError(f"services row {row}: a service's name must be a string, not {name!r:.60}")
    return tuple(map(str, names))


def one_each(what: str, values: Any, count: int, of: str = "arc") -> list[Any]:
    unordered = isinstance(values, str | bytes | dict | set | frozenset)
    if unordered or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{what} must list one value for each {of}, not {values!r:.60}")
    listed = values.tolist() if isinstance(values, np.ndarray) else list(values)
    if len(listed) != count:
        raise InputError(f"{what} has {len(listed)} values for {count} {of}s")
    return listed
