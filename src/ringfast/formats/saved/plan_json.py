"""A plan as self-contained JSON. plan.schema.json describes it."""

import re
from dataclasses import asdict, fields
from decimal import Decimal
from io import BytesIO, TextIOBase
from typing import IO, Any, BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

from ringfast._support.arrays import read_only, whole_rows
from ringfast._support.files import FilePath, atomic_write
from ringfast._version import __version__
from ringfast.errors import InputError
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.json_text import member, parse_json, write_json
from ringfast.model.certificate import Certificate, CostCertificate, class_of
from ringfast.model.equipment import CROSS_CONNECT, OPTIC, PORT, REGENERATOR, SIDES, WHOLE_SITE, Equipment
from ringfast.model.in_service import InService
from ringfast.model.instance import Assumptions
from ringfast.model.options import Options
from ringfast.model.plan import PROOFS, STOPS, Baseline, Phase, PlanData, with_chains
from ringfast.model.prices import PriceList, PriceRow
from ringfast.model.regenerators import check_reach
from ringfast.model.time_slots import TimeSlots

from .instance_json import FORMAT_VERSION, check_version, instance_document, instance_from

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
_COSTS = ("cost", "cost_bound", "cost_gap")
_DECIMAL = re.compile(r"[0-9]{1,400}(\.[0-9]{1,400})?")
# The tables of installed parts: each one's kind, and its columns among those of Equipment.
_PARTS = {
    "line_optics": (OPTIC, [0, 1, 3, 4]),
    "regenerators": (REGENERATOR, [0, 1]),
    "cross_connects": (CROSS_CONNECT, [0]),
    "client_ports": (PORT, [0, 3, 4]),
}


def save(plan: PlanData, path: FilePath | IO[str] | IO[bytes]) -> None:
    if not hasattr(path, "write"):
        with atomic_write(path) as stream:
            write_plan(plan, stream)
    elif isinstance(path, TextIOBase) or hasattr(path, "encoding"):
        cast(IO[str], path).write(to_json(plan))
    else:
        write_plan(plan, cast(BinaryIO, path))


def to_json(plan: PlanData) -> str:
    write_plan(plan, stream := BytesIO())
    return stream.getvalue().decode()


def from_json(text: str | bytes) -> PlanData:
    if not isinstance(text, str | bytes):
        raise InputError(f"expected a plan's JSON as text, not {type(text).__name__}")
    return plan_from(parse_json(to_utf8(text.encode(errors="replace") if isinstance(text, str) else text)))


def write_plan(plan: PlanData, stream: BinaryIO) -> None:
    document = {
        "format_version": FORMAT_VERSION,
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
    if plan.slots:
        document["time_slots"] = plan.slots.rows()
    if plan.reach is not None:
        document["reach"] = plan.reach
    if plan.slower:
        document["lines"] = tuple(plan.slower.items())
    if plan.prices:
        document |= _cost_document(plan, plan.prices)
    if len(plan.chains.rows):
        document["chains"] = {"arcs": plan.chains.rows}
    if live := plan.in_service:
        document["fresh_adms"] = plan.fresh_adms
        document["in_service"] = _in_service_document(live)
    write_json(document, stream)


def plan_from(document: Any) -> PlanData:
    _check_version(document)
    figures = {key: member(document, key, kind) for key, kind in _FIGURES.items()}
    for key, choices in (("stopped", STOPS), ("proof", PROOFS)):
        if figures[key] not in choices:
            raise InputError(f'"{key}" must be one of {", ".join(choices)}, not {figures[key]!r:.60}')
    assumptions = _assumptions(member(document, "assumptions", dict, {}))
    instance = instance_from(member(document, "instance", dict), assumptions=assumptions)
    segments = _segments(member(document, "segments", list))
    plan = PlanData(
        instance=instance,
        segments=segments,
        slots=_slots(document, len(segments)),
        reach=check_reach(document.get("reach"), instance),
        certificate=_certificate(member(document, "certificate", dict)),
        options=_options(member(document, "options", dict, {})),
        phases=tuple(map(_phase, member(document, "phases", list, ()))),
        threads=member(document, "threads", int, None),
        in_service=_in_service(member(document, "in_service", dict, None), document["format_version"]),
        fresh_adms=member(document, "fresh_adms", int, None),
        slower=_by_wavelength(document, "lines"),
        **_cost(document),
        **figures,
    )
    if (chains := member(document, "chains", dict, None)) is None:
        return plan
    return with_chains(plan, _table(member(chains, "arcs", list), 2, "chains"))


def _check_version(document: Any) -> None:
    if not isinstance(document, dict) or "format_version" not in document:
        raise InputError('not a saved plan: expected a JSON object with "format_version"')
    check_version(member(document, "format_version", int), "plan")


def _segments(rows: Any) -> NDArray[Any]:
    return _table(rows, 4, "segments")


def _table(rows: Any, columns: int, what: str) -> NDArray[Any]:
    """Values that would wrap in 32 bits stay wide, for ``verify`` to refuse."""
    table = whole_rows(rows, columns, what)
    narrow = table.astype(np.int32, copy=False)
    return read_only(narrow if np.array_equal(narrow, table) else table)


def _slots(document: dict[str, Any], segments: int) -> TimeSlots | None:
    rows = member(document, "time_slots", list, None)
    return None if rows is None else TimeSlots.listed(rows, segments)


def _in_service_document(live: InService) -> dict[str, Any]:
    return {
        "instance": instance_document(live.instance),
        "segments": live.segments,
        "adms": live.adms,
        "channels": tuple(live.channels.items()),
        **({"time_slots": live.slots.rows()} if len(live.slots.numbers) else {}),
        "lines": tuple(live.slower.items()),
        "parts": _parts_document(live.recorded),
        "regenerated": live.regenerated,
        "literal_ids": live.literal_ids,
        "notes": live.notes,
    }


def _parts_document(parts: Equipment) -> dict[str, Any]:
    tables = {name: parts.of_kind(kind)[:, columns] for name, (kind, columns) in _PARTS.items()}
    return {"services": parts.services, **tables}


def _parts(stated: dict[str, Any]) -> Equipment:
    services, lots = _phrases(stated, "services"), []
    for name, (kind, columns) in _PARTS.items():
        table = whole_rows(member(stated, name, list, ()), len(columns), name).astype(np.int64)
        rows = np.tile([0, WHOLE_SITE, kind, 0, 1], (len(table), 1))
        rows[:, columns] = table
        details = len(services) if kind == PORT else len(SIDES)
        if (table < 0).any() or (table >= 2**31).any() or (rows[:, 3] >= details).any():
            raise InputError(f'"{name}" has a number out of range')
        lots.append(rows.T)
    return Equipment.of(*lots, services=services)


def _in_service(stated: dict[str, Any] | None, version: int) -> InService | None:
    if stated is None:
        return None
    segments = _segments(member(stated, "segments", list))
    adms = _table(member(stated, "adms", list), 2, "adms")
    if any(table.size and not 0 <= table.min() <= table.max() < 2**31 for table in (segments, adms)):
        raise InputError('"in_service" has a segment or an ADM with a number out of range')
    return InService(
        instance_from(member(stated, "instance", dict)),
        segments,
        adms,
        _by_wavelength(stated, "channels"),
        _slots(stated, len(segments)) or TimeSlots.unknown(len(segments)),
        _parts(member(stated, "parts", dict, {})),
        member(stated, "regenerated", bool, False),
        member(stated, "literal_ids", bool, version < 3),
        _phrases(stated, "notes"),
        _by_wavelength(stated, "lines"),
    )


def _by_wavelength(stated: dict[str, Any], key: str) -> dict[int, str]:
    rows = member(stated, key, list, ())
    if not all(
        isinstance(row, list) and list(map(type, row)) == [int, str] and abs(row[0]) < 2**31 for row in rows
    ):
        raise InputError(f'"{key}" must list pairs of a wavelength and its {key[:-1]}')
    return dict(rows)


def _cost_document(plan: PlanData, prices: PriceList) -> dict[str, Any]:
    listed = {part: None if price is None else f"{price:f}" for part, price in prices.stated[0].items()}
    return {
        **{key: getattr(plan, key) for key in _COSTS},
        "prices": listed,
        "currency": prices.currency,
        "fewest": plan.fewest and {"adms": plan.fewest.adms, "cost": plan.fewest.cost},
        "cost_certificate": plan.cost_certificate and _certificate_document(plan.cost_certificate),
    }


def _cost(document: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {key: _money(document, key) for key in _COSTS}
    if (listed := member(document, "prices", dict, None)) is not None:
        if not all(
            text is None or (type(text) is str and _DECIMAL.fullmatch(text)) for text in listed.values()
        ):
            raise InputError('"prices" must give each part a decimal in quotes, or null')
        currency = member(document, "currency", str, None)
        rows = [
            PriceRow(part, text and Decimal(text), currency, f"{part!r:.60}") for part, text in listed.items()
        ]
        values["prices"] = PriceList(rows)
    if (fewest := member(document, "fewest", dict, None)) is not None:
        values["fewest"] = Baseline(member(fewest, "adms", int), True, _money(fewest, "cost"))
    if (certificate := member(document, "cost_certificate", dict, None)) is not None:
        values["cost_certificate"] = _certificate(certificate)
    return values


def _money(stated: dict[str, Any], key: str) -> Any:
    return stated[key] if type(stated.get(key)) is int else member(stated, key, float, None)


def _certificate_document(certificate: Certificate) -> dict[str, Any]:
    tables = certificate.tables()
    numbers = {name: int(getattr(certificate, name)) for name in certificate.widths() if name not in tables}
    document: dict[str, Any] = {"kind": certificate.kind, **numbers, **tables}
    if isinstance(certificate, CostCertificate):
        document["parts"] = tuple(  # write_json takes no arrays within a list
            {key: np.asarray(value).tolist() for key, value in _certificate_document(part).items()}
            for part in certificate.parts
        )
    return document


def _certificate(stated: dict[str, Any]) -> Certificate:
    kind = member(stated, "kind", str)
    values: dict[str, Any] = {
        name: whole_rows(member(stated, name, list), width, name).astype(np.int64)
        if width
        else member(stated, name, int)
        for name, width in class_of(kind).widths().items()
        if stated.get(name) is not None
    }
    if kind == CostCertificate.kind:
        parts = member(stated, "parts", list)
        values["parts"] = tuple(_certificate(member({"part": part}, "part", dict)) for part in parts)
    return class_of(kind)(kind, **values)


def _options(stated: dict[str, Any]) -> Options:
    return Options(**{field.name: stated[field.name] for field in fields(Options) if field.name in stated})


def _phase(stated: object) -> Phase:
    if not isinstance(stated, dict):
        raise InputError(f'each of "phases" must be an object, not {stated!r:.60}')
    return Phase(member(stated, "name", str), member(stated, "arcs", int), member(stated, "adms", int))


def _assumptions(stated: dict[str, Any]) -> Assumptions:
    return Assumptions(
        ring_order=member(stated, "ring_order", str, None),
        rate=member(stated, "rate", str, None),
        left_out=_phrases(stated, "left_out"),
        symmetric=member(stated, "symmetric", bool, False),
        read_as=_phrases(stated, "read_as"),
        fill=member(stated, "fill", float, None),
    )


def _phrases(stated: dict[str, Any], key: str) -> tuple[str, ...]:
    phrases = tuple(member(stated, key, list, ()))
    if not all(isinstance(phrase, str) for phrase in phrases):
        raise InputError(f'"{key}" must be a list of strings')
    return phrases
