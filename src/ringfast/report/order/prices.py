"""The user's price list, matched to parts."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ringfast._support.files import source_name
from ringfast.errors import InputError, InputWarning
from ringfast.model.instance import InstanceData
from ringfast.model.parts import Kind, Part, part_named
from ringfast.report.text import listed

if TYPE_CHECKING:
    from ringfast.formats.side.prices import PriceRow

_SYMBOLS = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}
_ROWS_NAMED = 20


class PriceList:
    """A price for one line or service goes before one that names only the kind of part."""

    def __init__(self, source: Any) -> None:
        from ringfast.formats.side.prices import read_prices  # on first use, like every reader

        rows = read_prices(source)
        self._file = "prices" if hasattr(source, "keys") else source_name(source)
        self._rows: dict[Part, PriceRow] = {}
        for row in rows:
            first = self._rows.setdefault(part_named(row.part).key, row)
            if first.price != row.price:
                raise self._fault(row, f"{row.part!r:.60} has another price at {first.place}")
        self.currency = self._one_currency(rows)

    @classmethod
    def of(cls, prices: Any) -> PriceList | None:
        return prices if prices is None or isinstance(prices, cls) else cls(prices)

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

    def warn_of_strangers(self, instance: InstanceData) -> None:
        if strangers := self.strangers(instance):
            kinds = ", ".join(kind.value for kind in Kind)
            message = f"{self._file}: no part matches {listed(strangers, _ROWS_NAMED)}; the parts are {kinds}"
            warnings.warn(message, InputWarning, stacklevel=2)

    def _key_for(self, part: Part) -> Part | None:
        # A service of the user's own may have any name, even one with "port" in it.
        keys = (part.key, part_named(part.name).key, Part(part.kind))
        return next((key for key in keys if key in self._rows), None)

    def _strangers(self, instance: InstanceData) -> dict[Part, PriceRow]:
        own = {part_named(Part(Kind.PORT, service).name).key for service in set(instance.services or ())}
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
        return InputError(f"{self._file}: {row.place}: {message}")


def _is_known(key: Part) -> bool:
    return bool(not key.model or key.usual_model or re.fullmatch(r"\d+slot", key.model))


def _code(currency: str) -> str:
    return _SYMBOLS.get(currency, currency.upper())
