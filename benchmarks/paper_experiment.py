"""The paper's own experiment, on uniform traffic: python -m benchmarks.paper_experiment."""

import numpy as np

import ringfast

from .measuring import print_heading, print_row

SIZES = [
    (20, 100),
    (20, 1000),
    (40, 300),
    (40, 1000),
    (80, 1000),
    (80, 3000),
    (160, 1000),
    (160, 3000),
    (160, 7000),
]
SEEDS = range(1, 21)
METHODS = ("paper", "paper-improved", "paper-natural")


def main() -> None:
    print_heading(
        "Nodes, arcs", *(f"`{name}`" for name in METHODS), "Best bound", "Natural wins, ties, loses"
    )
    for nodes, arcs in SIZES:
        rings = [ringfast.generate("uniform", nodes, arcs, seed) for seed in SEEDS]
        plans = [[ringfast.solve(ring, method=method) for ring in rings] for method in METHODS]
        simple = np.array([plan.lower_bound for plan in plans[0]])
        counts = np.array(
            [[plan.adms for plan in row] for row in plans] + [list(map(ringfast.lower_bound, rings))]
        )
        outcomes = np.bincount(1 + np.sign(counts[2] - counts[1]), minlength=3)
        above = (f"{share:.1%}" for share in (counts / simple - 1).mean(axis=1))
        print_row(f"{nodes}, {arcs}", *above, ", ".join(map(str, outcomes)))


if __name__ == "__main__":
    main()
