"""From what a user's function returned to a plan that ``verify`` can hold to the study's rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from ringfast._grooming.bounds.nodes import node_bound
from ringfast._lightpaths.bounds.simple import simple_bound
from ringfast._support.arrays import whole_rows
from ringfast._support.counting import adms_of
from ringfast.errors import InvalidPlan
from ringfast.in_service import InService
from ringfast.instance import Instance
from ringfast.methods import EXTERNAL
from ringfast.options import Options
from ringfast.plan import Assignment, Plan, assemble
from ringfast.problem import Problem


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
    limits = options.wavelength_limit, options.max_adms_per_wavelength
    problem = Problem.of(instance, options.split, *limits, live)
    bound = simple_bound(problem) if problem.plain else node_bound(problem)
    return assemble(instance, assignment, bound, replace(options, method=EXTERNAL), in_service=live)
