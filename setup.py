"""Compile the Cython kernels.

RINGFAST_BUILD picks the flavour: "release" (the default), "quick" (unoptimised, for install
checks), "checked" (bounds checks, recounts of each move, and the address and undefined-behaviour
sanitizers) or "bare" (no kernels, for an editable install to which `setup.py build_ext --inplace`
will add them).
"""

import gc
import os
import sys
import sysconfig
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
# Most of the generated C only passes arguments and allocates. Cython's inlined short cuts for that save
# nanoseconds a call, and take a fifth of the compiler's time.
SHORT_CUTS = ["FAST_THREAD_STATE", "UNPACK_METHODS", "USE_PYLONG_INTERNALS", "VECTORCALL_TPNEW"]

flavour = os.environ.get("RINGFAST_BUILD", "release")
if flavour not in FLAVOURS:
    sys.exit(f"RINGFAST_BUILD is {flavour!r}; choose from {', '.join(FLAVOURS)}")
checked = flavour == "checked"
# Without contraction every vector width rounds alike, so a seed names one plan on any processor.
flags = [*FLAVOURS[flavour], "-ffp-contract=off", "-fno-wrapv"]
if sysconfig.get_platform().startswith("win"):  # MSVC, and not MinGW's Python, which takes GCC's flags
    flags = ["/fp:precise", "/utf-8"]
# The shared module is the largest by far, and has no hot loop.
shared_flags = ["-O1" if flag == "-O3" else flag for flag in flags]
macros = [("RINGFAST_CHECKED", str(int(checked))), *((f"CYTHON_{name}", "0") for name in SHORT_CUTS)]
cores = min(os.cpu_count() or 1, 60)  # Windows refuses a larger pool of processes
gc.set_threshold(200_000)  # Cython's syntax trees are many objects and little garbage


def extension(name: str, source: Path, flags: list[str]) -> Extension:
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS],
        define_macros=[*macros],
        extra_compile_args=flags,
        extra_link_args=SANITIZERS if checked else [],
    )


def kernels() -> list[Extension]:
    # The largest go first, so that the cores finish together.
    sources = sorted(SOURCE.rglob("*.pyx"), key=lambda path: (-path.stat().st_size, path))
    names = [".".join(path.relative_to(SOURCE).with_suffix("").parts) for path in sources]
    modules = [extension(name, path, flags) for name, path in zip(names, sources, strict=True)]
    return cythonize(
        [extension(SHARED, SOURCE / "ringfast/_support/_shared.c", shared_flags), *modules],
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
            "emit_code_comments": checked,
            "optimize.unpack_method_calls": False,
            "show_performance_hints": not checked,
        },
    )


if __name__ == "__main__":  # cythonize's worker processes import this file
    setup(
        ext_modules=[] if flavour == "bare" else kernels(),
        options={"build_ext": {"parallel": cores}, "build": {"build_base": f"build/{flavour}"}},
    )
