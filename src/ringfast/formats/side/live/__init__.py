"""The ring in service: a saved plan, or a segment table with any sheets of parts beside it."""

from ringfast._support.files import Source, errors_in, read_bytes
from ringfast.formats.saved.plan_json import plan_from
from ringfast.formats.side.records import SideFiles
from ringfast.model.in_service import InService
from ringfast.model.instance import InstanceData
from ringfast.model.plan import PlanData

from .table import from_tables

_DERIVED = ("Equipment", "Parts", "Work order", "Spans", "Fill")  # sheets of ours that add nothing


def read_in_service(source: Source, wanted: InstanceData) -> PlanData | InService:
    """A table may have been edited. One that is infeasible, or is for another ring, is refused by row."""
    side = SideFiles()
    with errors_in(source), side.ledger.stopping():
        if (document := side.mapping(data := read_bytes(source))) is not None:
            return plan_from(document)
        return from_tables(side.tables(data, _DERIVED), wanted, side.ledger)
