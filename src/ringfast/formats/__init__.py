"""Files in and saved plans out.

    bytes -> cells -> regions -> roles -> amounts -> Instance

``content`` recognises the format. Text, workbooks and Python's own rows all become a table of ``cells``.
``tables`` cuts that into regions, picks the one with the traffic, and gives each of its rows and columns a
role; ``networks`` reads the files that declare nodes and demands apart. Both hand rows between names to
``traffic``, which sizes them and puts them on a ring. Every stage enters what it reads, leaves out or doubts
in the ``ledger``. ``words`` knows what a single text means, ``side`` reads the files that stand beside the
traffic, and ``saved`` reads and writes ringfast's own JSON.
"""

FORMATS = (
    "list",
    "matrix",
    "csv",
    "tsv",
    "text",
    "xlsx",
    "xls",
    "ods",
    "arcs",
    "trf",
    "json",
    "sndlib",
    "sndlib-xml",
    "n2p",
)
