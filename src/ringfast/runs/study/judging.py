"""From what a user's function returned to a plan that ``verify`` can hold to the study's rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from ringfast._support.arrays import whole_rows
from ringfast.api.instance import Instance
from ringfast.api.plan import Plan, held_plan
from ringfast.errors import InvalidPlan
from ringfast.model.counting import adms_of
from ringfast.model.in_service import InService
from ringfast.model.methods import EXTERNAL
from ringfast.model.options import Options
from ringfast.model.plan import Assignment, assemble
from ringfast.model.problem import Problem
from ringfast.solver.call import counted_bound


def judged(instance: Instance, found: Any, options: Options, live: InService | None) -> Plan:
    """Of a whole plan only the segments count: its figures and its bound may be for another problem."""
    table = whole_rows(found.segments if isinstance(found, Plan) else found, 4, "segments")
    scored = Plan.from_segments(instance, table)
    assignment = Assignment(scored.segments, scored.adms, scored.wavelengths)
    if live:  # scoring renumbered the wavelengths, but those in service are known by their numbers
        numbers, segments = np.unique(table[:, 3]), scored.segments.copy()
        if numbers.max(initial=0) >= 2**31:
            raise InvalidPlan(f"the wavelength number {numbers.max()} is too large")
        segments[:, 3] = numbers[segments[:, 3]]
        assignment = Assignment(segments, len(adms_of(segments, live.adms)), scored.wavelengths)
    bound = counted_bound(Problem.of(instance, options, live))
    return held_plan(
        assemble(instance, assignment, bound, replace(options, method=EXTERNAL), in_service=live)
    )
