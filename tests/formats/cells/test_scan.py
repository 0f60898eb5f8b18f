"""The text kernels against Python's own csv, decimal and json."""

import csv
import io
import json
import random
from decimal import Decimal

import numpy as np
import pytest

from ringfast.formats.cells.scan import Spelling, integer_rows, number_cells, plain_decimals, split_cells


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_cells_and_lines_are_those_of_the_csv_module(separator):
    draw = random.Random(separator)
    for _ in range(300):
        rows = [
            ["".join(draw.choices('ab1é ,;\t"\n#', k=draw.randint(0, 4))) for _ in range(draw.randint(2, 4))]
            for _ in range(draw.randint(1, 5))
        ]
        stream = io.StringIO(newline="")
        csv.writer(stream, delimiter=separator).writerows(rows)
        codes, widths, lines, texts = split_cells(stream.getvalue().encode(), ord(separator))
        found = [[texts[code] for code in row] for row in np.split(codes, np.cumsum(widths)[:-1])]
        assert found == [[cell.strip() for cell in row] for row in rows]
        assert np.diff(lines).tolist() == [1 + "".join(row).count("\n") for row in rows[:-1]]


@pytest.mark.parametrize("cells", [0, 1, 500])
def test_cells_are_numbered_as_their_codes_first_appear(cells):
    codes = np.random.default_rng(1).integers(0, 40, cells, np.int32).tolist()
    distinct = list(dict.fromkeys(codes))
    first, numbers = number_cells(np.array(codes, np.int32), 40)
    assert (first.tolist(), numbers.tolist()) == (
        list(map(codes.index, distinct)),
        list(map(distinct.index, codes)),
    )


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
