"""A table as people save it reads as the clean one does, whether it is a list or a matrix."""

import csv
import unicodedata
from io import StringIO

import pytest
from samples import read, traffic, workbook

RING = ["Köln", "Old Town", "Zürich", "Bonn"]
TABLES = {
    "list": [
        ["from", "to", "Gbps"],
        ["Köln", "Old Town", 12.5],
        ["Zürich", "Köln", 30],
        ["Bonn", "Zürich", 2],
    ],
    "bare list": [["Köln", "Old Town", 12.5], ["Zürich", "Köln", 30], ["Bonn", "Zürich", 2]],
    "matrix": [
        ["", *RING],
        ["Köln", 0, 12.5, 0, 0],
        ["Old Town", 0, 0, 0, 0],
        ["Zürich", 30, 0, 0, 0],
        ["Bonn", 0, 0, 2, 0],
    ],
    "bare matrix": [[0, 12.5, 0, 0], [0, 0, 0, 0], [30, 0, 0, 0], [0, 0, 2, 0]],
}
EXPECTED = {"Köln>Old Town": 2, "Zürich>Köln": 3, "Bonn>Zürich": 1}


def text(rows, **dialect):
    stream = StringIO()
    csv.writer(stream, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return stream.getvalue()


def each_cell(rows, change):
    return [[change(str(cell)) for cell in row] for row in rows]


def with_decimal_commas(rows):
    return each_cell(rows, lambda cell: cell.replace(".", ","))


def with_title(rows):
    return [["Traffic from east to west, 2030; draft"], [], ["Made up for a test"], *rows]


def with_margins(rows):
    return [[""] * 7, *(["", *row[:2], "", *row[2:], ""] for row in rows), [""] * 7, [""] * 7]


QUIRKS = {
    "clean": text,
    "UTF-8 mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "UTF-32": lambda rows: text(rows).encode("utf-32"),
    "Windows-1252": lambda rows: text(rows).encode("windows-1252"),
    "CR LF": lambda rows: text(rows, lineterminator="\r\n"),
    "CR": lambda rows: text(rows, lineterminator="\r"),
    "CR CR LF": lambda rows: text(rows, lineterminator="\r\r\n"),
    "no last newline": lambda rows: text(rows).rstrip(),
    "Ctrl-Z": lambda rows: text(rows) + "\x1a",
    "tabs": lambda rows: text(rows, delimiter="\t"),
    "bars": lambda rows: text(rows, delimiter="|"),
    "blanks": lambda rows: text(rows, delimiter=" ").replace("\n", "  \n  "),
    "blanks and decimal commas": lambda rows: text(with_decimal_commas(rows), delimiter=" "),
    "semicolons and decimal commas": lambda rows: text(with_decimal_commas(rows), delimiter=";"),
    "quoted decimal commas": lambda rows: text(with_decimal_commas(rows)),
    "declared separator": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "stray blanks": lambda rows: text(each_cell(rows, lambda cell: f" {cell.replace(' ', '  ')}\u00a0")),
    "capitals": lambda rows: text(rows).upper(),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "title": lambda rows: text(with_title(rows)),
    "title, with semicolons": lambda rows: text(with_title(with_decimal_commas(rows)), delimiter=";"),
    "comments": lambda rows: f"# exported, as it was\n{text(rows[:2])}# more\n{text(rows[2:])}",
    "footnote": lambda rows: text([*rows, [], ["Source: a forecast"]]),
    "empty rows and columns": lambda rows: text(with_margins(rows)),
    "workbook": lambda rows: workbook(Sheet=rows),
    "workbook with title and margins": lambda rows: workbook(Sheet=with_title(with_margins(rows))),
    "workbook of texts": lambda rows: workbook(Sheet=with_decimal_commas(rows)),
}


@pytest.mark.parametrize("quirk", QUIRKS)
@pytest.mark.parametrize("table", TABLES)
def test_a_quirk_changes_nothing(table, quirk):
    instance = read(QUIRKS[quirk](TABLES[table]), ring=RING, rate=10)
    assert instance.names == tuple(RING)
    assert traffic(instance) == EXPECTED


def test_what_is_passed_over_is_noted():
    instance = read("Plan\nfrom,to,count\n1,2,3\n# 2,3,9\nfrom,to,count\n2,1,1\nTotal,,4\nNote: a draft\n")
    assert instance.assumptions.left_out == (
        "text above the table (line 1)",
        "comments (line 4)",
        "repeated headers (line 5)",
        "totals (line 7)",
        "text below the table (line 8)",
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("windows-1250", "Łódź,Poznań,Gdańsk"),
        ("windows-1251", "Москва,Тверь,Казань"),
        ("windows-1252", "Málaga,León,A Coruña"),
    ],
)
def test_code_pages(encoding, names):
    one, two, three = ring = tuple(names.split(","))
    content = f"From,To\n{one},{two}\n{three},{one}\n{two},{three}\n".encode(encoding)
    assert read(content, ring="as-listed").names == ring
    assert read(content, ring="as-listed", encoding="cp437").names[0] == one.encode(encoding).decode("cp437")
