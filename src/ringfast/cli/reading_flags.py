"""The flags that say how to read a file. Each is named as the argument of ``read`` that it becomes."""

import click

from ringfast.formats import FORMATS
from ringfast.model.instance import ROUTINGS

READING = (
    click.option(
        "--ring",
        metavar="NAMES|FILE",
        help="The nodes in clockwise order: names with commas between, a file of names, "
        "their number, or 'as-listed'.",
    ),
    click.option(
        "--sites",
        metavar="FILE",
        help="The sites in clockwise order, with km to the next, max ADMs and hand-over.",
    ),
    click.option(
        "--rate", metavar="NUMBER", help="The traffic that one wavelength carries, in the file's unit."
    ),
    click.option(
        "--line",
        metavar="NAME|SLOTS",
        help="Let circuits share wavelengths of this line, such as OC-192 or OTU4. "
        "With --prices, it may be a choice: OC-48,OC-192.",
    ),
    click.option(
        "--rows",
        type=click.Choice(("circuits", "traffic")),
        help="Whether each row stays whole, or amounts add up.  [default: circuits for a list with --line]",
    ),
    click.option("--protection", metavar="NAME", help="none, upsr or blsr, for the rows that state none."),
    click.option("--services", metavar="FILE", help="Your own services, with their sizes in slots."),
    click.option(
        "--no-time-slots",
        "time_slots",
        flag_value=False,
        default=None,
        help="Plan by load alone, for equipment that can change slots at every ADM.",
    ),
    click.option("--growth", metavar="FACTOR", help="Multiply the traffic, as by 1.5."),
    click.option(
        "--routing",
        type=click.Choice(ROUTINGS),
        help="Which way lightpaths run; 'shortest' and 'free' are for duplex circuits.  "
        "[default: clockwise, or free with --line]",
    ),
    click.option(
        "--format", type=click.Choice(FORMATS), help="The file's format, if not what it looks like."
    ),
    click.option(
        "--columns",
        metavar="SOURCE,TARGET[,AMOUNT[,ID]]",
        help="The columns of a demand list, and then any of quantity=, service= and protection=.",
    ),
    click.option(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        help="Read only these rows of a list; != leaves them out. May be repeated.",
    ),
    click.option(
        "--ignore",
        metavar="COLUMN",
        multiple=True,
        help="This column does not pick rows: read them all. May be repeated.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option(
        "--table", type=int, metavar="N", help="Which of several tables in one file or sheet, from 1."
    ),
    click.option(
        "--hidden", type=click.Choice(("read", "skip")), help="What becomes of hidden and struck-out rows."
    ),
    click.option(
        "--decimal",
        type=click.Choice(("point", "comma")),
        help="The decimal mark, if the file leaves it open.",
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding, in place of the one detected."),
)
FILES = ("ring", "sites", "services")  # those that may name a file, which no output may replace
