"""Words for the traffic and the ring, which every output shares."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfast.model.circuits import PROTECTIONS
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData

from .text import listed

_MOST_CIRCUITS_LISTED = 2_000  # about what a spreadsheet's cell holds


def noun(instance: InstanceData) -> str:
    return "circuit" if instance.groomed else "lightpath"


def is_plain(plan: PlanData) -> bool:
    """Whether it is a plan of the paper's problem, whose outputs have nothing to say of sites or circuits."""
    instance = plan.instance
    ruled = instance.sites or instance.limited or plan.in_service or plan.options.channels
    return not (instance.groomed or instance.km or ruled)


def span_name(instance: InstanceData, link: int) -> str:
    return f"{instance.name(link)} to {instance.name((link + 1) % instance.nodes)}"


def protections(instance: InstanceData) -> str:
    """Such as "3 upsr, 2 unprotected"."""
    counts = np.bincount(instance.protection_codes, minlength=len(PROTECTIONS)).tolist()
    words = [f"{count} {name}" for count, name in zip(counts, ("unprotected", *PROTECTIONS[1:]), strict=True)]
    return ", ".join(words[code] for code in (1, 2, 0) if counts[code])


def circuit_list(instance: InstanceData, circuits: NDArray[Any]) -> str:
    """The circuits by id, or else by number. Those that share an id are counted, as in "CKT-7 x 3"."""
    numbers = np.sort(circuits).tolist()
    counts = Counter(map(instance.ids.__getitem__, numbers) if instance.ids else numbers)
    names = [f"{label} x {count}" if count > 1 else str(label) for label, count in counts.items()]
    return listed(names, _MOST_CIRCUITS_LISTED)
