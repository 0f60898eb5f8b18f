"""Every method, and every variant of the problem, on the same traffic."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from time import perf_counter

from .errors import Infeasible, InputError, NoPlanFound
from .instance import Instance
from .methods import TABLE
from .options import Options
from .plan import Plan
from .solve import solve

_DUPLEX = ("shortest", "free")


@dataclass(frozen=True)
class Trial:
    """One row of a comparison. It has a ``plan``, or else the ``error`` that says why not."""

    method: str
    routing: str
    split: bool
    seconds: float
    plan: Plan | None
    error: str | None = None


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
    reroute: Callable[[str], Instance] | None = None,
    on_trial: Callable[[Trial], object] | None = None,
) -> list[Trial]:
    """Run each method but "exact", then "auto" without splitting and with the duplex routings.

    The first trial is the default solve. ``time_limit`` is for each trial. ``reroute`` gives the
    instance for another routing; without it, the same lightpaths are routed that way. ``on_trial``
    is called as each ends.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    shared = Options(max_wavelengths=max_wavelengths, time_limit=time_limit, seed=seed, threads=threads)
    shared = replace(shared, max_adms_per_wavelength=max_adms_per_wavelength, channels=channels, gap=gap)
    reroute = reroute or (lambda routing: instance.replace(routing=routing))
    routed = {routing: reroute(routing) for routing in _DUPLEX if routing != instance.routing}
    routed[instance.routing] = instance
    trials = []
    for method, routing, split in variants(instance.routing):
        trials.append(_run(routed[routing], replace(shared, method=method, split=split)))
        if on_trial:
            on_trial(trials[-1])
    return trials


def variants(routing: str) -> Iterator[tuple[str, str, bool]]:
    """The (method, routing, split) of each trial, for traffic that is given with this routing."""
    yield "auto", routing, True
    yield "auto", routing, False
    fixed = "shortest" if routing == "free" else routing
    for method in TABLE.values():
        if not method.grooms:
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
