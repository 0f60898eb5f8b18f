"""Files in and saved plans out.

    bytes -> CellTable -> Traffic -> Instance

``content`` recognises the format. Text, workbooks and Python's own rows all become a table of ``cells``,
which ``tables`` reads as a demand list or a matrix; SNDlib and node-link files are read by ``networks``.
Each gives rows between names, which ``traffic`` places on a ring and counts as lightpaths. ``saved`` reads
and writes ringfast's own JSON.
"""

from .reading import FORMATS, read
from .saved.plan_json import load

__all__ = ["FORMATS", "load", "read"]
