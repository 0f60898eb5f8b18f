"""From amounts to lightpaths: exact arithmetic, decimal marks, duplex circuits, ids and limits."""

import random
import tracemalloc
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from math import ceil

import numpy as np
import pytest
from samples import read, traffic, workbook

from ringfast import InputError


def lightpaths(*amounts, separator=";", **options):
    """The number of lightpaths for each amount, each between a pair of its own."""
    rows = [["from", "to", "Gbps"], *(["0", str(node), amount] for node, amount in enumerate(amounts, 1))]
    counts = traffic(read("\n".join(map(separator.join, rows)), **options))
    return [counts.get(f"0>{node}", 0) for node in range(1, len(amounts) + 1)]


@pytest.mark.parametrize("rate", [0.1, "0.1", "0,1", Decimal("0.10"), np.float32(0.1), "1e-1"])
def test_arithmetic_is_decimal(rate):
    assert lightpaths("0.3", "1.1", "0.30000000000000000000000000000001", "1e-300", "0", rate=rate) == [
        3,
        11,
        4,
        1,
        0,
    ]
    assert read("from,to,Gbps\n0,1,1", rate=rate).assumptions.rate == "0.1"


def test_sums_may_pass_64_bits():
    assert len(read("from,to,bps\n" + "0,1,9000000000000000000\n" * 3, rate=10**18).arcs) == 27


@pytest.mark.parametrize(
    ("amounts", "options", "expected"),
    [
        (["110.00000000000001", "1.100000000000000142e+02", "6,9999999999999991"], {}, [110, 110, 7]),
        (["2.500"], {"separator": ","}, [3]),
        (["2.500", "1,5"], {}, [2500, 2]),
        (["2,500", "1.5"], {}, [2500, 2]),
        (["2,500", "1,234.5"], {}, [2500, 1235]),
        (["1.234,5", "1 234", "1'234.5", "+2", "2.", "1,5E+2"], {}, [1235, 1234, 1235, 2, 2, 150]),
        (["2.500"], {"decimal": "comma"}, [2500]),
        (["2.500"], {"decimal": "point"}, [3]),
        (["2,500"], {"decimal": "point"}, [2500]),
        (["10G", "2.5 Gbps", "0"], {}, [10, 3, 0]),
        (["10G", "1500M", "5", "0.1 Tb/s"], {}, [10, 2, 5, 100]),
        (["10GE", "2 x 100GbE", "3\u00d71 GigE", "40G x2"], {}, [10, 200, 3, 80]),
    ],
)
def test_spellings_of_numbers(amounts, options, expected):
    assert lightpaths(*amounts, rate=1, **options) == expected


def test_a_number_in_a_workbook_has_no_locale():
    rows = [["from", "to", "Gbps"], [0, 1, 1.125], [0, 2, "2,5"], [0, 3, "1.250"], [0, 4, 1.1 * 100]]
    assert traffic(read(workbook(Sheet=rows), rate=1)) == {"0>1": 2, "0>2": 3, "0>3": 1250, "0>4": 110}


@pytest.mark.parametrize(
    ("amounts", "options", "message"),
    [
        (["2,500"], {}, "line 2.*--decimal"),
        (["2.500"], {}, "line 2.*--decimal"),
        (['"2,500"'], {"separator": ","}, "line 2.*--decimal"),
        (["1.5", "1,5", "2,500"], {}, "line 4.*--decimal"),
        (["1,5"], {"decimal": "point"}, "expected '.' as the decimal mark"),
        (["1"], {"decimal": "dot"}, "point, comma"),
        (["10G"], {"rate": None}, "--rate"),
        *(
            ([text], {}, "line 2, column 3: expected an amount")
            for text in ("nan", "inf", "1_0", "1.2.3", "5%")
        ),
        *(
            (["1"], {"rate": rate}, "the rate must be")
            for rate in (
                0,
                -1,
                float("nan"),
                float("inf"),
                True,
                "ten",
                "10G",
                "1,000",
                "1e999999999",
                10**5000,
            )
        ),
    ],
    ids=lambda value: "" if isinstance(value, dict) else None,
)
def test_doubtful_numbers_are_refused(amounts, options, message):
    with pytest.raises(InputError, match=message):
        lightpaths(*amounts, **{"rate": 1, **options})


@pytest.mark.parametrize(
    "amounts", [["1e15"], ["1e999999999"], ["1e-999999999"], ["9" * 400], ["30000000", "30000000"]]
)
def test_too_much_traffic_is_refused_before_it_takes_memory(amounts):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="past the limit"):
            lightpaths(*amounts)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_ids_show_which_rows_share_a_lightpath():
    rows = "id,from,to,Gbps\na,0,1,15\nb,0,2,6\nc,0,1,15\nd,0,2,6\ne,1,0,10\n"
    assert read(rows, rate=10).ids == ("a", "a+c", "b", "c", "d", "e")
    assert read(rows, rate=10, routing="free", rows="traffic").ids == ("a+e", "a+c", "b", "c", "d")


@pytest.mark.parametrize("routing", ["clockwise", "free"])
@pytest.mark.parametrize("seed", range(15))
def test_against_fractions(seed, routing):
    draw = random.Random(seed)
    rate = draw.choice(["0.1", "2.5", "10", "0.3333333333333333333333"])
    rows = {
        f"r{row}": (
            *draw.sample(range(4), 2),
            draw.choice(["0", "0.1", "0.25", "2.5", "7", "10", "12.5"]),
        )
        for row in range(draw.randint(3, 25))
    }
    sums = defaultdict(Fraction)
    for source, target, amount in rows.values():
        sums[source, target] += Fraction(amount)
    expected = Counter()
    for pair, total in sums.items():
        pair = pair if routing == "clockwise" else tuple(sorted(pair))
        expected[pair] = max(expected[pair], ceil(total / Fraction(rate)))

    content = "id,from,to,Gbps\n" + "".join(
        f"{label},{s},{t},{amount}\n" for label, (s, t, amount) in rows.items()
    )
    instance = read(content, ring=range(4), rate=rate, routing=routing, rows="traffic")
    assert Counter(map(tuple, instance.arcs.tolist())) == expected
    # Each row is named on lightpaths between its own ends, and on enough of them to carry it.
    named = Counter()
    for label, arc in zip(instance.ids, instance.arcs.tolist(), strict=True):
        named.update(label.split("+"))
        assert all(set(rows[part][:2]) == set(arc) for part in label.split("+"))
    for label, (_, _, amount) in rows.items():
        assert 0 <= named[label] - ceil(Fraction(amount) / Fraction(rate)) <= (amount != "0")
