"""Compile the Cython kernels.

RINGFAST_BUILD picks the flavour: "release" (the default), "quick" (unoptimised, for install
checks), "checked" (bounds checks, with the address and undefined-behaviour sanitizers) or "bare"
(no kernels, for an editable install to which `setup.py build_ext --inplace` will add them).
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCE = Path("src")
HEADERS = sorted(SOURCE.rglob("*.h"))
SHARED = "ringfast._support._shared"  # Cython's memoryview support, compiled once and not per kernel
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
FLAVOURS = {
    "release": ["-O3", "-g0"],
    "quick": ["-O0", "-g0"],
    "checked": ["-Og", "-g1", *SANITIZERS],
    "bare": [],
}

flavour = os.environ.get("RINGFAST_BUILD", "release")
if flavour not in FLAVOURS:
    sys.exit(f"RINGFAST_BUILD is {flavour!r}; choose from {', '.join(FLAVOURS)}")
checked = flavour == "checked"
# Without contraction every vector width rounds alike, so a seed names one plan on any processor.
flags = [] if sys.platform == "win32" else [*FLAVOURS[flavour], "-ffp-contract=off", "-fno-wrapv"]
cores = os.cpu_count() or 1


def extension(name: str, source: Path) -> Extension:
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        extra_compile_args=flags,
        extra_link_args=SANITIZERS if checked else [],
    )


def kernels() -> list[Extension]:
    # The largest go first, so that the cores finish together.
    sources = sorted(SOURCE.rglob("*.pyx"), key=lambda path: (-path.stat().st_size, path))
    modules = [extension(".".join(path.relative_to(SOURCE).with_suffix("").parts), path) for path in sources]
    return cythonize(
        [*modules, extension(SHARED, SOURCE / "ringfast/_support/_shared.c")],
        build_dir=f"build/cython-{flavour}",
        include_path=["src"],
        nthreads=cores,
        quiet=True,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": checked,
            "initializedcheck": checked,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
            "show_performance_hints": not checked,
        },
    )


if __name__ == "__main__":  # cythonize's worker processes import this file
    setup(
        ext_modules=[] if flavour == "bare" else kernels(),
        options={"build_ext": {"parallel": cores}, "build": {"build_base": f"build/{flavour}"}},
    )
