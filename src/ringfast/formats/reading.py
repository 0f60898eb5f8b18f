"""The way in: recognise a file's format from its content, and hand it to its reader."""

from collections.abc import Sequence
from decimal import Decimal

from ..errors import InputError
from ..files import FilePath, Source, errors_in, read_bytes
from ..instance import Instance
from .arc_list import read_arc_list
from .encoding import to_utf8
from .instance_json import instance_from
from .json_text import parse_json
from .table import split_table

FORMATS = ("arcs", "json")


def read(
    path: Source,
    *,
    ring: Sequence[str] | FilePath | None = None,
    rate: float | Decimal | str | None = None,
    routing: str | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    sheet: str | int | None = None,
) -> Instance:
    """Read an arc list or instance JSON from a path, an open file, or standard input for "-"."""
    with errors_in(path):
        text = to_utf8(read_bytes(path))
        if not text.strip():
            raise InputError("the file is empty")
        if format == "json" or text.lstrip().startswith(b"{"):
            return instance_from(parse_json(text), routing=routing)
        instance = read_arc_list(split_table(text, " "))
        return Instance(instance.nodes, instance.arcs, routing=routing or "clockwise")
