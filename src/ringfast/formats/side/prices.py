"""A price list: the name of each part, and what one costs."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from numbers import Number as AnyNumber
from typing import Any, NamedTuple

from ringfast._support.files import Source, errors_in, read_bytes, source_name
from ringfast.errors import InputError
from ringfast.formats.cells.encoding import to_utf8
from ringfast.formats.cells.json_text import parse_json
from ringfast.formats.cells.scan import Spelling
from ringfast.formats.cells.table import CellTable, NumberText
from ringfast.formats.ledger import Ledger
from ringfast.formats.words.headers import is_total, words
from ringfast.formats.words.numbers import MARKS, is_number, parse_number

from .records import Records, Roles, headed, tables_in, without_remarks

_SYMBOL = r"[A-Z]{0,2}[$€£¥₹₩₽₪₺]|kr\.?|zł|Kč|Fr\.|(?!TB[ACD]|POA)[A-Z]{3}"
_MONEY = re.compile(
    rf"(?P<before>{_SYMBOL})?\s*(?P<number>.*?)(?:[.,][-\u2013])?\s*(?P<thousands>[kK])?\s*(?P<after>{_SYMBOL})?"
    r"(?:\s*(?:each|ea\.?|/\s*\w+|per \w+))?",
    re.DOTALL,
)
_IN_HEADER = re.compile(
    r"[A-Z]{0,2}[$€£¥₹]|\b(USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|CNY|SEK|NOK|DKK|PLN|BRL)\b", re.I
)
_NO_PRICE = {
    "",
    "-",
    "--",
    "\u2013",
    "\u2014",
    "?",
    "n/a",
    "na",
    "nan",
    "tbd",
    "tba",
    "tbc",
    "poa",
    "on request",
}
_PRICES = {
    "price",
    "prices",
    "cost",
    "costs",
    "capex",
    "each",
    "preis",
    "stückpreis",
    "prix",
    "precio",
    "prezzo",
}
_NAMES = {
    "part",
    "parts",
    "item",
    "name",
    "equipment",
    "component",
    "service",
    "line",
    "type",
    "kind",
    "rate",
}
_CODES = {"no", "number", "code", "id", "ref", "sku"}
_LONGEST_PRICE = 100


class PriceRow(NamedTuple):
    part: str
    price: Decimal | None  # None where the list gives none
    currency: str | None  # as the list writes it
    place: str


def read_prices(source: Source | Mapping[str, Any]) -> list[PriceRow]:
    """The rows of a price list: a small CSV file or workbook, or a mapping from part to unit price.

    >>> read_prices({"OC-48 ADM": "12.000,00 €", "Regenerator": None})[0][:3]
    ('OC-48 ADM', Decimal('12000.00'), '€')
    """
    if isinstance(source, Mapping):
        return _from_mapping(source)
    ledger = Ledger()
    with errors_in(source):
        data = read_bytes(source)
        if data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{"):
            return _from_mapping(parse_json(to_utf8(data)))
        rows = list(_rows(_records(tables_in(data)), ledger))
    ledger.issue(stacklevel=2, prefix=f"{source_name(source)}: ")
    return rows


def _from_mapping(prices: Mapping[Any, Any]) -> list[PriceRow]:
    rows = []
    for part, value in prices.items():
        place = f"the price of {part!r:.60}"
        if not isinstance(part, str):
            raise InputError(f"{place}: a part's name must be a string")
        text = (
            NumberText(value) if isinstance(value, AnyNumber) else "" if value is None else str(value).strip()
        )
        rows.append(PriceRow(part, *_money(text, place, set()), place))
    return rows


def _records(tables: list[CellTable]) -> Records:
    found = sorted(headed(tables, _roles), key=lambda records: not _PRICES & set(words(records.body.title)))
    if found:
        found[0].refuse_shifted_rows()
        return found[0]
    for table in tables:
        if table.width == 2 and table.where(table.cells[:, 1], _is_price).any():
            start = int(not _is_price(table.text(0, 1)) and table.text(0, 1).casefold() not in _NO_PRICE)
            return Records(table.rows(slice(start, None)), [], {"name 0": 0, "price": 1})
    raise InputError("expected a row for each part with its unit price, under the headers Part and Price")


def _roles(header: list[str]) -> Roles | None:
    found = [set(words(text)) for text in header]
    currency = [
        column for column, each in enumerate(found) if each & {"currency", "ccy", "währung", "devise"}
    ]
    prices = [column for column, each in enumerate(found) if each & _PRICES] or [
        column for column, text in enumerate(header) if _IN_HEADER.search(text)
    ]
    prices = [
        column for column in prices if not found[column] & {"total", "extended"} and column not in currency
    ]
    prices = [column for column in prices if found[column] & {"unit", "each"}] or prices
    rest = [column for column, text in enumerate(header) if text and column not in prices + currency]
    if not (prices and rest) or any(map(_is_price, header)):
        return None
    if len(prices) > 1:
        listed = " and ".join(repr(header[column]) for column in prices)
        raise InputError(f'the price could be any of {listed:.200}; head one of them "Unit price"')
    uncoded = [column for column in rest if not found[column] & _CODES and "#" not in header[column]]
    names = [column for column in uncoded if found[column] & _NAMES] or (uncoded or rest)[:1]
    roles = {f"name {column}": column for column in names} | {"price": prices[0]}
    return roles | {"currency": currency[0]} if currency else roles


def _rows(records: Records, ledger: Ledger) -> Iterator[PriceRow]:
    def part(row: int) -> str:
        return " ".join(
            filter(None, (records.text(row, role) for role in records.roles if role[:4] == "name"))
        )

    everything = records
    records = without_remarks(
        records, lambda row: is_total(everything.body.filled(row)[0]), ledger, "the list"
    )
    body, column = records.body, records.roles["price"]
    stated = _IN_HEADER.search(records.header[column]) if records.header else None
    marks = _decimal_marks(body.distinct(body.cells[:, column])[0])
    for row in range(body.height):
        _refuse_split_price(records, row)
        price, currency = _money(records.text(row, "price"), body.place(row, column), marks)
        if part(row):
            currency = currency or records.text(row, "currency") or (stated[0] if stated else None)
            yield PriceRow(part(row), price, currency, body.place(row))
        elif price is not None:
            ledger.leave_out("a price with no part", [body.place(row)], warn=True)


def _refuse_split_price(records: Records, row: int) -> None:
    """Between commas, $12,000 without quotes falls into two cells, of which the first would pass."""
    body, following = records.body, records.roles["price"] + 1
    if body.separator != "," or following >= body.width:
        return
    start, rest = records.text(row, "price"), body.text(row, following)
    words_there = not body.where(body.cells[:, following], is_number).all() or rest.startswith("0")
    if re.fullmatch(r"\D*\d{1,3}", start) and re.fullmatch(r"\d{3}(\.\d\d)?\D*", rest) and words_there:
        raise records.fault(row, "price", f"'{start},{rest}' may be one price; put quotes round it")


def _is_price(text: str) -> bool:
    match = _MONEY.fullmatch(text[:_LONGEST_PRICE])
    return bool(match and is_number(match["number"]))


def _decimal_marks(texts: list[str]) -> set[int]:
    """The marks that these prices show beyond doubt to be decimal."""
    typed = (_MONEY.fullmatch(text) for text in texts if type(text) is not NumberText and _is_price(text))
    numbers = (match["number"].lstrip("-\u2212") for match in typed if match and not match["thousands"])
    return {parse_number(number).spelling for number in numbers} & set(MARKS.values())


def _money(text: str, place: str, marks: set[int]) -> tuple[Decimal | None, str | None]:
    """Three digits after a lone mark are thousands, unless other prices use that mark for decimals."""
    match = _MONEY.fullmatch(text) if len(text) <= _LONGEST_PRICE else None
    if text.casefold() in _NO_PRICE or (match and match["before"] and match["number"] in ("", "-")):
        return None, None
    try:
        number = parse_number(match["number"] if match and _is_price(text) else text, "a price")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if match is None or number.power is not None:
        raise InputError(f"{place}: expected a price, not {text!r:.60}")
    grouped = (
        number.spelling & Spelling.MAYBE_GROUPED and number.spelling - Spelling.MAYBE_GROUPED not in marks
    )
    if grouped and type(text) is not NumberText and not match["thousands"]:
        number = number._replace(places=0)
    return number.exact() * (1000 if match["thousands"] else 1), match["before"] or match["after"]
