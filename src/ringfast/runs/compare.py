"""Every method, and every variant of the problem, on the same traffic."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from time import perf_counter

from ringfast.api.instance import Instance
from ringfast.api.plan import Plan
from ringfast.api.solving import solve
from ringfast.errors import Infeasible, InputError, NoPlanFound
from ringfast.model.instance import Routing
from ringfast.model.methods import TABLE, MethodName
from ringfast.model.options import Options

_DUPLEX: tuple[Routing, ...] = ("shortest", "free")


@dataclass(frozen=True)
class Trial:
    """One row of a comparison. It has a ``plan``, or else the ``error`` that says why not.

    ``best_bound`` is the highest that any row found and that holds for this row's problem, and
    ``best_certified_bound`` the highest of those that has a certificate.
    """

    method: str
    routing: str
    split: bool
    seconds: float
    plan: Plan | None
    error: str | None = None
    best_bound: int | None = None
    best_certified_bound: int | None = None

    @property
    def best_gap(self) -> float | None:
        if self.plan is None or self.best_bound is None:
            return None
        return self.plan.adms / self.best_bound - 1 if self.best_bound else 0.0


def compare(
    instance: Instance,
    *,
    max_wavelengths: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    max_adms_per_wavelength: int | None = None,
    channels: str | None = None,
    gap: float | None = None,
    effort: float = 1.0,
    reroute: Callable[[Routing], Instance] | None = None,
    on_trial: Callable[[Trial], object] | None = None,
) -> list[Trial]:
    """Run "auto" with and without splitting and with the duplex routings, and the methods to set beside it.

    Those are the paper's and the earlier ones for plain lightpaths, and the classic designs for circuits.

    The first trial is the default solve. ``time_limit`` is for each trial. ``reroute`` gives the
    instance for another routing; without it, the same lightpaths are routed that way. ``on_trial``
    is called as each ends.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    shared = Options(max_wavelengths=max_wavelengths, time_limit=time_limit, seed=seed, threads=threads)
    shared = replace(shared, max_adms_per_wavelength=max_adms_per_wavelength, channels=channels, gap=gap)
    shared = replace(shared, effort=effort)
    reroute = reroute or (lambda routing: instance.replace(routing=routing))
    routed: dict[str, Instance] = {
        routing: reroute(routing) for routing in _DUPLEX if routing != instance.routing
    }
    routed[instance.routing] = instance
    trials: list[Trial] = []
    for method, routing, split in variants(instance, shared):
        trials.append(_run(routed[routing], replace(shared, method=method, split=split)))
        if on_trial:
            on_trial(_judged(trials[-1], trials))
    return with_best_bounds(trials)


def with_best_bounds(trials: list[Trial]) -> list[Trial]:
    return [_judged(trial, trials) for trial in trials]


def _judged(trial: Trial, trials: list[Trial]) -> Trial:
    """A bound with splits holds without them too. Another routing may mean other lightpaths."""
    if trial.plan is None:
        return trial
    plans = [
        other.plan
        for other in trials
        if other.plan and other.routing == trial.routing and other.split >= trial.split
    ]
    return replace(
        trial,
        best_bound=max(plan.lower_bound for plan in plans),
        best_certified_bound=max(plan.certified_bound for plan in plans),
    )


def variants(instance: Instance, options: Options) -> Iterator[tuple[MethodName, str, bool]]:
    """The (method, routing, split) of each trial."""
    routing = instance.routing
    ruled = instance.sites or options.max_adms_per_wavelength is not None
    yield "auto", routing, True
    yield "auto", routing, False
    fixed = "shortest" if routing == "free" else routing
    for method in TABLE.values():
        if method.classic and instance.groomed:
            yield method.name, "free" if method.turns else routing, True
        elif not (method.grooms or instance.groomed or ruled):
            yield method.name, fixed, method.splits
    for other in _DUPLEX:
        if other != routing:
            yield "auto", other, True
            yield "auto", other, False


def _run(instance: Instance, options: Options) -> Trial:
    plan, error, start = None, None, perf_counter()
    try:
        plan = solve(instance, **asdict(options))
    except (Infeasible, NoPlanFound, InputError) as refusal:
        error = str(refusal)
    return Trial(options.method, instance.routing, options.split, perf_counter() - start, plan, error)
