"""``ringfast bound``."""

from time import perf_counter
from typing import Any

import click

from ringfast.api.reading import read
from ringfast.api.solving import lower_bound
from ringfast.errors import InvalidPlan
from ringfast.model.certificate import Bound
from ringfast.model.options import Options
from ringfast.report.summary import Fact, as_text, assumed
from ringfast.verify import certified_bound

from . import flags
from .answers import print_json


@click.command("bound")
@click.argument("file")
@flags.reading
@flags.split
@flags.time_limit
@click.option("--json", "as_json", is_flag=True, help="Print the bound and its certificate as JSON.")
def bound_command(file: str, as_json: bool, **given: Any) -> None:
    """Prove how many ADMs every plan for the traffic in FILE needs."""
    reading, options = flags.divide(given)
    Options(**options)  # a bad value is refused before a long read
    instance = read(file, **reading)
    start = perf_counter()
    bound = lower_bound(instance, **options)
    seconds = perf_counter() - start
    if (proved := certified_bound(instance, bound.certificate, split=options["split"])) != bound:
        raise InvalidPlan(f"the certificate proves {proved}, and not {int(bound)}")
    if as_json:
        figures = {"lower_bound": int(bound), "split": options["split"], "seconds": round(seconds, 6)}
        print_json(figures | {"certificate": _certificate(bound)}, indent=None)
        return
    scope = "" if options["split"] else ", for plans without splits"
    closing = [
        Fact("Lower bound", f"{int(bound)}, by a {bound.certificate.kind} certificate{scope}"),
        Fact("Time", f"{seconds:.3f} s"),
        Fact("Verified", "the certificate is valid"),
    ]
    click.echo(f"{as_text(assumed(instance))}\n\n{as_text(closing)}")


def _certificate(bound: Bound) -> dict[str, object]:
    """As a saved plan holds it."""
    values = bound.certificate.values()
    return {name: value.tolist() if hasattr(value, "tolist") else value for name, value in values.items()}
