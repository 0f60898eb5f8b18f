"""A problem as an integer program in a file, for any solver to try."""

import os
from pathlib import Path

from ringfast._support.files import FilePath, atomic_write
from ringfast.errors import InputError
from ringfast.in_service import InService
from ringfast.instance import Instance
from ringfast.keeping import in_service_for
from ringfast.options import Options
from ringfast.plan import Plan
from ringfast.problem import Problem

from .circuits import circuit_model
from .lightpaths import lightpath_model
from .writing import WRITERS

__all__ = ["write_model"]


def write_model(
    instance: Instance,
    path: FilePath,
    *,
    split: bool = True,
    max_wavelengths: int | None = None,
    max_adms_per_wavelength: int | None = None,
    channels: str | None = None,
    keep: Plan | InService | FilePath | None = None,
) -> None:
    """Write an integer program whose optimum is the ADM count, as .mps or .lp, whole or not at all.

    The keywords are those of ``solve``. Comments at the top of the file say what the variables mean.
    Raises InputError if the model would be too large, and Infeasible if counting rules out every plan.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not {path!r:.60}")
    if not (lines := WRITERS.get(Path(path).suffix.lower())):
        raise InputError(f"{os.fspath(path)}: a model's file name must end in {' or '.join(WRITERS)}")
    options = Options(
        split=split,
        max_wavelengths=max_wavelengths,
        max_adms_per_wavelength=max_adms_per_wavelength,
        channels=channels,
    )
    live = None if keep is None else in_service_for(instance, options, keep)
    limits = options.wavelength_limit, options.max_adms_per_wavelength
    problem = Problem.of(instance, options.split, *limits, live)
    with atomic_write(path) as stream:  # first, so that a bad path is refused before the work
        if problem.plain:
            named = lightpath_model(instance, problem)
        else:
            named = circuit_model(instance, problem, options, live)
        stream.writelines(f"{line}\n".encode() for line in lines(named))
