"""Files in and saved plans out.

    bytes -> cells -> regions -> roles -> amounts -> Instance

``content`` recognises the format. Text, workbooks and Python's own rows all become a table of ``cells``.
``tables`` cuts that into regions, picks the one with the traffic, and gives each of its rows and columns a
role; ``networks`` reads the files that declare nodes and demands apart. Both hand rows between names to
``traffic``, which sizes them and puts them on a ring. Every stage enters what it reads, leaves out or doubts
in the ``ledger``. ``words`` knows what a single text means, ``side`` reads the files that stand beside the
traffic, and ``saved`` reads and writes ringfast's own JSON.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .reading import FORMATS, read
from .saved.plan_json import load

if TYPE_CHECKING:
    from .side.live.in_service import read_in_service
    from .side.prices import PriceRow, read_prices
    from .words.services import line_named, service_named

__all__ = [
    "FORMATS",
    "PriceRow",
    "line_named",
    "load",
    "read",
    "read_in_service",
    "read_prices",
    "service_named",
]

# These load on first use, so that importing ringfast stays quick.
_MODULES = {
    "PriceRow": "side.prices",
    "read_prices": "side.prices",
    "read_in_service": "side.live.in_service",
    "line_named": "words.services",
    "service_named": "words.services",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
