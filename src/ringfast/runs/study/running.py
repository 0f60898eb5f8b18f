"""From a study's arguments to its table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import product
from typing import Any, Unpack

from ringfast._support.files import FilePath
from ringfast.api.instance import Instance
from ringfast.api.keeping import beside_kept
from ringfast.api.plan import Plan
from ringfast.errors import Error, InputError
from ringfast.model.in_service import InService
from ringfast.model.methods import TABLE
from ringfast.model.options import CommonOptions, Options, Stop
from ringfast.solver.engine.run import usable_cores

from .arguments import checked_options, checked_seeds, labelled_instances, labelled_methods
from .dispatch import gather
from .table import StudyTable, tabulate
from .trials import Setting, StudyMethod


def study(
    instances: Iterable[Instance] | Mapping[Any, Instance],
    methods: Iterable[StudyMethod] | Mapping[str, StudyMethod],
    *,
    seeds: Iterable[int] = (0,),
    executor: Executor | None = None,
    keep: Plan | InService | FilePath | None = None,
    stop: Stop | None = None,
    **options: Unpack[CommonOptions],
) -> StudyTable:
    """Run each method on each instance with each seed, and return a table with a row for each.

    A method is a name, or a function from an instance to segments, which also gets those of ``solve``'s
    keywords that it names, such as ``seed``. Every plan is verified under the options. A bad plan or an
    exception is a row with an ``error``. All gaps of one instance use its best bound. Mappings give their
    keys as labels. Without an ``executor`` it uses threads, and one that is passed is left open.
    """
    rings, rivals, seeds = labelled_instances(instances), labelled_methods(methods), checked_seeds(seeds)
    checked = checked_options(dict(options))
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise InputError(f"stop must have a method is_set, as a threading.Event has, not {stop!r:.60}")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    settings = [_setting(label, ring, checked, keep) for label, ring in rings]
    searches = any(isinstance(method, str) and TABLE[method].searches for _, method in rivals)
    trials = [partial(one.run, method, seed) for one, (_, method), seed in product(settings, rivals, seeds)]
    bounds = [] if searches or not trials else [setting.bound for setting in settings]

    # A search takes every core unless told otherwise, and trials that share cores would be timed wrongly.
    cores_each = checked.threads or (usable_cores() if searches else 1)
    threads = ThreadPoolExecutor(max(1, usable_cores() // cores_each), "ringfast")
    try:
        outcomes = gather(executor or threads, trials, stop)
        more = gather(executor or threads, bounds, stop)
    finally:
        threads.shutdown(wait=False)
    return tabulate([label for label, _ in rings], [label for label, _ in rivals], seeds, outcomes, more)


def _setting(label: str | int, instance: Instance, options: Options, keep: Any) -> Setting:
    try:
        instance, live = beside_kept(instance, options, keep)
    except Error as error:
        error.add_note(f"raised for instance {label} of the study")
        raise
    return Setting(instance, options, live)
