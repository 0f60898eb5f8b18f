"""What a worker does for one row of a study, and the little that it sends back."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from time import perf_counter
from typing import Any, NamedTuple

from ringfast.api.instance import Instance
from ringfast.api.plan import Plan
from ringfast.api.solving import lower_bound, solve
from ringfast.model.in_service import InService
from ringfast.model.methods import TABLE, MethodName
from ringfast.model.options import Options, Stop
from ringfast.verify import verify

from .judging import judged

StudyMethod = MethodName | Callable[..., Any]
CANCELLED = "cancelled"


class Outcome(NamedTuple):
    """The figures of a verified plan, or an error, or both if a stop cut the run short."""

    adms: int | None = None
    wavelengths: int | None = None
    splits: int | None = None
    seconds: float | None = None
    error: str | None = None
    lower_bound: int | None = None
    certified_bound: int | None = None


@dataclass(frozen=True)
class Setting:
    """One problem of a study. Every method is held to the same, so that any one's bound holds for all."""

    instance: Instance
    options: Options
    live: InService | None

    def run(self, method: StudyMethod, seed: int, stop: Stop) -> Outcome:
        options, start, seconds = replace(self.options, seed=seed), perf_counter(), None
        keywords = asdict(options) | {"keep": self.live, "stop": stop}
        try:
            found = self._solve(method, keywords) if isinstance(method, str) else self._call(method, keywords)
            seconds = perf_counter() - start
            plan = found if isinstance(method, str) else judged(self.instance, found, options, self.live)
            verify(plan)
        except (Exception, SystemExit) as error:
            return Outcome(seconds=seconds or perf_counter() - start, error=described(error))
        note = f"{CANCELLED}: this is the best plan until then" if plan.stopped == "cancelled" else None
        bounds = plan.lower_bound, plan.certified_bound
        return Outcome(plan.adms, plan.wavelengths, plan.splits, seconds, note, *bounds)

    def bound(self, stop: Stop) -> Outcome:
        """A good bound, for a study that has no method to find one."""
        options = self.options
        if self.live or options.wavelength_limit is not None or options.max_adms_per_wavelength is not None:
            outcome = self.run("auto", 0, stop)  # lower_bound knows none of these rules
            return Outcome(lower_bound=outcome.lower_bound, certified_bound=outcome.certified_bound)
        found = lower_bound(self.instance, split=options.split, time_limit=options.time_limit, stop=stop)
        return Outcome(lower_bound=int(found), certified_bound=int(found))

    def _solve(self, method: MethodName, keywords: dict[str, Any]) -> Plan:
        own: dict[str, Any] = {"method": method}
        if not TABLE[method].cut_link:  # these two choices mean nothing to it, and change no problem
            own |= {"cut_link": None, "ties": "first"}
        return solve(self.instance, **keywords | own)

    def _call(self, function: Callable[..., Any], keywords: dict[str, Any]) -> Any:
        """The function gets those of solve's keywords that it names, and that no ``partial`` has set.

        An option that is None leaves the function its own default.
        """
        try:
            named = list(inspect.signature(function).parameters.values())[1:]
        except ValueError:  # compiled code need not have a signature
            named = []
        fixed = {"method", *getattr(function, "keywords", ())}
        fixed |= {
            each.name for each in named if each.default is not each.empty and keywords.get(each.name) is None
        }
        wanted = {each.name for each in named if each.kind is not each.POSITIONAL_ONLY} - fixed
        return function(self.instance, **{name: keywords[name] for name in wanted & keywords.keys()})


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
