"""The text kernels against Python's own csv, decimal and json."""

import csv
import io
import json
import random
from decimal import Decimal

import numpy as np
import pytest

from ringfast.formats.cells.delimited import split_table
from ringfast.formats.cells.scan import Spelling, integer_rows, plain_decimals


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_cells_and_lines_are_those_that_were_written(separator):
    draw = random.Random(separator)
    for _ in range(300):
        rows = [
            ["".join(draw.choices('ab1é ,;\t"\n#', k=draw.randint(0, 4))) for _ in range(draw.randint(2, 4))]
            for _ in range(draw.randint(1, 5))
        ]
        stream = io.StringIO(newline="")
        csv.writer(stream, delimiter=separator).writerows(rows)
        table = split_table(stream.getvalue().encode(), separator)
        starts = np.cumsum([1] + [1 + "".join(row).count("\n") for row in rows])
        filled = ([cell.strip() for cell in row if cell.strip()] for row in rows)
        expected = {line: row for line, row in zip(starts, filled, strict=False) if row}
        assert dict(zip(table.lines, map(table.filled, range(table.height)), strict=True)) == expected


def test_plain_decimals_are_exact_or_declined():
    draw = random.Random(1)
    texts = ["".join(draw.choices("0123456789.", k=draw.randint(0, 22))) for _ in range(3000)]
    digits, places, spellings = plain_decimals(texts)
    accepted = np.flatnonzero(spellings != Spelling.OTHER)
    assert len(accepted) > 1000
    assert all(Decimal(texts[each]) == Decimal(f"{digits[each]}e-{places[each]}") for each in accepted)


def test_integer_rows_accepts_only_what_json_reads_the_same():
    draw = random.Random(1)
    accepted = 0
    for _ in range(5000):
        text = list("[[10, 0],\n[999999999,3]]")
        text[draw.randrange(len(text))] = draw.choice(["", *"[], 019.-e", "11", "]]", ",,"])
        if found := integer_rows("".join(text).encode(), 0, 2):
            accepted += 1
            assert json.JSONDecoder().raw_decode("".join(text).lstrip())[0] == found[0].tolist()
    assert accepted > 500


def test_a_long_list_of_few_distinct_lines_is_split_like_any_other():
    text = "".join(random.Random(1).choices(["a,b\n", "c, d,e\r\n", "\n", ",\n", ",f\n"], k=20_000))
    quick, usual = (split_table(each.encode(), ",") for each in (text, text.replace("a", '"a"')))
    assert np.array_equal(quick.texts[quick.cells], usual.texts[usual.cells])
    assert np.array_equal([quick.lines, quick.lengths], [usual.lines, usual.lengths])
