"""``ringfast generate``."""

import sys
from pathlib import Path

import click

from ringfast._support.files import atomic_write
from ringfast.api.generating import generate
from ringfast.formats.saved.instance_json import write_instance
from ringfast.formats.tables.arc_list import write_arc_list
from ringfast.traffic.families import FAMILIES

from .destinations import check_writable


@click.command("generate", epilog=f"Families: {', '.join(FAMILIES)}.")
@click.argument("family", type=click.Choice(FAMILIES), metavar="FAMILY")
@click.argument("nodes", type=int)
@click.argument("arcs", type=int, required=False)
@click.option(
    "--seed", type=int, default=1, show_default=True, metavar="N", help="The traffic's random seed."
)
@click.option("-o", "--output", metavar="PATH", help="Write here: instance JSON for .json, else an arc list.")
def generate_command(family: str, nodes: int, arcs: int | None, seed: int, output: str | None) -> None:
    """Print synthetic traffic as an arc list.

    The same arguments always give the same traffic. All-to-all and the worst cases need no ARCS.
    """
    if arcs is None and family not in ("all-to-all", "worst-paper", "worst-improved"):
        raise click.UsageError("Missing argument 'ARCS'.")
    if output is None or output == "-":
        write_arc_list(generate(family, nodes, arcs or 0, seed), sys.stdout.buffer)
        sys.stdout.flush()
        return
    check_writable(Path(output))
    write = write_instance if Path(output).suffix.lower() == ".json" else write_arc_list
    with atomic_write(output) as stream:
        write(generate(family, nodes, arcs or 0, seed), stream)
