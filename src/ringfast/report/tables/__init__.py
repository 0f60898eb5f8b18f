"""The tables of a plan."""

from ringfast.report.parts import equipment_table, segment_table

__all__ = ["equipment_table", "segment_table"]
