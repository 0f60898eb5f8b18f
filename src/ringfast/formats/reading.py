"""The way in, for files of every format."""

from collections.abc import Sequence
from decimal import Decimal

from ringfast._support.files import FilePath, Source, errors_in, read_bytes, source_name
from ringfast.errors import InputError
from ringfast.instance import Instance

FORMATS = ("list", "matrix", "csv", "tsv", "text", "xlsx", "arcs", "trf", "json", "sndlib", "sndlib-xml")


def read(
    path: Source,
    *,
    ring: Sequence[str] | FilePath | None = None,
    rate: float | Decimal | str | None = None,
    routing: str | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read traffic or lightpaths from a path, an open file, or standard input for "-".

    ``ring`` is the node names in clockwise order (a sequence, a comma-separated list or a file), or
    "as-listed". ``rate`` is the traffic that one wavelength carries, in the file's own unit; without it,
    amounts are counts of lightpaths. The other keywords settle what the content leaves open: ``format``
    is one of FORMATS, ``columns`` names the source, target, amount and id, ``sheet`` picks from a
    workbook, and ``decimal`` is "point" or "comma". docs/formats.md has the rules.

    Raises InputError with the place and the cause. What was assumed or left out is in the instance's
    ``assumptions``.

    >>> from io import BytesIO
    >>> read(BytesIO(b"from,to,Gbps\\nA,C,25"), ring=["A", "B", "C"], rate=10)
    <Instance: 3 nodes, 3 lightpaths, clockwise>
    """
    # The readers load on first use, so that importing ringfast stays quick.
    from .content import read_content
    from .traffic.request import make_request

    if format is not None and not (isinstance(format, str) and format in FORMATS):
        raise InputError(f"unknown format {format!r:.60}; choose from {', '.join(FORMATS)}")
    request = make_request(
        ring=ring, rate=rate, routing=routing, format=format, columns=columns, sheet=sheet, decimal=decimal
    )
    with errors_in(path):
        instance = read_content(read_bytes(path), request)
    request.warn(stacklevel=2, prefix=f"{source_name(path)}: ")
    return instance
