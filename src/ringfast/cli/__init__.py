"""The ``ringfast`` command: flags in, library calls, output out. A module holds each subcommand."""

import click

from ringfast._version import __version__

from .batch import batch_command
from .bound import bound_command
from .compare import compare_command
from .exits import Program
from .generate import generate_command
from .saved import report_command, verify_command
from .score import score_command
from .solve import solve_command
from .what_if import what_if_command


@click.group(
    cls=Program,
    commands=[
        solve_command,
        verify_command,
        report_command,
        what_if_command,
        compare_command,
        bound_command,
        score_command,
        batch_command,
        generate_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 invalid plan or no plan, 2 bad input or usage, 130 interrupted, "
    "143 terminated.",
)
@click.version_option(__version__, prog_name="ringfast", message="%(prog)s %(version)s")
def main() -> None:
    """Assign wavelengths to the lightpaths or circuits on an optical ring, for the fewest SONET ADMs."""
