"""The search for the least cost: python -m benchmarks.costs. Every plan is verified."""

import json
from itertools import product
from pathlib import Path
from statistics import mean

import numpy as np

from ringfast import Instance, Site

from .circuits import circuits
from .measuring import print_heading, print_row, run_tables
from .quality import solved

RINGS = Path(__file__).parents[1] / "tests" / "data" / "costs.json"
LINES = ("OC-48", "OC-192")
PRICES = {"OC-48 ADM": 8000, "OC-48 optic": 900, "OC-192 ADM": 20000, "OC-192 optic": 2400}


def metro(nodes: int, count: int, protection: str = "none") -> Instance:
    traffic = circuits("metro", nodes, count, 192, "free", seed=nodes)
    return Instance(
        nodes, traffic.arcs, routing="free", line=LINES, sizes=traffic.sizes, protection=protection
    )


def integer_solver_table() -> None:
    """The stored costs are by load, so these plans are too."""
    print_heading("Sites", "Circuits", "CP-SAT", "Cost", "Bound", "Gap", "Seconds")
    gaps = []
    for sample in json.loads(RINGS.read_text("utf-8")):
        nodes, rows = sample["nodes"], np.array(sample["circuits"])
        sites = {node: Site(hand_over=node in sample["hubs"]) for node in range(nodes)}
        ring = Instance(
            nodes,
            rows[:, :2],
            routing="free",
            line=LINES,
            sizes=rows[:, 2],
            protection="upsr",
            sites=sites,
            time_slots=False,
        )
        plan, seconds = solved(ring, prices=PRICES | {"Cross-connect": sample["cross_connect"]})
        gaps.append(plan.cost_gap)
        known = f"{sample['cost']}{', proven' * sample['proven']}"
        print_row(nodes, len(rows), known, plan.cost, plan.cost_bound, f"{gaps[-1]:.1%}", f"{seconds:.2f}")
    print_row("Mean", "", "", "", "", f"{mean(gaps):.1%}", "")


def by_hand_table() -> None:
    """By hand is the cheapest plan of fewest ADMs, on each single line, with and without splits."""
    print_heading("Sites", "Circuits", "Protection", "By hand", "Cost", "Saved", "Gap", "Seconds")
    prices = PRICES | {"Cross-connect": 40000}
    for (nodes, count), protection in product(((8, 40), (16, 200)), ("none", "upsr")):
        ring = metro(nodes, count, protection)
        by_hand = min(
            solved(ring.replace(line=line), prices=prices, minimise="adms", split=split)[0].cost
            for line, split in product(LINES, (True, False))
        )
        plan, seconds = solved(ring, prices=prices)
        saved, gap = f"{1 - plan.cost / by_hand:.1%}", f"{plan.cost_gap:.1%}"
        print_row(nodes, count, protection, by_hand, plan.cost, saved, gap, f"{seconds:.2f}")


def time_table() -> None:
    print_heading(
        "40 sites, 3,000 circuits", "One line, no prices", "Two lines", "Ratio", "Saved on fewest ADMs", "Gap"
    )
    ring = metro(40, 3000)
    _, plain = solved(ring.replace(line=LINES[-1]))
    plan, seconds = solved(ring, prices=PRICES | {"Cross-connect": 40000})
    saved, gap = f"{1 - plan.cost / plan.fewest.cost:.1%}", f"{plan.cost_gap:.1%}"
    print_row("Metro", f"{plain:.2f} s", f"{seconds:.2f} s", f"{seconds / plain:.2f}", saved, gap)


if __name__ == "__main__":
    run_tables(__doc__, (integer_solver_table, by_hand_table, time_table))
