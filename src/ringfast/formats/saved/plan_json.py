"""A plan as self-contained JSON. plan.schema.json describes it."""

from dataclasses import asdict, fields
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import read_only, whole_rows
from ringfast._support.files import FilePath, Source, atomic_write, errors_in, read_bytes
from ringfast._version import __version__
from ringfast.certificate import Certificate, class_of
from ringfast.errors import InputError
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.json_text import member, parse_json, write_json
from ringfast.instance import Assumptions
from ringfast.options import Options
from ringfast.plan import PROOFS, STOPS, Phase, Plan

from .instance_json import instance_document, instance_from

FORMAT_VERSION = 2  # the latest. A plan is saved in the earliest that can hold it.

_FIGURES = {
    "adms": int,
    "lower_bound": int,
    "gap": float,
    "optimal": bool,
    "wavelengths": int,
    "splits": int,
    "stopped": str,
    "certified_bound": int,
    "proof": str,
}


def save(plan: Plan, path: FilePath) -> None:
    with atomic_write(path) as stream:
        write_plan(plan, stream)


def write_plan(plan: Plan, stream: BinaryIO) -> None:
    document = {
        "format_version": class_of(plan.certificate.kind).format_version,
        "written_by": f"ringfast {__version__}",
        **{key: kind(getattr(plan, key)) for key, kind in _FIGURES.items()},
        "options": asdict(plan.options),
        "threads": plan.threads,
        "phases": tuple(
            {"name": name, "arcs": int(arcs), "adms": int(adms)} for name, arcs, adms in plan.phases
        ),
        "assumptions": asdict(plan.instance.assumptions),
        "instance": instance_document(plan.instance),
        "segments": plan.segments,
        "certificate": _certificate_document(plan.certificate),
    }
    write_json(document, stream)


def load(path: Source) -> Plan:
    """Read a saved plan from a path, an open file, or standard input for "-".

    Only the structure is checked, and the figures are kept as stated: ``verify`` finds false ones.
    """
    with errors_in(path):
        return plan_from(parse_json(to_utf8(read_bytes(path))))


def plan_from(document: Any) -> Plan:
    _check_version(document)
    figures = {key: member(document, key, kind) for key, kind in _FIGURES.items()}
    for key, choices in (("stopped", STOPS), ("proof", PROOFS)):
        if figures[key] not in choices:
            raise InputError(f'"{key}" must be one of {", ".join(choices)}, not {figures[key]!r:.60}')
    assumptions = _assumptions(member(document, "assumptions", dict, {}))
    return Plan(
        instance=instance_from(member(document, "instance", dict), assumptions=assumptions),
        segments=_segments(member(document, "segments", list)),
        certificate=_certificate(member(document, "certificate", dict)),
        options=_options(member(document, "options", dict, {})),
        phases=tuple(map(_phase, member(document, "phases", list, ()))),
        threads=member(document, "threads", int, None),
        **figures,
    )


def _check_version(document: Any) -> None:
    if not isinstance(document, dict) or "format_version" not in document:
        raise InputError('not a saved plan: expected a JSON object with "format_version"')
    version = member(document, "format_version", int)
    if version > FORMAT_VERSION:
        raise InputError(
            f"the plan has format_version {version}, and ringfast {__version__} reads only up to "
            f"{FORMAT_VERSION}; upgrade ringfast"
        )
    if version < 1:
        raise InputError(f"there is no format_version {version}")


def _segments(rows: Any) -> NDArray[Any]:
    """Values that would wrap in 32 bits stay wide, for ``verify`` to refuse."""
    table = whole_rows(rows, 4, "segments")
    narrow = table.astype(np.int32, copy=False)
    return read_only(narrow if np.array_equal(narrow, table) else table)


def _certificate_document(certificate: Certificate) -> dict[str, Any]:
    tables = certificate.tables()
    numbers = {name: int(getattr(certificate, name)) for name in certificate.widths() if name not in tables}
    return {"kind": certificate.kind, **numbers, **tables}


def _certificate(stated: dict[str, Any]) -> Certificate:
    kind = member(stated, "kind", str)
    values: dict[str, Any] = {
        name: whole_rows(member(stated, name, list), width, name).astype(np.int64)
        if width
        else member(stated, name, int)
        for name, width in class_of(kind).widths().items()
        if stated.get(name) is not None
    }
    return class_of(kind)(kind, **values)


def _options(stated: dict[str, Any]) -> Options:
    return Options(**{field.name: stated[field.name] for field in fields(Options) if field.name in stated})


def _phase(stated: object) -> Phase:
    if not isinstance(stated, dict):
        raise InputError(f'each of "phases" must be an object, not {stated!r:.60}')
    return Phase(member(stated, "name", str), member(stated, "arcs", int), member(stated, "adms", int))


def _assumptions(stated: dict[str, Any]) -> Assumptions:
    left_out = tuple(member(stated, "left_out", list, ()))
    if not all(isinstance(phrase, str) for phrase in left_out):
        raise InputError('"left_out" must be a list of strings')
    return Assumptions(
        ring_order=member(stated, "ring_order", str, None),
        rate=member(stated, "rate", str, None),
        left_out=left_out,
        symmetric=member(stated, "symmetric", bool, False),
    )
