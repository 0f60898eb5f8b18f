"""What a caller passes as ``keep``."""

from os import PathLike
from typing import Any

from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.solver.keeping import checked_in_service


def read_kept(keep: Any, instance: InstanceData) -> Any:
    """The ring in service if ``keep`` is a path, and otherwise ``keep`` itself."""
    if not isinstance(keep, str | PathLike):
        return keep
    from ringfast.formats.side.live.in_service import read_in_service  # on first use, like every reader

    return read_in_service(keep, instance)


def in_service_for(instance: InstanceData, options: Options, keep: Any) -> InService | None:
    """The ring in service, checked against the new instance and its rules."""
    return None if keep is None else checked_in_service(instance, options, read_kept(keep, instance))
