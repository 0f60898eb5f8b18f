"""How fast files are read and plans saved: python -m benchmarks.reading [--lightpaths N].

Demand lists are timed against one pass of csv.reader over the same file. The other steps each run in a
fresh process, at two sizes, to show their growth and peak memory.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np

import ringfast
from ringfast.formats.saved.instance_json import write_instance
from ringfast.formats.tables.arc_list import write_arc_list

from .measuring import in_fresh_process, peak_megabytes, print_heading, print_row, timed

NODES = 160
REPEATS = 3
NAMES = [f"Site-{node:03}" for node in range(NODES)]
# Named nodes?, the amounts, ids?, and the options of ``read``.
LISTS = {
    "numbered pairs": (False, None, False, {}),
    "numbered, counts": (False, "counts", False, {}),
    "named pairs": (True, None, False, {}),
    "named, counts": (True, "counts", False, {}),
    "named, Gbps": (True, "tenths", False, {"rate": 10}),
    "named, Gbps, free routing": (True, "tenths", False, {"rate": 10, "routing": "free"}),
    "named, Gbps all distinct": (True, "millionths", False, {"rate": 10}),
    "named pairs, ids": (True, None, True, {}),
    "named, counts, ids": (True, "counts", True, {}),
    "named, Gbps, ids": (True, "tenths", True, {"rate": 10}),
    "named, Gbps, ids, free routing": (True, "tenths", True, {"rate": 10, "routing": "free"}),
}


def write_list(path: Path, rows: int, named: bool, amounts: str | None, ids: bool) -> None:
    random = np.random.default_rng(1)
    ends = ringfast.generate("uniform", NODES, rows).arcs.T
    columns = dict(zip(("source", "target"), np.array(NAMES)[ends] if named else ends, strict=True))
    if amounts == "counts":
        columns["count"] = random.integers(1, 4, rows)
    elif amounts:
        columns["Gbps"] = random.uniform(0.1, 20, rows).round(1 if amounts == "tenths" else 6)
    if ids:
        columns["id"] = np.char.add("C", np.arange(rows).astype(str))
    with path.open("w", newline="") as stream:
        table = zip(*(column.tolist() for column in columns.values()), strict=True)
        csv.writer(stream).writerows([columns, *table])


def iterate_with_csv(path: Path) -> None:
    with path.open(newline="") as stream:
        for _ in csv.reader(stream):
            pass


def print_lists(folder: Path, rows: int) -> None:
    print_heading(f"Demand list of {rows:,} rows", "`csv.reader`, s", "`read`, s", "Ratio")
    path = folder / "list.csv"
    for label, (named, amounts, ids, options) in LISTS.items():
        write_list(path, rows, named, amounts, ids)
        ring = NAMES if named else None
        runs = [
            (timed(iterate_with_csv, path)[1], timed(ringfast.read, path, ring=ring, **options)[1])
            for _ in range(REPEATS)
        ]
        baseline, ours = np.min(runs, axis=0)
        print_row(label, f"{baseline:.3f}", f"{ours:.3f}", f"{ours / baseline:.1f}")


def write_files(folder: Path, lightpaths: int) -> None:
    instance = ringfast.generate("uniform", NODES, lightpaths)
    for name, write in (("arcs.txt", write_arc_list), ("instance.json", write_instance)):
        with (folder / name).open("wb") as stream:
            write(instance, stream)


def measure(step: str, folder: Path) -> tuple[float, float]:
    """The seconds that a step takes, and its process's peak in MB. That of saving includes the solve."""
    if step == "save":
        plan = ringfast.solve(ringfast.read(folder / "instance.json"), method="paper")
        _, taken = timed(plan.save, folder / "plan.json")
    elif step == "load":
        _, taken = timed(ringfast.load, folder / "plan.json")
    else:
        _, taken = timed(ringfast.read, folder / step)
    return taken, peak_megabytes()


def print_growth(folder: Path, largest: int) -> None:
    print_heading("Step", "Lightpaths", "Seconds", "ns a lightpath", "Peak, MB")
    steps = {
        "arcs.txt": "read an arc list",
        "instance.json": "read instance JSON",
        "save": "save",
        "load": "load",
    }
    for size in (largest // 10, largest):
        write_files(folder, size)
        for step, label in steps.items():
            taken, peak = in_fresh_process(measure, step, folder)
            print_row(label, f"{size:,}", f"{taken:.2f}", f"{taken / size * 1e9:.0f}", f"{peak:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="of each demand list; 0 for none")
    parser.add_argument("--lightpaths", type=int, default=10_000_000, help="of the largest plan; 0 for none")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.rows:
            print_lists(Path(folder), arguments.rows)
        if arguments.lightpaths:
            print_growth(Path(folder), arguments.lightpaths)


if __name__ == "__main__":
    main()
