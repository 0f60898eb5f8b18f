"""From an instance to a plan, or to a bound alone."""

from collections.abc import Callable
from os import PathLike

from ringfast._support.files import FilePath
from ringfast.errors import InputError
from ringfast.model.certificate import Bound
from ringfast.model.in_service import InService
from ringfast.model.methods import MethodName
from ringfast.model.options import CutLink, Minimise, Options, Stop, Ties
from ringfast.model.plan import Progress, changed, unpriced
from ringfast.model.regenerators import check_reach
from ringfast.report.order import Prices, beyond_reach, price_list, warn_of_strangers
from ringfast.solver.call import Call
from ringfast.solver.engine.budget import Budget
from ringfast.solver.keeping import check_new_line
from ringfast.solver.scoring import checked_start

from .instance import Instance
from .keeping import beside_kept
from .plan import Interrupted, Plan, held_plan
from .reading import load


def solve(
    instance: Instance,
    *,
    method: MethodName = "auto",
    split: bool = True,
    max_wavelengths: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    transform: bool = False,
    cut_link: CutLink | None = None,
    max_adms_per_wavelength: int | None = None,
    channels: str | None = None,
    keep: Plan | InService | FilePath | None = None,
    stop: Stop | None = None,
    gap: float | None = None,
    ties: Ties = "first",
    start: Plan | FilePath | None = None,
    effort: float = 1.0,
    prices: Prices = None,
    reach: float | None = None,
    minimise: Minimise | None = None,
) -> Plan:
    """Assign wavelengths to the instance's traffic, for as few ADMs or as low a cost as the method finds.

    With no ``time_limit`` the work is counted, and the same instance, ``seed`` and ``threads`` give the
    same plan. ``transform`` applies Merging, Combining and Splitting afterwards. ``cut_link`` picks the
    blue link for the paper's methods, or is "all". ``progress`` is called in the caller's thread.
    ``channels`` lists those at hand, as in "C21-C40,C45". ``keep`` is the plan in service, or its file: its
    circuits that are still wanted stay as they are, and its ADMs stay installed. The search ends early
    once ``stop.is_set()``, or once the proven gap is at most ``gap``. ``start`` is a plan of this
    instance to search on from, or its file. ``effort`` multiplies the counted work.

    With ``prices``, a file or a mapping, the search is for the least total of the parts table, with
    regenerators for ``reach`` km. ``minimise="adms"`` only prices the plan of fewest ADMs.

    Raises InputError for bad arguments, Infeasible or NoPlanFound if a limit or a rule is not met, and
    Interrupted, with the best plan so far, on Ctrl-C.

    >>> solve(Instance(3, [(0, 2), (2, 1), (1, 0)]))
    <Plan: 4 ADMs, bound 4, 2 wavelengths>
    """
    later = max_adms_per_wavelength, channels, gap, ties, effort, minimise
    options = Options(method, split, max_wavelengths, time_limit, seed, threads, transform, cut_link, *later)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r:.60}")
    budget = _budget_for(instance, options, stop, keeps=keep is not None)
    priced, reach = price_list(prices), check_reach(reach, instance)
    options.check_prices(instance, bool(priced))
    if priced and priced is not prices:
        warn_of_strangers(priced, instance)
    instance, live = beside_kept(instance, options, keep)
    if live and not priced:
        check_new_line(instance, live)
    start = load(start) if isinstance(start, str | PathLike) else start
    first = None if start is None else checked_start(instance, options, live, start)
    plan = held_plan(Call(instance, options, budget, live, progress, priced, reach).plan(first))
    if fault := beyond_reach(plan):
        vars(fault)["plan"] = changed(unpriced(plan), reach=None)
        raise fault
    if plan.stopped == "interrupted":
        raise Interrupted(plan)
    return plan


def lower_bound(
    instance: Instance, *, split: bool = True, time_limit: float | None = None, stop: Stop | None = None
) -> Bound:
    """The ADMs that every plan needs: an int, with the ``certificate`` that proves it.

    >>> int(lower_bound(Instance(3, [(0, 2), (2, 1), (1, 0)]), split=False))
    6
    """
    options = Options(split=split, time_limit=time_limit)
    return Call(instance, options, _budget_for(instance, options, stop)).bound()


def _budget_for(instance: Instance, options: Options, stop: Stop | None, keeps: bool = False) -> Budget:
    """Check the call's arguments against each other, and start its clock."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}")
    options.check_for(instance, keeps)
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise InputError(f"stop must have a method is_set, as a threading.Event has, not {stop!r:.60}")
    return Budget(options.time_limit, stop)
