"""The choices that shape a solve, checked once."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, Protocol, TypedDict

import numpy as np

from ringfast._support.arrays import is_whole
from ringfast.errors import InputError

from .channels import listed_channels
from .instance import InstanceData
from .methods import EXTERNAL, TABLE, Method, MethodName, names_of

METHODS = tuple(TABLE)
MAX_THREADS = 256
MAX_EFFORT = 1e6  # keeps the counts of steps within 64 bits
Ties = Literal["first", "random"]
Minimise = Literal["adms", "cost"]
CutLink = int | Literal["all"]


class CommonOptions(TypedDict, total=False):
    """The keywords of ``solve`` that both batches and studies pass on."""

    split: bool
    max_wavelengths: int | None
    time_limit: float | None
    threads: int | None
    transform: bool
    cut_link: CutLink | None
    max_adms_per_wavelength: int | None
    channels: str | None
    gap: float | None
    ties: Ties
    effort: float


class SolveOptions(CommonOptions, total=False):
    """All the keywords of ``solve`` that a plan records. A study varies the first two."""

    method: MethodName
    seed: int
    minimise: Minimise | None


class Stop(Protocol):
    """What a caller sets to end a solve early, such as a ``threading.Event``. Any thread may ask it."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Options:
    """The arguments of ``solve``, as a plan records them."""

    method: MethodName | Literal["external"] = "auto"
    split: bool = True
    max_wavelengths: int | None = None
    time_limit: float | None = None
    seed: int = 0
    threads: int | None = None
    transform: bool = False
    cut_link: CutLink | None = None
    max_adms_per_wavelength: int | None = None
    channels: str | None = None
    gap: float | None = None
    ties: Ties = "first"
    effort: float = 1.0
    minimise: Minimise | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or (self.method not in TABLE and self.method != EXTERNAL):
            raise unknown_method(self.method)
        plain = vars(self)  # NumPy scalars become plain values, fit for JSON
        plain["split"] = _flag("split", self.split)
        plain["transform"] = _flag("transform", self.transform)
        plain["seed"] = _whole("seed", self.seed, 0, 2**64 - 1)
        if self.max_wavelengths is not None:
            plain["max_wavelengths"] = _whole("max_wavelengths", self.max_wavelengths, 0)
        if self.threads is not None:
            plain["threads"] = _whole("threads", self.threads, 1, MAX_THREADS)
        if self.time_limit is not None:
            plain["time_limit"] = _amount("time_limit", "number of seconds", self.time_limit)
        if self.gap is not None:
            plain["gap"] = _amount("gap", "fraction, such as 0.005 for 0.5%", self.gap)
        if type(self.effort) is not float or not 0 < self.effort <= MAX_EFFORT:
            plain["effort"] = _effort(self.effort)
        if not (isinstance(self.ties, str) and self.ties in ("first", "random")):
            raise InputError(f'ties must be "first" or "random", not {self.ties!r:.60}')
        if self.minimise not in (None, "adms", "cost"):
            raise InputError(f'minimise must be "adms" or "cost", not {self.minimise!r:.60}')
        if self.cut_link is not None and not (isinstance(self.cut_link, str) and self.cut_link == "all"):
            plain["cut_link"] = _whole('cut_link, unless "all",', self.cut_link, 0)
        if (adms := self.max_adms_per_wavelength) is not None:
            plain["max_adms_per_wavelength"] = _whole("max_adms_per_wavelength", adms, 2)
        if self.channels is not None:
            names = listed_channels(self.channels)
            plain["channels"] = self.channels if isinstance(self.channels, str) else ",".join(names)

    @property
    def wavelength_limit(self) -> int | None:
        """The lower of ``max_wavelengths`` and the number of channels at hand."""
        at_hand = None if self.channels is None else len(listed_channels(self.channels))
        return min((limit for limit in (self.max_wavelengths, at_hand) if limit is not None), default=None)

    @property
    def seeks_cost(self) -> bool:
        """Whether prices are minimised, if there are any. A method that does not search is only priced."""
        return self.minimise != "adms" and self.method != EXTERNAL and TABLE[self.method].searches

    def check_prices(self, instance: InstanceData, priced: bool) -> None:
        if not priced and (instance.lines or self.minimise == "cost"):
            what = f"a choice of lines ({', '.join(instance.lines)})" if instance.lines else "the least cost"
            raise InputError(f"{what} needs prices; give --prices" + ", or one line" * bool(instance.lines))
        if self.minimise == "cost":
            self._needs(lambda method: method.searches, "takes no notice of prices", "for the least cost")

    def check_for(self, instance: InstanceData, keeps: bool = False) -> None:
        """Refuse a combination that makes no sense on such a ring, naming the methods that would do."""
        if self.method == EXTERNAL:
            raise unknown_method(self.method)
        if not self.split:
            self._needs(lambda method: method.unsplit, "splits lightpaths", "without splitting")
        if instance.groomed:
            self._needs(lambda method: method.grooms, "plans plain lightpaths", "for circuits")
        if instance.sites or self.max_adms_per_wavelength is not None:
            self._needs(lambda method: method.grooms, "knows no rules for sites", "with such rules")
        if instance.limited:
            fault = "knows no limits on single circuits"
            self._needs(lambda method: method.grooms and not method.turns, fault, "with such limits")
        if keeps:
            self._needs(lambda method: method.searches, "plans an empty ring", "to keep a plan")
        ruled = instance.sites or instance.limited or self.max_adms_per_wavelength
        if self.transform and (instance.groomed or ruled or keeps):
            raise InputError("transform is for plain lightpaths, without site rules, limits or a kept plan")
        if TABLE[self.method].turns and instance.routing != "free":
            raise InputError(
                f"method {self.method!r} picks each circuit's direction, so it needs free routing"
            )
        if instance.routing == "free":
            self._needs(lambda method: method.free, "needs fixed directions", "with free routing")
        if self.cut_link is not None:
            self._needs(lambda method: method.cut_link, "takes no cut_link", "to choose the blue link")
        if self.ties == "random":
            self._needs(lambda method: method.cut_link, "has no ties to break", "for random ones")
        if isinstance(self.cut_link, int) and self.cut_link > (last := instance.nodes - 1):
            raise InputError(f"cut_link {self.cut_link} is not on the ring, whose links are 0 to {last}")

    def _needs(self, able: Callable[[Method], bool], fault: str, purpose: str) -> None:
        if not able(TABLE[self.method]):
            raise InputError(f"method {self.method!r} {fault}; {purpose}, use {', '.join(names_of(able))}")


def unknown_method(method: object) -> InputError:
    return InputError(f"unknown method {method!r:.60}; choose from {', '.join(METHODS)}")


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r:.60}")
    return bool(value)


def _whole(name: str, value: Any, least: int, most: float = math.inf) -> int:
    if not ((type(value) is int or is_whole(value)) and least <= value <= most):
        scope = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {scope}, not {value!r:.60}")
    return int(value)


def _effort(value: Any) -> float:
    if isinstance(value, bool) or not (isinstance(value, Real) and value <= MAX_EFFORT and not value <= 0):
        raise InputError(f"effort must be a factor above 0 and up to {MAX_EFFORT:,.0f}, not {value!r:.60}")
    return float(value)


def _amount(name: str, unit: str, value: Any) -> float:
    if isinstance(value, bool) or not (isinstance(value, Real) and 0 <= value < 1e18):  # type: ignore[operator]
        raise InputError(f"{name} must be a finite {unit}, 0 or more, not {value!r:.60}")
    return float(value)


DEFAULTS = Options()
