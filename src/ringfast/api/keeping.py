"""What a caller passes as ``keep``."""

from os import PathLike
from typing import Any

from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.solver.keeping import checked_in_service

from .instance import Instance


def read_kept(keep: Any, instance: InstanceData) -> Any:
    """What the file holds if ``keep`` is a path, and otherwise ``keep`` itself."""
    if not isinstance(keep, str | PathLike):
        return keep
    from ringfast.formats.side.live import read_in_service  # on first use, like every reader

    return read_in_service(keep, instance)


def beside_kept(instance: Instance, options: Options, keep: Any) -> tuple[Instance, InService | None]:
    """The instance as it is to be planned, and the ring in service, checked against it and its rules."""
    return (
        (instance, None) if keep is None else checked_in_service(instance, options, read_kept(keep, instance))
    )
