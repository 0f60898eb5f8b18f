"""The flags that say how to read a file. Each is named as the argument of ``read`` that it becomes."""

import click

from ringfast.formats import FORMATS
from ringfast.instance import ROUTINGS

READING = (
    click.option(
        "--ring",
        metavar="NAMES|FILE",
        help="The nodes in clockwise order: names with commas between, a file of names, or 'as-listed'.",
    ),
    click.option(
        "--rate", metavar="NUMBER", help="The traffic that one wavelength carries, in the file's unit."
    ),
    click.option(
        "--routing",
        type=click.Choice(ROUTINGS),
        help="Which way lightpaths run; 'shortest' and 'free' are for duplex circuits.  [default: clockwise]",
    ),
    click.option(
        "--format", type=click.Choice(FORMATS), help="The file's format, if not what it looks like."
    ),
    click.option("--columns", metavar="SOURCE,TARGET[,AMOUNT[,ID]]", help="The columns of a demand list."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option(
        "--decimal",
        type=click.Choice(("point", "comma")),
        help="The decimal mark, if the file leaves it open.",
    ),
)
FILES = ("ring",)  # those that may name a file, which no output may replace
