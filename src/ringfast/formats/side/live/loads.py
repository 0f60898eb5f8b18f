"""Whether the circuits of a segment table fit their wavelengths. A fault is told by its rows."""

from collections import defaultdict

import numpy as np

from ringfast.errors import InputError
from ringfast.model.circuits import BLSR_ADMS, Protection
from ringfast.model.instance import InstanceData
from ringfast.model.lines import Lines
from ringfast.traffic.ledger import listing

from .circuits import Circuit
from .rows import SegmentRow

Riders = list[tuple[SegmentRow, Circuit]]


def check_wavelengths(
    rows: list[SegmentRow],
    circuits: list[Circuit],
    adms: list[tuple[str, int, int]],
    channels: dict[int, str],
    ring: InstanceData,
    lines: Lines,
) -> None:
    """``adms`` has the place, wavelength and node of each that a sheet lists."""
    circuit_of = {id(row): circuit for circuit in circuits for row in circuit.rows}
    riders: defaultdict[int, Riders] = defaultdict(list)
    for row in rows:  # in the table's order, so that the row at fault is the later one
        if id(row) in circuit_of:
            riders[row.wavelength].append((row, circuit_of[id(row)]))
    for wavelength, on_it in riders.items():
        name = f"wavelength {wavelength}" + f" ({channels.get(wavelength)})" * (wavelength in channels)
        first = {circuit.protection: row.place for row, circuit in reversed(on_it)}
        if Protection.BLSR in first:
            if Protection.UPSR in first:
                raise InputError(
                    f"{first[Protection.BLSR]}: this blsr circuit shares {name} with the upsr circuit at "
                    f"{first[Protection.UPSR]}; a wavelength may carry only one of the two kinds"
                )
            _check_blsr_size(on_it, [(place, node) for place, on, node in adms if on == wavelength], name)
        _check_load(on_it, int(lines.capacities(wavelength)), Protection.BLSR in first, name, ring)


def _check_blsr_size(riders: Riders, installed: list[tuple[str, int]], name: str) -> None:
    nodes = set()
    for place, node in [(row.place, node) for row, _ in riders for node in row.clockwise_ends] + installed:
        nodes.add(node)
        if len(nodes) > BLSR_ADMS:
            raise InputError(
                f"{place}: {name} is a blsr, and this takes it past the limit of {BLSR_ADMS} ADMs"
            )


def _check_load(riders: Riders, capacity: int, blsr: bool, name: str, ring: InstanceData) -> None:
    """A load changes only where a segment starts or ends, so only those links are counted."""
    start, end = np.array([row.clockwise_ends for row, _ in riders]).T
    sizes = np.array([circuit.size for _, circuit in riders])
    all_round = np.array([circuit.protection == Protection.UPSR for _, circuit in riders])
    links, at = np.unique(np.r_[start, end], return_inverse=True)
    routed = np.where(all_round, 0, sizes)
    loads = np.bincount(at, np.r_[routed, -routed]).cumsum() + sizes[all_round | (end < start)].sum()
    if loads.max() <= (room := capacity // (1 + blsr)):
        return
    link = int(links[loads.argmax()])
    (there,) = (all_round | ((link - start) % ring.nodes < (end - start) % ring.nodes)).nonzero()
    last = int((sizes[there].cumsum() > room).argmax())
    *others, place = (riders[rider][0].place for rider in there[: last + 1])
    span = f"between {ring.name(link)!r:.60} and {ring.name((link + 1) % ring.nodes)!r:.60}"
    if ring.capacity == 1:
        raise InputError(f"{place}: this segment clashes on {name} with that at {listing(others)}, {span}")
    raise InputError(
        f"{place}: {name} is overfull {span}: it carries {int(loads.max())} slots, and has room for {room}"
        + " as a blsr" * blsr
        + f" (see also {listing(others)})" * bool(others)
    )
