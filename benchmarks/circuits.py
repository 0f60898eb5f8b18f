"""Traffic below a wavelength, for the grooming benchmarks."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ringfast import Instance

SIZES, SHARES = (1, 3, 12, 21, 48), (0.35, 0.3, 0.15, 0.15, 0.05)  # DS3, OC-3, OC-12, GbE and OC-48, in STS-1
CSPLIB = Path(__file__).resolve().parents[1] / "tests" / "data" / "csplib056.json"


def circuits(family: str, nodes: int, count: int, capacity: int, ring: str, seed: int = 1) -> Instance:
    """Each goes the shorter way round, unless ``ring`` is "free". With "upsr", all are protected.

    "unit" draws one-slot circuits between any nodes. "metro" draws SONET services, and favours a few nodes.
    "all-to-all" has one slot between each pair, and ignores ``count``.
    """
    random = np.random.RandomState(seed)
    if family == "all-to-all":
        pairs = np.column_stack(np.triu_indices(nodes, 1))
    else:
        weight = 1 / (1 + random.permutation(nodes)) if family == "metro" else np.ones(nodes)
        pairs = random.choice(nodes, (4 * count + 16, 2), p=weight / weight.sum())
        pairs = np.sort(pairs[pairs[:, 0] != pairs[:, 1]][:count], axis=1)
    return Instance(
        nodes,
        Instance(nodes, pairs, routing="shortest").arcs,
        sizes=random.choice(SIZES, len(pairs), p=SHARES) if family == "metro" else None,
        capacity=capacity,
        protection="upsr" if ring == "upsr" else "none",
        routing="free" if ring == "free" else "clockwise",
    )


def csplib(folder: Path | None = None) -> Iterator[tuple[Instance, dict[str, Any]]]:
    """CSPLib's problem 056, each with the options of its solve.

    These are the rings of 7 and 10 nodes, or those of 13 from the folder "given" of CSPLib's own archive.
    """
    problems = map(_given, sorted(folder.glob("s3ring*.txt"))) if folder else json.loads(CSPLIB.read_bytes())
    for problem in problems:
        demands = np.array(problem["demands"])
        arcs = demands[:, :2].repeat(demands[:, 2], axis=0)
        limits = {name: problem[name] for name in ("max_wavelengths", "max_adms_per_wavelength")}
        yield (
            Instance(problem["nodes"], arcs, capacity=problem["capacity"], protection="upsr"),
            limits | {"split": False},
        )


def _given(file: Path) -> dict[str, Any]:
    nodes, wavelengths, capacity, adms, _, *numbers = map(int, file.read_text("utf-8").split())
    return {
        "nodes": nodes,
        "capacity": capacity,
        "max_wavelengths": wavelengths,
        "max_adms_per_wavelength": adms,
        "demands": np.reshape(numbers, (3, -1)).T - [1, 1, 0],
    }
