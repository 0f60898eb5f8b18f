"""Files in and saved plans out.

    bytes -> cells -> regions -> roles -> amounts -> Instance

``content`` recognises the format. Text, workbooks and Python's own rows all become a table of ``cells``.
``tables`` picks the one with the traffic, and gives its rows and columns their roles; ``networks`` reads the
files that declare nodes and demands apart. ``instances`` puts their rows in ``ring_order``, and has
``ringfast.traffic`` size them. Every stage enters what it reads, leaves out or doubts in one ledger, and any
doubt ends the reading. ``words`` knows what a single text means, ``side`` reads the files that stand beside
the traffic, and ``saved`` reads and writes ringfast's own JSON.
"""

_TABLES = ("list", "matrix", "csv", "tsv", "text", "xlsx", "xls", "ods")
FORMATS = (*_TABLES, "arcs", "trf", "json", "sndlib", "sndlib-xml", "n2p")
