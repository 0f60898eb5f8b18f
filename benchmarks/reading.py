"""How fast files are read and plans saved: python -m benchmarks.reading [--lightpaths N].

Demand lists are timed in CPU seconds, against one pass of csv.reader over the same file, and with --beside
against the ringfast of another Python. The other steps each run in a fresh process, at two sizes, to show
their growth and peak memory.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

import ringfast
from ringfast.formats.saved.instance_json import write_instance
from ringfast.formats.tables.arc_list import write_arc_list

from .measuring import in_fresh_process, peak_megabytes, print_heading, print_row, timed

NODES = 160
REPEATS = 3
WORKBOOK_ROWS = 10_000
NAMES = [f"Site-{node:03}" for node in range(NODES)]
FREE = {"rate": 10, "routing": "free", "rows": "traffic"}
# The columns beside the ends, and the options of ``read``. Nodes have names unless "numbered" is among them.
LISTS = {
    "numbered pairs": ("numbered", {}),
    "numbered, counts": ("numbered count", {}),
    "named pairs": ("", {}),
    "named, counts": ("count", {}),
    "named, Gbps": ("Gbps", {"rate": 10}),
    "named, Gbps, free routing": ("Gbps", FREE),
    "named, Gbps all distinct": ("traffic", {"rate": 10}),
    "named, Gbps, a column of years": ("Gbps year", {"rate": 10, "where": "year=2026,2027"}),
    "named pairs, ids": ("id", {}),
    "named, counts, ids": ("count id", {}),
    "named, Gbps, ids": ("Gbps id", {"rate": 10, "rows": "traffic"}),
    "named, Gbps, ids, free routing": ("Gbps id", FREE),
    "circuits: ids, services, protection": ("id service protection", {"line": "OC-192"}),
}
# Each side runs this in a process of its own, and they take turns. With no options it times csv.reader.
WORKER = """
import csv, io, json, sys, time
import ringfast
ringfast.read(io.BytesIO(b"from,to\\n0,1"))
path, options = sys.argv[1], json.loads(sys.argv[2])
start = time.process_time()
if options is None:
    with open(path, newline="", encoding="utf-8") as stream:
        for row in csv.reader(stream):
            pass
else:
    try:
        ringfast.read(path, **options)
    except ringfast.InputError:
        if not path.endswith("line.csv"):
            raise
print(time.process_time() - start)
"""

KEEPER = """
import sys, time, ringfast
ring, began = ringfast.read(sys.argv[1] + "/ring.json"), time.process_time()
ringfast.solve(ring, keep=sys.argv[1] + "/live.xlsx", time_limit=0, threads=1)
print(time.process_time() - began)
"""


def write_list(path: Path, rows: int, kinds: list[str]) -> None:
    random = np.random.default_rng(1)
    ends = ringfast.generate("uniform", NODES, rows).arcs.T
    makers = {
        "count": lambda: random.integers(1, 4, rows),
        "Gbps": lambda: random.uniform(0.1, 20, rows).round(1),
        "traffic": lambda: random.uniform(0.1, 20, rows).round(6),
        "year": lambda: random.integers(2026, 2031, rows),
        "id": lambda: np.char.add("C", np.arange(rows).astype(str)),
        "service": lambda: random.choice(["DS3", "OC-3", "GbE"], rows),
        "protection": lambda: random.choice(["None", "UPSR", "BLSR"], rows),
    }
    columns = dict(
        zip(("source", "target"), ends if "numbered" in kinds else np.array(NAMES)[ends], strict=True)
    )
    columns |= {kind: makers[kind]() for kind in kinds if kind in makers}
    with path.open("w", newline="", encoding="utf-8") as stream:
        table = zip(*(column.tolist() for column in columns.values()), strict=True)
        csv.writer(stream).writerows([columns, *table])


def cpu_seconds(python: str, path: Path, options: dict[str, object] | None) -> float:
    return float(subprocess.check_output([python, "-P", "-c", WORKER, path, json.dumps(options)]))


def print_times(label: str, path: Path, options: dict[str, object], beside: list[str]) -> None:
    sides = [
        (sys.executable, path.with_suffix(".csv"), None),
        *((each, path, options) for each in (sys.executable, *beside)),
    ]
    baseline, taken, *others = np.min(
        [[cpu_seconds(*side) for side in sides] for _ in range(REPEATS)], axis=0
    )
    against = [text for other in others for text in (f"{other:.3f}", f"{taken / other:.2f}")]
    print_row(label, f"{baseline:.3f}", f"{taken:.3f}", f"{taken / baseline:.1f}", *against)


def print_lists(folder: Path, rows: int, beside: list[str]) -> None:
    others = ["Other, s", "Ratio"] * len(beside)
    print_heading(f"Demand list of {rows:,} rows", "`csv.reader`, s", "`read`, s", "Ratio", *others)
    for label, (kinds, options) in LISTS.items():
        write_list(folder / "list.csv", rows, kinds.split())
        print_times(
            label, folder / "list.csv", options | ({} if "numbered" in kinds else {"ring": NAMES}), beside
        )
    (folder / "line.csv").write_text("1," * rows, "utf-8")
    print_times("refusing as many numbers on one line", folder / "line.csv", {}, beside)
    write_list(folder / "list.csv", WORKBOOK_ROWS, ["id", "service", "count", "protection"])
    with xlsxwriter.Workbook(folder / "list.xlsx", {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate((folder / "list.csv").read_text("utf-8").splitlines()):
            sheet.write_row(row, 0, line.split(","))
    print_times(
        f"a workbook of {WORKBOOK_ROWS:,} circuits",
        folder / "list.xlsx",
        {"ring": NAMES, "line": "OC-192"},
        beside,
    )


def print_keeping(folder: Path, segments: int, beside: list[str]) -> None:
    """A workbook of DS3s, 40 to a wavelength, is kept for its own circuits."""
    each = np.arange(segments)
    wavelength, slot = np.divmod(each, 40)
    arcs = np.column_stack([wavelength, wavelength + 1 + wavelength % 7]) % len(NAMES)
    ring = ringfast.Instance(NAMES, arcs, ids=each, line="OC-48", services=["DS3"] * segments)
    plan = ringfast.Plan.from_segments(ring, np.c_[each, arcs, wavelength], time_slots=slot[:, None] + 1)
    plan.export(folder / "live.xlsx")
    print_heading("Keeping a workbook", "Seconds", *["Other, s", "Ratio"] * len(beside))
    traffic = json.loads(plan.to_json())["instance"]
    (folder / "ring.json").write_text(json.dumps(traffic), "utf-8")
    taken, *others = (
        float(subprocess.check_output([python, "-P", "-c", KEEPER, folder]))
        for python in (sys.executable, *beside)
    )
    against = [text for other in others for text in (f"{other:.1f}", f"{taken / other:.2f}")]
    print_row(f"{segments:,} segments", f"{taken:.1f}", *against)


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
    parser.add_argument("--segments", type=int, default=30_000, help="of the workbook to keep; 0 for none")
    parser.add_argument(
        "--beside", action="append", default=[], metavar="PYTHON", help="with another ringfast"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.rows:
            print_lists(Path(folder), arguments.rows, arguments.beside)
        if arguments.segments:
            print_keeping(Path(folder), arguments.segments, arguments.beside)
        if arguments.lightpaths:
            print_growth(Path(folder), arguments.lightpaths)


if __name__ == "__main__":
    main()
