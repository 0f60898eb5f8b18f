"""Circuits, site rules and a ring in service, in the compact model of the exact method."""

from dataclasses import replace
from functools import partial

import numpy as np

from ringfast._support.limits import check_circuits
from ringfast.errors import Infeasible, NoPlanFound
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.model.problem import Problem
from ringfast.solver.call import Call
from ringfast.solver.circuits.bounds.nodes import node_bound
from ringfast.solver.circuits.exact.compact import Compact, variables_for
from ringfast.solver.circuits.kinds import Kinds
from ringfast.solver.circuits.refusals import check_rules
from ringfast.solver.engine.budget import Budget

from .named import Named, check_size, settled

MOST_VARIABLES = 400_000  # each has two rows of its own, and these take some twenty seconds to build
ANY_GAP = 1e9  # ends a solve at its first plan

LEGEND = [
    "adm_V_wW: 1 if wavelength W has an ADM at node V, installed or new.",
    "blsr_wW: 1 if wavelength W may carry blsr circuits.",
    "seg_cC_O_T_wW: circuits like circuit C with a segment clockwise from node O to node T on wavelength W.",
    "  Like circuits have the same ends, size and protection. Kept ones have no variables.",
]


def circuit_model(
    instance: InstanceData, problem: Problem, options: Options, live: InService | None
) -> Named:
    """The model has the wavelengths that a plan could use if it is as cheap as a first one."""
    check_circuits(len(problem.arcs))
    check_rules(instance, problem)
    if not len(kinds := Kinds(problem)):
        return settled(len(kinds.installed))
    advice = (
        "it grows as wavelengths x kinds of circuit" + ", and is far smaller without splits" * problem.split
    )
    check = partial(check_size, most=MOST_VARIABLES, advice=advice)
    check(variables_for(kinds, int(node_bound(problem))))  # the least that it could be, before any search
    adms = _first_cost(instance, problem, options, live)
    check(variables_for(kinds, adms))
    compact = Compact(kinds, adms)
    model = compact.model()
    scope = (
        f"Only plans of at most {adms} ADMs are in the model. If there is any plan, the best is among them."
    )
    return Named(model, _names(kinds, compact, len(model.cost)), [*LEGEND, scope])


def _first_cost(instance: InstanceData, problem: Problem, options: Options, live: InService | None) -> int:
    """With no plan, the model is still written, since it is a way to check that there is none."""
    try:
        return Call(instance, replace(options, gap=ANY_GAP, threads=1), Budget(), live).plan().adms
    except (Infeasible, NoPlanFound):
        return problem.most_adms


def _names(kinds: Kinds, compact: Compact, count: int) -> list[str]:
    """Wavelengths in service keep their numbers, and new ones take the lowest that are free."""
    free = np.setdiff1d(np.arange(compact.wavelengths), kinds.in_service)
    numbers = np.r_[kinds.in_service, free][: compact.wavelengths].tolist()
    example = np.minimum.reduceat(kinds.circuits, kinds.copies.cumsum() - kinds.copies).tolist()
    legs = [f"seg_c{example[leg.kind]}_{leg.origin}_{leg.termination}" for leg in compact.legs]
    names = np.empty(count, object)
    for row, number in enumerate(numbers):
        names[compact.adm[row]] = [f"adm_{node}_w{number}" for node in range(compact.nodes)]
        names[compact.blsr[row]] = f"blsr_w{number}"
        names[compact.flow[row]] = [f"{leg}_w{number}" for leg in legs]
    return list(names)
