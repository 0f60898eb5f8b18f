"""What deserves a second look."""

from collections.abc import Iterator

from ringfast.model.channels import GRIDS, Grid, grid_for
from ringfast.model.plan import PlanData
from ringfast.report.spectrum import channel_list, spectrum
from ringfast.report.text import share

from .fact import Fact

_MOSTLY_EMPTY = 0.5


def notes(plan: PlanData) -> Iterator[Fact]:
    outgrown = [grid for grid in GRIDS if spectrum(plan).taken > grid.channels]
    if outgrown and plan.options.channels is None:
        yield Fact("Note", _channel_note(plan, outgrown[-1]))
    if plan.instance.time_slots and not (known := plan.stated_slots.known).all():
        channels = channel_list(plan.channels, set(plan.segments[~known, 3].tolist()))
        yield Fact(
            "Note",
            f"On {channels} the time slots are not all on record, so circuits were fitted there by load "
            "alone, and may find no free block. Enter the live circuits' slots in the column time_slots "
            "of the segment table, and keep that table.",
        )
    fill = plan.instance.assumptions.fill
    if fill is not None and fill < _MOSTLY_EMPTY and len(plan.segments) and not plan.instance.groomed:
        yield Fact(
            "Note",
            f"The traffic fills only {share(fill)} of its lightpaths. With --line, as in --line OC-192, "
            "circuits share wavelengths, which may take far fewer ADMs.",
        )
    if plan.instance.assumptions.symmetric and plan.instance.routing == "clockwise":
        yield Fact(
            "Note",
            "The traffic is symmetric, and each direction got its own clockwise lightpath. "
            "If these are duplex circuits, --routing free may be what is meant.",
        )


def _channel_note(plan: PlanData, outgrown: Grid) -> str:
    note = f"The plan needs more than {outgrown.channels} channels"
    if grid := grid_for(spectrum(plan).taken):
        note += f", so it takes the {grid.channels}-channel, {grid.spacing_ghz} GHz grid."
        note += " Those in service keep their frequencies." * bool(plan.in_service)
    else:
        note += ", so it fits neither the 40- nor the 80-channel grid."
    if plan.link_load <= outgrown.channels and not plan.in_service:
        note += f" The link load is low enough to try --max-wavelengths {outgrown.channels}."
    return note
