"""The table of what to buy."""

import numpy as np

from ringfast.model.parts import Part
from ringfast.model.prices import amount
from ringfast.report.order import Order
from ringfast.report.table import Cell, RowTable, Table

from .columns import node_cell

NO_PRICE = "no price"
_COLUMNS = ("node", "part", "quantity", "unit_price", "cost", "currency", "note")


def parts_of(order: Order) -> Table:
    """A row for each part at each node, then one for each part in total, and last the cost of them all."""
    rows = _Rows(order)
    table = RowTable("Parts", _COLUMNS, rows.count, rows.row)
    table.totals = len(order.totals) + 1
    return table.styled("money", "unit_price", "cost")


class _Rows:
    def __init__(self, order: Order) -> None:
        self._order, (node, *_, quantity) = order, order.purchases.rows.T
        self._parts, part = order.purchases.parts(order.plan.wavelength_lines)
        self._keys, lot = np.unique(node * len(self._parts) + part, return_inverse=True)
        self._quantities = np.bincount(lot, quantity, len(self._keys))
        self._totals = list(order.totals.items())
        self._everywhere = "Total"
        while self._everywhere in (order.plan.instance.names or ()):
            self._everywhere += " (all sites)"
        self.count = len(self._keys) + len(self._totals) + 1

    def row(self, index: int) -> tuple[Cell, ...]:
        if index == self.count - 1:
            return self._sum()
        if index >= len(self._keys):
            return self._priced(self._everywhere, *self._totals[index - len(self._keys)])
        parts = self._parts
        node, part = divmod(int(self._keys[index]), len(parts))
        site = node_cell(self._order.plan.instance, node)
        return self._priced(site, parts[part], int(self._quantities[index]))

    def _priced(self, site: Cell, part: Part, quantity: int) -> tuple[Cell, ...]:
        if (price := self._order.unit_prices.get(part)) is None:
            return site, part.name, quantity, None, None, None, NO_PRICE
        return site, part.name, quantity, amount(price), amount(price * quantity), self._order.currency, None

    def _sum(self) -> tuple[Cell, ...]:
        order = self._order
        if order.cost is None:
            return self._everywhere, "All parts", None, None, None, None, NO_PRICE
        note = f"leaves out what has {NO_PRICE}: {', '.join(order.unpriced)}" if order.unpriced else None
        part = "All priced parts" if note else "All parts"
        return self._everywhere, part, None, None, amount(order.cost), order.currency, note
