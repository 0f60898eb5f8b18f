"""Files in: traffic, and saved plans."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from ringfast._support.files import FilePath, Source, errors_in, read_bytes
from ringfast.formats.saved import plan_json
from ringfast.model.instance import Routing
from ringfast.model.sites import Site

from .instance import Instance, held_instance
from .plan import Plan, held_plan


def read(
    path: Source,
    *,
    ring: Sequence[str] | FilePath | int | None = None,
    rate: float | Decimal | str | None = None,
    routing: Routing | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    line: str | int | Sequence[str] | None = None,
    rows: Literal["circuits", "traffic"] | None = None,
    protection: str | None = None,
    services: Source | Mapping[str, int] | None = None,
    sites: Source | Mapping[Any, Site] | None = None,
    growth: float | Decimal | str | None = None,
    where: Mapping[str, Any] | Sequence[str] | str | None = None,
    table: int | str | None = None,
    hidden: Literal["read", "skip"] | None = None,
    ignore: Sequence[str] | str | None = None,
    encoding: str | None = None,
    time_slots: bool | None = None,
) -> Instance:
    """Read traffic, lightpaths or circuits from a path, an open file, or standard input for "-".

    ``ring`` is the node names in clockwise order (a sequence, a comma-separated list or a file), their
    number, or "as-listed". ``sites`` is a file with that order, the km between sites and their rules.
    ``rate`` is the traffic that one wavelength carries, in the file's own unit; without it, amounts are
    counts of lightpaths. ``growth`` is a factor on the traffic.

    ``line`` turns grooming on: a name such as "OC-192", a list to choose from, or a number of slots.
    ``rows`` says whether rows are whole "circuits", or "traffic" that adds up.
    ``protection`` is for the rows that state none, and ``services`` gives the slots of the user's own
    services. ``time_slots=False`` plans by load alone.

    The other keywords settle what the content leaves open: ``format`` is one of FORMATS, ``columns`` names
    the source, target, amount and id, ``sheet`` and ``table`` pick one of several, ``where`` picks rows, as
    in "Year=2027", and ``ignore`` names columns that pick none. ``hidden`` is "read" or "skip" for hidden and
    struck-out rows, ``decimal`` is "point" or "comma", and ``encoding`` replaces the one detected.

    Raises one InputError for all that could change the traffic, with the place and the way out of each. What
    was read, assumed or left out is in the instance's ``assumptions``. docs/untidy-tables.md has the rules.

    >>> from io import BytesIO
    >>> read(BytesIO(b"from,to,Gbps\\nA,C,25"), ring=["A", "B", "C"], rate=10)
    <Instance: 3 nodes, 3 lightpaths, clockwise>
    """
    keywords = dict(locals())
    from ringfast.formats.content import read_file  # on first use, so that importing ringfast stays quick

    return held_instance(read_file(path, keywords))


def load(path: Source) -> Plan:
    """Read a saved plan from a path, an open file, or standard input for "-".

    Only the structure is checked, and the figures are kept as stated: ``verify`` finds false ones.
    """
    with errors_in(path):
        return held_plan(plan_json.from_json(read_bytes(path)))
