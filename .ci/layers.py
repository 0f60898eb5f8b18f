"""Fail if any module imports one of its own layer or above. Kernels count too, with their cimports."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"

# From the top down. Names that share a line may not import each other.
LAYERS = {
    "ringfast": [
        "__init__ __main__",
        "cli",
        "runs",
        "api",
        "report",
        "formats",
        "solver",
        "verify",
        "traffic",
        "model",
        "_support",
        "errors _version",
    ],
    "ringfast.runs": ["study what_if", "__init__ batch compare"],
    "ringfast.api": ["__init__ solving", "reading generating models", "plan keeping", "instance"],
    "ringfast.solver": ["__init__ models scoring", "call keeping", "circuits", "lightpaths", "engine"],
    "ringfast.solver.circuits": [
        "__init__ cheapest",
        "solver",
        "offers",
        "stages refusals lightpaths",
        "exact classic effort starts",
        "search bounds cyclic",
        "layout",
        "slots",
        "kinds",
    ],
    "ringfast.solver.lightpaths": [
        "__init__ solver",
        "entries",
        "search",
        "exact limit exchange",
        "bounds earlier presolve",
        "packing paper",
        "trails",
    ],
}
FORBIDDEN = {
    # The judge shares no code with a solver, down to the helpers.
    "ringfast.verify": ("ringfast._support", "ringfast.model.counting"),
    # No solver reads a file, and no report or reader runs a solver.
    "ringfast.solver": ("ringfast._support.files",),
    "ringfast.report": ("ringfast.solver",),
    "ringfast.formats": ("ringfast.solver",),
}

IMPORT = re.compile(r"^ *(?:from (\S+) c?import (.*)|c?import (ringfast\S*))", re.M)


def imports(file: Path, module: str) -> Iterator[str]:
    for source, names, whole in IMPORT.findall(file.read_text("utf-8")):
        if source.startswith("."):
            source = f"{module.rpartition('.')[0]}{source}".rstrip(".")
        yield from [f"{source}.{name}" for name in re.findall(r"\w+", names)[:1]] or [source or whole]


def part_of(package: str, module: str) -> str | None:
    return module.removeprefix(package).split(".")[1] if module.startswith(f"{package}.") else None


def faults(module: str, imported: str) -> Iterator[str]:
    for package, layers in LAYERS.items():
        depth = {name: level for level, line in enumerate(layers) for name in line.split()}
        own, other = part_of(package, module), part_of(package, imported)
        if own and own not in depth:
            yield f"{own} has no layer in {package}"
        elif own and other and own != other and depth.get(other, -1) <= depth[own]:
            yield f"{module} imports {imported}, which does not lie below it"
    for package, others in FORBIDDEN.items():
        if module.startswith(package) and imported.startswith(others):
            yield f"{module} may not import {imported}"


def main() -> None:
    found = set()
    for file in SOURCE.rglob("*.p*"):
        if file.suffix in (".py", ".pyx", ".pxd"):
            module = ".".join(file.relative_to(SOURCE).with_suffix("").parts)
            found |= {fault for imported in imports(file, module) for fault in faults(module, imported)}
    sys.exit("\n".join(sorted(found)) or None)


if __name__ == "__main__":
    main()
