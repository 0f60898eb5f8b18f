"""A price list: the name of each part, and what one costs."""

import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Number as AnyNumber
from typing import Any

from ringfast._support.files import Source, errors_in, read_bytes
from ringfast.errors import InputError
from ringfast.formats.cells.table import CellTable, NumberText
from ringfast.formats.words.headers import is_total
from ringfast.formats.words.numbers import decimal_mark, is_number, open_mark, parse_number, spellings_of
from ringfast.formats.words.vocabulary import says, vocabulary, words
from ringfast.model.prices import PriceRow

from .records import Records, Roles, SideFiles, headed

_SYMBOL = r"[A-Z]{0,2}[$€£¥₹₩₽₪₺]|kr\.?|zł|Kč|Fr\.|(?!TB[ACD]|POA)[A-Z]{3}"
_MONEY = re.compile(
    rf"(?P<before>{_SYMBOL})?\s*(?P<number>.*?)(?:[.,][-\u2013])?\s*(?P<thousands>[kK])?\s*(?P<after>{_SYMBOL})?"
    r"(?:\s*(?:each|ea\.?|/\s*\w+|per \w+))?",
    re.DOTALL,
)
_IN_HEADER = re.compile(
    r"[A-Z]{0,2}[$€£¥₹]|\b(USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|CNY|SEK|NOK|DKK|PLN|BRL)\b", re.I
)
_NO_PRICE = {"", "on request", *vocabulary("- -- \u2013 \u2014 ? n/a na nan tbd tba tbc poa")}
_PRICES = "price prices cost costs capex each preis stückpreis prix precio prezzo"
_QUANTITIES = "qty quantity menge"
_NAMES = "part parts item name equipment component service line type kind rate"
_NO_PRICES = "total extended date centre center basis"
_THOUSANDS = re.compile(r"(?i)\bk ?[$€£]|[$€£] ?(k|'?000s?)\b|\b[kt](usd|eur|gbp|chf)\b|\bthousands\b|\(k\)")
_LONGEST_PRICE = 100


def read_prices(source: Source | Mapping[str, Any]) -> list[PriceRow]:
    """The rows of a price list: a small CSV file or workbook, or a mapping from part to unit price.

    >>> read_prices({"OC-48 ADM": "12.000,00 €", "Regenerator": None})[0][:3]
    ('OC-48 ADM', Decimal('12000.00'), '€')
    """
    if isinstance(source, Mapping):
        return _from_mapping(source)
    side = SideFiles()
    with errors_in(source), side.ledger.stopping():
        if (mapping := side.mapping(data := read_bytes(source))) is not None:
            return _from_mapping(mapping)
        found = _records(side.tables(data))
        return list(
            _rows(
                found.without_remarks(
                    lambda row: is_total(found.body.filled(row)[0]), side.ledger, "the list"
                )
            )
        )


def _from_mapping(prices: Mapping[Any, Any]) -> list[PriceRow]:
    rows = []
    for part, value in prices.items():
        place = f"the price of {part!r:.60}"
        if not isinstance(part, str):
            raise InputError(f"{place}: a part's name must be a string")
        if isinstance(value, float):
            value = float(f"{value:.15g}")  # without the noise of sums such as 8000 * 1.1
        text = (
            NumberText(value) if isinstance(value, AnyNumber) else "" if value is None else str(value).strip()
        )
        rows.append(PriceRow(part, *_money(text, place, None), place))
    return rows


def _records(tables: list[CellTable]) -> Records:
    if found := list(headed(tables, _roles)):
        _refuse_unsure_price(records := _only_list(found))
        return _named_by_description(records)
    for table in tables:
        if table.width == 2 and table.where(table.cells[:, 1], _is_price).any():
            start = int(not _is_price(table.text(0, 1)) and table.text(0, 1).casefold() not in _NO_PRICE)
            return Records(table.below(start), [], {"name 0": 0, "price": 1})
    raise InputError("expected a row for each part with its unit price, under the headers Part and Price")


def _only_list(found: list[Records]) -> Records:
    """Of several sheets, the one that is called Prices, or the only one that is no list of parts to buy."""
    plain = [each for each in found if set(words(each.body.title)) - {"list"} in ({"price"}, {"prices"})]
    lists = plain or [each for each in found if not any(says(text, _QUANTITIES) for text in each.header)]
    if len(titles := {repr(each.body.title): None for each in lists}) > 1:
        raise InputError(
            f'the prices could be on any of the sheets {", ".join(titles)}; call one of them "Prices"'
        )
    return (lists or found)[0]


def _refuse_unsure_price(records: Records) -> None:
    """A quantity or a discount may or may not be in the price, unless its header says."""
    price = records.header[records.roles["price"]]
    if says(price, "unit each net"):
        return
    for at, text in enumerate(records.header):
        usual = {"1"} if says(text, _QUANTITIES) else {"0", "0%"} if says(text, "discount rabatt") else None
        if usual and not set(records.body.column(at)) <= {"", *usual}:
            found = f"{text!r:.60} may change what {price!r:.60} means"
            raise InputError(f'{found}; head the price of one part, as it is paid, "Unit price"')


def _named_by_description(records: Records) -> Records:
    """Where the column of parts holds only their numbers."""
    body, roles = records.body, records.roles
    numbered = [
        role
        for role, at in roles.items()
        if role[:4] == "name" and all(map(is_number, filter(None, body.column(at))))
    ]
    described = [at for at, text in enumerate(records.header) if says(text, "description")]
    if not (numbered and described):
        return records
    others = {role: at for role, at in roles.items() if role not in numbered}
    return Records(body, records.header, {"name": described[0]} | others)


def _roles(header: list[str]) -> Roles | None:
    def saying(listed: str, columns: Iterable[int]) -> list[int]:
        return [column for column in columns if says(header[column], listed)]

    every = range(len(header))
    currency = saying("currency ccy währung devise", every)
    prices = saying(_PRICES, every) or [column for column in every if _IN_HEADER.search(header[column])]
    prices = [column for column in prices if column not in currency + saying(_NO_PRICES, every)]
    prices = saying("unit each", prices) or prices + [at for at in saying("net", every) if at not in prices]
    rest = [column for column, text in enumerate(header) if text and column not in prices + currency]
    if not (prices and rest) or any(map(_is_price, header)):
        return None
    if len(prices) > 1:
        listed = " and ".join(repr(header[column]) for column in prices)
        raise InputError(f'the price could be any of {listed:.200}; head one of them "Unit price"')
    uncoded = [
        column
        for column in rest
        if not says(header[column], "no number code id ref sku vendor supplier") and "#" not in header[column]
    ]
    names = saying(_NAMES, uncoded) or (uncoded or rest)[:1]
    roles = {f"name {column}": column for column in names} | {"price": prices[0]}
    return roles | {"currency": currency[0]} if currency else roles


def _rows(records: Records) -> Iterator[PriceRow]:
    body, column = records.body, records.roles["price"]
    stated = _IN_HEADER.search(records.header[column]) if records.header else None
    thousands = records.header and _THOUSANDS.search(records.header[column])
    typed = (_MONEY.fullmatch(text) for text in body.column(column) if type(text) is str and _is_price(text))
    mark = decimal_mark(spellings_of(match["number"] for match in typed if match and not match["thousands"]))
    for row in range(body.height):
        _refuse_split_price(records, row)
        price, currency = _money(records.text(row, "price"), body.place(row, column), mark)
        if price and thousands and not re.search(r"\d\s*[kK]\b", records.text(row, "price")):
            price *= 1000
        if part := " ".join(
            filter(None, (records.text(row, role) for role in records.roles if role[:4] == "name"))
        ):
            currency = currency or records.text(row, "currency") or (stated[0] if stated else None)
            yield PriceRow(part, price, currency, body.place(row))
        elif price is not None:
            raise body.fault(row, None, "this price has no part; name it, or if it is their sum, write Total")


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


def _money(text: str, place: str, mark: str | None) -> tuple[Decimal | None, str | None]:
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
    if (
        open_mark(number.spelling) not in ("", mark)
        and type(text) is not NumberText
        and not match["thousands"]
    ):
        number = number._replace(places=0)
    return number.exact() * (1000 if match["thousands"] else 1), match["before"] or match["after"]
