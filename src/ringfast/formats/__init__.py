"""Files in and saved plans out: a module for each format, over one table reader.

    bytes -> Table -> Traffic -> Instance

``content`` recognises the format. Text, workbooks and Python's own rows all become a ``table``, which
``tabular`` hands to ``demand_list`` or ``matrix``; SNDlib and node-link files become a ``network``. Each
gives ``traffic`` between names, which ``ring_order`` places and ``lightpaths`` counts. Arc lists and
instance JSON hold lightpaths already.
"""

from .reading import FORMATS, read
from .saved.plan_json import load

__all__ = ["FORMATS", "load", "read"]
