"""Writes the samples in this folder. Run it here, with ringfast 0.1.0 installed. Never edit a sample."""

import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import ringfast
from ringfast.cli import main

BATCH = "batch traffic.csv arcs.txt -o plans --ring A,B,C,D --rate 10 --threads 1 --workers 1"


def plans():
    ring = ringfast.generate("uniform", 6, 10, 2)
    free = ringfast.Instance(10, ringfast.generate("uniform", 10, 20, 2).arcs, routing="free")
    return {
        "deficiency": ringfast.solve(ring, method="paper", cut_link="all", transform=True),
        "counting": ringfast.solve(ring, time_limit=0),
        "packing": ringfast.solve(ring, seed=3, threads=1, max_wavelengths=9),
        "chains": ringfast.solve(ring, split=False),
        "parity": ringfast.solve(free),  # its bound rests on branch and bound
    }


def others(plan):
    ring = ringfast.read("traffic.csv", ring="A,B,C,D", rate=10)
    errors = ("Infeasible", "InputError", "InputWarning", "InvalidPlan", "NoPlanFound")
    return {
        "instance": ring,
        "bound": ringfast.lower_bound(plan.instance),
        "trial": ringfast.Trial("auto", "clockwise", True, 0.25, plan),
        "verdict": ringfast.Verdict(26, 25, ("a claim",)),
        "progress": ringfast.Progress("paper", 0.25, 16, 14),
        "errors": [getattr(ringfast, name)(f"a sample {name}") for name in errors],
        "interrupted": ringfast.Interrupted(plan),
        "named-table": ringfast.solve(ring).segment_table(),
        "numbered-table": plan.segment_table(),
    }


def parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, repr(each.default)] for each in listed]


def names():
    """Each public name, with its parameters if it takes any."""
    found = {name: getattr(ringfast, name) for name in ringfast.__all__}
    for name, kind in list(found.items()):
        if isinstance(kind, type):
            own = (each for each in vars(kind) if not each.startswith("_"))
            found |= {f"{name}.{each}": getattr(kind, each) for each in own}
    return {name: parameters(value) for name, value in found.items()}


def flags():
    keys = ("name", "opts", "secondary_opts", "type", "required", "nargs", "multiple", "default")
    return {
        f"{name} {flag['name']}": {key: flag[key] for key in keys}
        for name, command in main.commands.items()
        for flag in (parameter.to_info_dict() for parameter in command.params)
    }


def write_lines(path, entries):
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
    Path(path).write_text(f"{{\n{lines}\n}}\n", "utf-8")


if __name__ == "__main__":
    assert ringfast.__version__ == "0.1.0"
    made = plans()
    for kind, plan in made.items():
        plan.save(f"{kind}.json")
    objects = others(made["packing"])
    for name, value in (made | objects).items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    write_lines("tables.json", {name: list(objects[name]) for name in ("named-table", "numbered-table")})
    write_lines("names.json", names())
    write_lines("flags.json", flags())
    for line in (BATCH, "generate uniform 6 10 --seed 2 -o instance.json"):
        subprocess.run([sys.executable, "-m", "ringfast", *line.split()], check=True)
