"""Whether segments carry their lightpaths without a clash, and what they cost."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.errors import InvalidPlan
from ringfast.model.instance import InstanceData
from ringfast.model.lines import Lines
from ringfast.model.problem import Grooming

from .loads import check_loads

NO_ADMS = np.empty((0, 2), np.int32)


def check_segments(
    instance: InstanceData,
    segments: NDArray[Any],
    installed: NDArray[Any] | None = None,
    lines: Lines | None = None,
) -> tuple[int, int]:
    """Return the numbers of ADMs and wavelengths, or raise InvalidPlan.

    ``installed`` has the ADMs of a ring in service, whose wavelengths' numbers may have holes.
    """
    if segments.ndim != 2 or segments.shape[1] != 4 or segments.dtype.kind not in "iu":
        raise InvalidPlan("the segments are not rows of four whole numbers")
    _check_values(instance, segments, len(segments) if installed is None else 2**31)
    if not len(segments):
        return 0 if installed is None else len(installed), 0
    _check_routes(instance, segments)
    if installed is None and not instance.groomed:
        return _count_adms(instance.nodes, segments), _count_wavelengths(segments[:, 3])
    wavelengths = _count_wavelengths(segments[:, 3]) if installed is None else len(np.unique(segments[:, 3]))
    installed = NO_ADMS if installed is None else installed
    circuits = Grooming(instance.capacity, instance.sizes, instance.protection_codes)
    check_loads(instance.nodes, circuits, segments, installed, lines or Lines.of(instance))
    return len(adm_rows(segments, installed)), wavelengths


def adm_rows(segments: NDArray[Any], installed: NDArray[Any]) -> NDArray[np.int64]:
    """The distinct rows (wavelength, node) among the segments' ends and the installed ADMs."""
    rows = np.vstack([segments[:, [3, 1]], segments[:, [3, 2]], installed]).astype(np.int64)
    keys = np.sort(rows[:, 0] * 2**31 + rows[:, 1])
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], 2**31))


def _refuse(wrong: NDArray[np.bool_], fault: Callable[[int], str]) -> None:
    if wrong.any():
        raise InvalidPlan(fault(int(wrong.argmax())))


def _check_values(instance: InstanceData, segments: NDArray[Any], wavelengths: int) -> None:
    path, start, end, wavelength = segments.T
    lightpaths = len(instance.arcs)
    _refuse((path < 0) | (path >= lightpaths), lambda k: f"segment {k} is of an unknown lightpath, {path[k]}")
    for node in (start, end):
        _refuse((node < 0) | (node >= instance.nodes), lambda k: f"segment {k} has a node off the ring")
    _refuse(start == end, lambda k: f"segment {k} is empty: it starts and ends at node {start[k]}")
    _refuse(wavelength < 0, lambda k: f"segment {k} has a negative wavelength")
    _refuse(wavelength >= wavelengths, lambda k: f"segment {k}: wavelength {wavelength[k]} leaves holes")
    carried = np.zeros(lightpaths, bool)
    carried[path] = True
    _refuse(~carried, lambda k: f"lightpath {k} is missing: it has no segment")
    _refuse(path[1:] < path[:-1], lambda k: f"segment {k + 1} is not sorted by lightpath")


def _check_routes(instance: InstanceData, segments: NDArray[Any]) -> None:
    path, start, end, _ = segments.T
    continues = path[1:] == path[:-1]
    _refuse(continues & (start[1:] != end[:-1]), lambda k: f"lightpath {path[k]}'s segments do not join up")
    is_first = np.r_[True, ~continues]
    first, last = start[is_first], end[np.r_[~continues, True]]
    origin, termination = instance.arcs.T
    right = (first == origin) & (last == termination)
    turned = (first == termination) & (last == origin)
    if instance.routing == "free":
        right |= turned
    elif instance.routing == "shortest" and instance.directions:
        right |= turned & (np.array(instance.directions, object) == "counterclockwise")
    _refuse(
        ~right,
        lambda k: (
            f"lightpath {k} runs from node {first[k]} to {last[k]}, not {origin[k]} to {termination[k]}"
        ),
    )
    # Pieces that join up are shorter than the ring just when they cross the last link as the whole does.
    crossings = np.bincount(path[end < start], minlength=len(first))
    _refuse(crossings != (last < first), lambda k: f"lightpath {k} laps the ring")


def _count_wavelengths(wavelength: NDArray[Any]) -> int:
    used = np.zeros(int(wavelength.max()) + 1, bool)
    used[wavelength] = True
    _refuse(~used, lambda k: f"wavelength {k} is unused: the numbering has holes")
    return len(used)


def _count_adms(nodes: int, segments: NDArray[Any]) -> int:
    """Sort starts and ends apart: a wavelength is free of clashes just when the two alternate on it."""
    starts, ends = (_sorted_places(nodes, segments, column) for column in (1, 2))
    wavelength = (starts // nodes).astype(np.int32)
    is_last = np.r_[wavelength[1:] != wavelength[:-1], True]
    is_first = np.roll(is_last, 1)
    across = np.bincount(segments[segments[:, 2] < segments[:, 1], 3], minlength=wavelength[-1] + 1)
    _refuse(across > 1, lambda k: f"two segments overlap on wavelength {k}, on link {nodes - 1}")

    # Where a segment crosses the last link, the order is end, start, end, ...; elsewhere start, end, ...
    wraps = across.astype(bool)[wavelength]
    clash = wraps & (starts < ends)
    clash[:-1] |= ~wraps[:-1] & ~is_last[:-1] & (starts[1:] < ends[:-1])
    _refuse(clash, lambda k: f"two segments overlap on wavelength {wavelength[k]}")
    shared = np.count_nonzero(starts == ends) + np.count_nonzero((starts[1:] == ends[:-1]) & ~is_first[1:])
    return 2 * len(segments) - int(shared)


def _sorted_places(nodes: int, segments: NDArray[Any], column: int) -> NDArray[np.int64]:
    places = segments[:, 3].astype(np.int64)
    places *= nodes
    places += segments[:, column].astype(np.int32, copy=False)
    places.sort()
    return places
