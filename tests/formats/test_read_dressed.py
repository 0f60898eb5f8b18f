"""One clean table, dressed at random in many ways at once, gives the same traffic or an error."""

import csv
import os
import random
import re
from collections import Counter
from io import StringIO
from itertools import permutations

import pytest
from samples import read, traffic, workbook

from ringfast import InputError

ROUNDS = int(os.environ.get("RINGFAST_FUZZ_ROUNDS", "100"))
SITES = ["Alder", "Birch Hill", "Cedar", "Dünen", "Elm-2", "Fir", "Gorse"]
WORDS = ["Total", "Tot.", "Razem", "合計", "Yhteensä", "Ges."]


def clean(draw):
    """Each site sends something, so that none could be taken for a note."""
    ring = draw.sample(SITES, draw.randint(4, 7))
    pairs = [(site, draw.choice([other for other in ring if other != site])) for site in ring]
    pairs += draw.sample(list(permutations(ring, 2)), draw.randint(2, 8))
    return ring, {pair: 10 * draw.randint(1, 30) for pair in sorted(set(pairs))}


def as_list(ring, demands, draw):
    header = draw.choice(
        [["From", "To", "Gbps"], ["A-end", "Z-end", "Line rate"], ["Origem", "Destino", "Demanda"]]
    )
    rows = [[*pair, amount] for pair, amount in demands.items()]
    total = sum(demands.values())
    if plain := draw.random() < 0.7:
        rows += [[draw.choice(WORDS), None, total]] * (draw.random() < 0.5)
    elif header[0] != "Origem" and draw.random() < 0.5:
        header, rows = (
            [*header, "Qty"],
            [[source, target, "10GE", amount // 10] for source, target, amount in rows],
        )
    else:
        rows = [
            [*pair, draw.choice([f"{amount}G", f"{amount}000 Mbps", f"{amount // 10} x 10GbE"])]
            for *pair, amount in rows
        ]
    for name, cell in (
        ("Circuit ID", lambda row: f"C{row}"),
        ("Notes", lambda row: "new" if row % 3 else None),
    ):
        if draw.random() < 0.4:
            at = 0 if name == "Circuit ID" else len(header)
            header = [*header[:at], name, *header[at:]]
            rows = [[*row[:at], cell(index) if row[1] else None, *row[at:]] for index, row in enumerate(rows)]
    if draw.random() < 0.3:
        rows.insert(draw.randrange(1, len(demands)), ["Southern region"])
    if plain and "Gbps" in header and draw.random() < 0.3:
        rows.insert(0, ["Gbps" if text == "Gbps" else None for text in header])
        header = ["Traffic" if text == "Gbps" else text for text in header]
    return [header, *rows]


def as_matrix(ring, demands, draw):
    empty, pivot = draw.choice([0, None, "-"]), draw.random() < 0.4
    targets = [
        site for site in draw.sample(ring, len(ring)) if not pivot or any(site == to for _, to in demands)
    ]
    rows = [[draw.choice([None, "Gbps", "Row Labels"]), *targets]]
    rows += [[source, *(demands.get((source, target), empty) for target in targets)] for source in ring]
    if draw.random() < 0.6:
        word = draw.choice(WORDS)
        rows.append([word, *(sum(demands.get((source, target), 0) for source in ring) for target in targets)])
        for row in rows:
            row.append(sum(cell for cell in row if isinstance(cell, int)) if row is not rows[0] else word)
    return rows


def surrounded(rows, ring, draw):
    """The table, and the other sheets."""
    spans = [
        ["From", "To", "km"],
        *([*ends, draw.randint(5, 90)] for ends in zip(ring, [*ring[1:], ring[0]], strict=True)),
    ]
    sites = [["Site", "Lat", "Lon"], *([site, draw.randint(40, 50), draw.randint(1, 9)] for site in ring)]
    above = draw.choice(
        [[], [["Forecast for the metro ring"], []], [["Project", "Metro"], ["Year", 2027], []], [*sites, []]]
    )
    below = draw.choice(
        [
            [],
            [[], ["Notes"], ["1. Rounded up"]],
            [[], ["Prepared by", "Planning"]],
            [[], *spans],
            [[], ["Sites"], *sites],
        ]
    )
    indent = [None] * draw.choice([0, 0, 2])
    others = dict(
        draw.sample([("Spans", spans), ("Sites", sites), ("Cover", [["A plan"]])], draw.randint(0, 3))
    )
    return [indent + row for row in above + rows + below], others


def saved(rows, others, draw):
    if draw.random() < 0.2:
        return workbook(**others, Sheet=rows)
    width = max(map(len, rows)) * draw.randint(0, 1)
    text = StringIO()
    writer = csv.writer(text, delimiter=draw.choice(",;\t"), lineterminator=draw.choice(["\n", "\r\n"]))
    writer.writerows(row + [None] * (width - len(row)) for row in rows)
    return text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("shape", [as_list, as_matrix])
@pytest.mark.parametrize("ring_given", [True, False])
def test_the_traffic_is_the_same_or_reading_stops(shape, ring_given):
    outcomes, examples = Counter(), {}
    for seed in range(ROUNDS):
        draw = random.Random(seed)
        ring, demands = clean(draw)
        rows, others = surrounded(shape(ring, demands, draw), ring, draw)
        expected = {f"{source}>{target}": amount // 10 for (source, target), amount in demands.items()}
        try:
            content, message = saved(rows, others, draw), ""
            instance = read(content, rate=10, ring=ring if ring_given else "as-listed")
            same = (instance.nodes, traffic(instance)) == (len(ring), expected)
        except InputError as error:
            same, message = False, str(error)
        assert same or re.search(r"(line|row|cell [A-Z]) ?\d|--sheet", message), (seed, rows)
        outcomes[same] += 1
        examples[same] = seed, message, rows
    # Without the ring, a pivot table that lacks a row may be cut short, or have a misspelt name.
    assert outcomes[False] <= (ROUNDS // 50 if shape is as_matrix and not ring_given else 0), examples[False]
