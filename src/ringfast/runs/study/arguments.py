"""A study's arguments, with every fault found that can be before any work is done."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from ringfast._support.arrays import is_whole
from ringfast.api.instance import Instance
from ringfast.errors import InputError
from ringfast.model.methods import TABLE
from ringfast.model.options import Options, unknown_method

from .trials import StudyMethod


def labelled_instances(instances: Any) -> list[tuple[str | int, Instance]]:
    listed = list(
        instances.items() if isinstance(instances, Mapping) else enumerate(_many("instances", instances))
    )
    for label, instance in listed:
        if not isinstance(instance, Instance):
            raise InputError(f"instance {label}: expected an Instance, not {type(instance).__name__}")
    return [(int(label) if is_whole(label) else str(label), instance) for label, instance in listed]


def labelled_methods(methods: Any) -> list[tuple[str, StudyMethod]]:
    """Functions of one name, such as lambdas, are told apart by a number."""
    given = (
        methods.items() if isinstance(methods, Mapping) else ((None, m) for m in _many("methods", methods))
    )
    listed, seen = [], Counter[str]()
    for label, method in given:
        if not (callable(method) or (isinstance(method, str) and method in TABLE)):
            raise unknown_method(method)
        name = _name(method) if label is None else str(label)
        seen[name] += 1
        listed.append((name if seen[name] == 1 else f"{name} ({seen[name]})", method))
    return listed


def checked_seeds(seeds: Any) -> list[int]:
    return [Options(seed=seed).seed for seed in _many("seeds", seeds)]


def checked_options(options: dict[str, Any]) -> Options:
    known = [field.name for field in fields(Options) if field.name not in ("method", "seed")]
    for name in options:
        if name not in known:
            choices = ", ".join(["seeds", "executor", "keep", "stop", *known])
            raise InputError(f"study has no option {name!r}; choose from {choices}")
    return Options(**options)


def _many(what: str, values: Any) -> list[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, even of one, not {values!r:.60}")
    return list(values)


def _name(method: Any) -> str:
    if isinstance(method, str):
        return method
    function = getattr(method, "func", method)  # of a partial
    return str(getattr(function, "__name__", type(function).__name__))
