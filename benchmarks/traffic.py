"""The benchmarks' instances: the families, SNDlib's networks from topohub, and traffic unlike either."""

import math

import numpy as np
import topohub

import ringfast

SNDLIB_RATES = {"germany50": 1, "abilene": 2500, "polska": 10}
UNUSUAL = ("long arcs", "short and long", "few pairs", "one length")


def instance(
    name: str, nodes: int = 0, arcs: int = 0, seed: int = 1, routing: str = "clockwise"
) -> ringfast.Instance:
    if name in SNDLIB_RATES:
        nodes, rows = _sndlib(name)
    elif name in UNUSUAL:
        rows = _unusual(name, nodes, arcs, np.random.RandomState(seed))
    else:
        rows = ringfast.generate(name, nodes, arcs, seed).arcs
    return ringfast.Instance(nodes, rows, routing=routing)


def _sndlib(name: str) -> tuple[int, list[tuple[int, int]]]:
    """The network's demands, clockwise in the order of its nodes."""
    network = topohub.get(f"sndlib/{name}")
    return len(network["nodes"]), [
        (int(source), int(target))
        for source, demands in network["graph"]["demands"].items()
        for target, traffic in demands.items()
        for _ in range(math.ceil(traffic / SNDLIB_RATES[name]))
    ]


def _unusual(name: str, nodes: int, arcs: int, random: np.random.RandomState) -> np.ndarray:
    origin = random.randint(0, nodes, arcs)
    if name == "long arcs":
        span = random.randint(nodes // 2, nodes, arcs)
    elif name == "short and long":
        span = random.randint(1, nodes // 8, arcs) * random.choice([1, -1], arcs)
    elif name == "one length":
        span = 2 * nodes // 5 + random.randint(-2, 3, arcs)
    else:
        pair = random.randint(0, 400, arcs)
        origin, span = origin[pair], random.randint(1, nodes, 400)[pair]
    return np.column_stack([origin, (origin + span) % nodes])
