"""The user's price list, matched to parts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from ringfast.errors import InputError

from .instance import InstanceData
from .parts import Kind, Part, part_named

_SYMBOLS = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}


class PriceRow(NamedTuple):
    part: str
    price: Decimal | None  # None where the list gives none
    currency: str | None  # as the list writes it
    place: str


class PriceList:
    """A price for one line or service goes before one that names only the kind of part."""

    def __init__(self, rows: list[PriceRow], file: str = "prices") -> None:
        self.file = file
        self._rows: dict[Part, PriceRow] = {}
        for row in rows:
            first = self._rows.setdefault(part_named(row.part).key, row)
            if first.price != row.price:
                raise self._fault(row, f"{row.part!r:.60} has another price at {first.place}")
        self.currency = self._one_currency(rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PriceList) and self.stated == other.stated

    def __hash__(self) -> int:
        return len(self._rows)

    @property
    def stated(self) -> tuple[dict[str, Decimal | None], str | None]:
        """Each part's price, and the currency."""
        return {row.part: row.price for row in self._rows.values()}, self.currency

    @property
    def has_hand_overs(self) -> bool:
        return any(part.kind is Kind.HAND_OVER for part in self._rows)

    def total(self, parts: Mapping[Part, int]) -> Decimal | None:
        """Of the parts that have a price. None, and not zero, if there are parts and none has."""
        costs = [price * count for part, count in parts.items() if (price := self.price(part)) is not None]
        return sum(costs, Decimal(0)) if costs or not parts else None

    def price(self, part: Part) -> Decimal | None:
        key = self._key_for(part)
        return None if key is None else self._rows[key].price

    def strangers(self, instance: InstanceData) -> list[str]:
        """The rows that name no part of this or any other plan."""
        return [f"{row.part!r:.60}" for row in self._strangers(instance).values()]

    def unused(self, instance: InstanceData, parts: Iterable[Part]) -> list[str]:
        """The rows for parts that this order does not need, such as those of another line."""
        others = set(map(self._key_for, parts)) | self._strangers(instance).keys()
        return [row.part for key, row in self._rows.items() if key not in others]

    def _key_for(self, part: Part) -> Part | None:
        # A service of the user's own may have any name, even one with "port" in it.
        keys = (part.key, part_named(part.name).key, Part(part.kind))
        return next((key for key in keys if key in self._rows), None)

    def _strangers(self, instance: InstanceData) -> dict[Part, PriceRow]:
        own = {
            part_named(Part(kind, service).name).key
            for service in set(instance.services or ())
            for kind in (Kind.PORT, Kind.HAND_OVER)
        }
        own |= {Part(kind, instance.line or "").key for kind in Kind}
        return {key: row for key, row in self._rows.items() if key not in own and not _is_known(key)}

    def _one_currency(self, rows: list[PriceRow]) -> str | None:
        stated = [(row, row.currency) for row in rows if row.currency and row.price is not None]
        for row, currency in stated:
            if _code(currency) != _code(first := stated[0][1]):
                raise self._fault(
                    row, f"this price is in {currency}, and others in {first}; use one currency"
                )
        return stated[0][1] if stated else None

    def _fault(self, row: PriceRow, message: str) -> InputError:
        return InputError(f"{self.file}: {row.place}: {message}")


def amount(money: Decimal | None) -> int | float | None:
    return None if money is None else int(money) if money == int(money) else float(money)


def _is_known(key: Part) -> bool:
    return bool(not key.model or key.usual_model or re.fullmatch(r"\d+slot", key.model))


def _code(currency: str) -> str:
    return _SYMBOLS.get(currency, currency.upper())
