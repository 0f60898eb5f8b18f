"""A problem as an integer program in a file, for any solver to try."""

import os
from pathlib import Path

from ringfast._support.files import FilePath, atomic_write
from ringfast.errors import InputError
from ringfast.model.in_service import InService
from ringfast.model.options import Options
from ringfast.solver.models import WRITERS, model_for

from .instance import Instance
from .keeping import beside_kept
from .plan import Plan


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
    instance, live = beside_kept(instance, options, keep)
    with atomic_write(path) as stream:  # first, so that a bad path is refused before the work
        stream.writelines(f"{line}\n".encode() for line in lines(model_for(instance, options, live)))
