"""What time slots cost, against planning by load: python -m benchmarks.time_slots. Every plan is verified."""

from itertools import product

import numpy as np

from ringfast import Instance

from .circuits import circuits
from .measuring import print_heading, print_row, run_tables
from .quality import solved

SERVICES = {1: "DS3", 3: "OC-3", 12: "OC-12", 21: "GbE", 24: "STS-24c", 48: "OC-48"}
SITES = (6, 12, 24, 40)
CIRCUITS_PER_SITE = {48: 10, 192: 25}


def metro(nodes: int, capacity: int, protection: str) -> Instance:
    """A blsr on OC-48 has no room for an OC-48, so it carries half of one."""
    traffic = circuits("metro", nodes, nodes * CIRCUITS_PER_SITE[capacity], capacity, "free", seed=nodes)
    sizes = np.minimum(traffic.sizes, capacity // 2 if protection == "blsr" else capacity)
    services = [SERVICES[size] for size in sizes.tolist()]
    return Instance(
        nodes, traffic.arcs, routing="free", line=f"OC-{capacity}", services=services, protection=protection
    )


def slots_table() -> None:
    print_heading("Rings of 6 to 40 sites", "ADMs by load", "With slots", "More", "Time, to that by load")
    totals = np.zeros(4)
    for protection, split in product(("none", "upsr", "blsr"), (True, False)):
        sums = np.zeros(4)
        for nodes, capacity in product(SITES, CIRCUITS_PER_SITE):
            ring = metro(nodes, capacity, protection)
            (by_load, seconds), (slotted, longer) = (
                solved(each, split=split) for each in (ring.replace(time_slots=False), ring)
            )
            sums += by_load.adms, slotted.adms, seconds, longer
        totals += sums
        _print(f"{protection}, {'split' if split else 'unsplit'}", *sums)
    _print("In all", *totals)


def _print(label: str, by_load: float, slotted: float, seconds: float, longer: float) -> None:
    print_row(label, int(by_load), int(slotted), f"{slotted / by_load - 1:+.1%}", f"{longer / seconds:.2f}")


if __name__ == "__main__":
    run_tables(__doc__, (slots_table,))
