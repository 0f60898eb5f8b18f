"""From an instance to a plan."""

from collections.abc import Callable

import numpy as np

from .certificate import Bound
from .counting import simple_bound
from .instance import Instance
from .options import Options
from .plan import Assignment, Plan, Progress, assemble


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    split: bool = True,
    max_wavelengths: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    transform: bool = False,
    cut_link: int | str | None = None,
) -> Plan:
    """Give each lightpath a wavelength of its own."""
    options = Options(method, split, max_wavelengths, time_limit, seed, threads, transform, cut_link)
    options.check_for(instance.nodes, instance.routing)
    each = np.arange(len(instance.arcs), dtype=np.int32)
    assignment = Assignment(np.column_stack([each, instance.arcs, each]), 2 * len(each), len(each))
    return assemble(instance, assignment, simple_bound(instance), options)


def lower_bound(instance: Instance, *, split: bool = True, time_limit: float | None = None) -> Bound:
    """The paper's bound."""
    return simple_bound(instance)
