"""Small files for the readers' tests, and a way to read them without touching the disk."""

from collections import Counter
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl

import ringfast

DATA = Path(__file__).parents[1] / "data"
FIRST_SHEET = "xl/worksheets/sheet1.xml"

SNDLIB = """?SNDlib native format; type: network; version: 1.0
# network square

META (
  origin = made up (for a test, see https://example.org: part 1
)

NODES (
  A ( 1.0 2.0 )
  B.2 ( -1.0 2.0 )
  C
  4 ( 0 0 )
)

LINKS (
  L1 ( A 4 ) 0.00 0.00 0.00 1.00 ( 10.00 5.00 )
  L2 ( 4 B.2 ) 0.00 0.00 0.00 1.00 ( )
  L3 ( C B.2 ) 0.00 0.00 0.00 1.00 ( )
  L4 ( C A ) 0.00 0.00 0.00 1.00 ( )
)

DEMANDS (
  D1 ( A B.2 ) 1 25.00 UNLIMITED  # a comment
  D2 ( C A ) 155 4.00 3
  D3 ( C A ) 1 6.00 UNLIMITED
)

ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L2 )
  )
  D2 ( P_0 ( L4 ) )
)
"""

SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes><node id="Köln"><coordinates><x>1</x></coordinates></node><node id="B-2"/><node id="C"/></nodes>
  <links><link id="L1"><source>Köln</source><target>C</target></link></links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Köln</source><target>B-2</target><demandValue> 25.0 </demandValue></demand>
  <demand id="D2"><source>C</source><target>Köln</target><demandValue>0.04</demandValue></demand>
 </demands>
</network>
"""


def read(content, **options):
    return ringfast.read(stream(content), **options)


def stream(content):
    return BytesIO(content.encode() if isinstance(content, str) else content)


def traffic(instance):
    """The number of lightpaths for each "origin>termination", by name."""
    return dict(
        Counter(f"{instance.name(one)}>{instance.name(other)}" for one, other in instance.arcs.tolist())
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def sheet_xml(data, part=FIRST_SHEET):
    with ZipFile(BytesIO(data)) as archive:
        return archive.read(part)


def with_sheet_xml(data, xml, part=FIRST_SHEET):
    content = BytesIO()
    with ZipFile(BytesIO(data)) as source, ZipFile(content, "w", ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, xml if name == part else source.read(name))
    return content.getvalue()
