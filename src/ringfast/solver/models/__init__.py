"""A problem as an integer program, and as the lines of a file that any solver can read."""

from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.options import Options
from ringfast.model.problem import Problem

from .circuits import circuit_model
from .lightpaths import lightpath_model
from .named import Named
from .writing import WRITERS

__all__ = ["WRITERS", "model_for"]


def model_for(instance: InstanceData, options: Options, live: InService | None) -> Named:
    problem = Problem.of(instance, options, live)
    if problem.plain:
        return lightpath_model(instance, problem)
    return circuit_model(instance, problem, options, live)
