"""Price lists as people type them, and the names of the parts in them."""

from decimal import Decimal

import pytest
from samples import stream, workbook

from ringfast import InputError
from ringfast.formats.side.prices import read_prices


def prices(content):
    return [row[:3] for row in read_prices(stream(content))]


@pytest.mark.parametrize(
    ("text", "price", "currency"),
    [
        ("$12,000", "12000", "$"),
        ("12.000,00 €", "12000", "€"),
        ("12.000 €", "12000", "€"),
        ("USD 1,234.50", "1234.5", "USD"),
        ("1 200,5", "1200.5", None),
        ("CHF 1'200.-", "1200", "CHF"),
        ("£1.5k", "1500", "£"),
        ("0", "0", None),
        *((text, None, None) for text in ("", "-", "TBD", "n/a", "$ -")),
    ],
)
def test_a_price(text, price, currency):
    assert prices(f'Part,Price\nADM,"{text}"\n') == [("ADM", price and Decimal(price), currency)]


@pytest.mark.parametrize(
    "content",
    [
        "Part,Service,Unit price (EUR),Notes\nADM,,9000,list\nPort,GbE,1.125,\nOptic,,,\nPad,,0.5,\n",
        "Prices 2027\nItem;Part no;Cost;Currency\nADM;A-1;9.000;EUR\nPort "
        "GbE;P-1;1,125;EUR\nOptic;;;EUR\nPad;;0,5;EUR\nTotal;;9001;\n",
        workbook(
            Traffic=[["from", "to"], [1, 2]],
            Prices=[["Teil", "EUR"], ["ADM", 9000], ["Port GbE", 1.125], ["Optic"], ["Pad", 0.5]],
        ),
    ],
    ids=range(3),
)
def test_a_list(content):
    expected = [("ADM", 9000), ("Port GbE", Decimal("1.125")), ("Optic", None), ("Pad", Decimal("0.5"))]
    assert prices(content) == [(*row, "EUR") for row in expected]


@pytest.mark.parametrize("header", ["Price (k$)", "Price, kEUR", "Preis (TEUR)", "Price ($000)"])
def test_prices_in_thousands(header):
    assert [row[1] for row in prices(f'Part,"{header}"\nADM,8\nPort,1.5k\n')] == [8000, 1500]


def test_a_number_is_no_name_and_a_date_no_price():
    assert prices("Item,Description,Price,Price date\n1,ADM,8,2026-01-01\n") == [("ADM", 8, None)]


def test_a_mapping():
    rows = read_prices(
        {"ADM": 1.125, "Port": "$1,125", "Optic": None, "Pad": float("nan"), "Hut": Decimal(7)}
    )
    assert [row.price for row in rows] == [Decimal("1.125"), 1125, None, None, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Part,Price\nADM,cheap\n", "line 2, column 2: expected a price, not 'cheap'"),
        ("Part,Price\nADM,-5\n", "line 2, column 2: .*negative"),
        ("Part,Price\nADM,$12,000\n", "line 2: expected 2 cells"),
        ("Part,Price,Notes\nADM,$12,500\nPort,9,list\n", r"line 2, column 2: '\$12,500' may be one price"),
        ("Part,List price,Net price\nADM,2,1\n", "could be any of 'List price' and 'Net price'"),
        ("Part,Qty,Cost\nADM,2,16\n", "'Qty' may change what 'Cost' means"),
        ("Part,Price,Discount\nADM,16,50%\n", "'Discount' may change"),
        (
            workbook(Old=[["Part", "Price"], ["ADM", 1]], New=[["Part", "Price"], ["ADM", 2]]),
            "any of the sheets",
        ),
        ("Part,Price\nADM,1\n,2\n", "line 3: this price has no part"),
        ("ADM\nPort\n", "under the headers Part and Price"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_errors_name_the_cell(content, message):
    with pytest.raises(InputError, match=message):
        prices(content)
