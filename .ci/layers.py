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
        "study what_if",
        "batch compare",
        "models",
        "solve score report families",
        "_call",
        "_grooming keeping",
        "_lightpaths formats verify",
        "_engine",
        "plan",
        "problem options certificate chains",
        "in_service",
        "instance methods channels",
        "sites",
        "circuits",
        "_support",
        "errors _version",
    ],
    "ringfast._grooming": [
        "__init__ solver",
        "stages refusals lightpaths",
        "exact classic effort",
        "search bounds",
        "kinds",
    ],
    "ringfast._lightpaths": [
        "__init__ solver",
        "entries",
        "search",
        "exact limit exchange",
        "bounds earlier presolve",
        "packing paper",
        "trails",
    ],
}
# The judge shares no code with a solver, down to the helpers.
FORBIDDEN = {"ringfast.verify": ("ringfast._engine", "ringfast._support")}
# For convenience, methods such as Plan.save import their module inside the call.
MAY_REACH_UP = ("ringfast.plan", "ringfast.instance")

IMPORT = re.compile(r"^( *)(?:from (\S+) c?import (.*)|c?import (ringfast\S*))", re.M)


def imports(file: Path, module: str) -> Iterator[str]:
    for indent, source, names, whole in IMPORT.findall(file.read_text("utf-8")):
        if indent and module in MAY_REACH_UP:
            continue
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
