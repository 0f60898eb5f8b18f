"""All-to-all traffic whose optimum is a block design: python -m benchmarks.designs.

Each pair of sites has one upsr circuit of one slot, unsplit. Where the pairs of n sites divide into blocks of
k sites, and no other size of block carries more for each ADM, the optimum is n(n - 1) / (k - 1).
"""

from .circuits import circuits
from .measuring import print_heading, print_row, run_tables
from .quality import solved

DESIGNS = [  # name, sites in a block, capacity, sites
    ("triples", 3, 3, 99),
    ("triples", 3, 4, 49),
    ("blocks of 4", 4, 6, 25),
    ("blocks of 4", 4, 6, 100),
    ("blocks of 5", 5, 12, 101),
    ("blocks of 6", 6, 16, 66),
    ("plane of order 4", 5, 12, 21),
    ("plane of order 5", 6, 16, 31),
    ("plane of order 7", 8, 28, 57),
    ("plane of order 9", 10, 48, 91),
]


def blocks_table() -> None:
    print_heading("Design", "Capacity", "Sites", "Optimum", "ADMs", "Certified bound", "Seconds")
    for name, block, capacity, sites in DESIGNS:
        plan, seconds = solved(circuits("all-to-all", sites, 0, capacity, "upsr"), split=False)
        optimum = sites * (sites - 1) // (block - 1)
        print_row(name, capacity, sites, optimum, plan.adms, plan.certified_bound, f"{seconds:.2f}")


if __name__ == "__main__":
    run_tables(__doc__, (blocks_table,))
