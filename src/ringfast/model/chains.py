"""The trails that the paper's phases took, listed only when someone asks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from ringfast._support.arrays import Int32s, Int64s, read_only
from ringfast.errors import InvalidPlan


class Chain(NamedTuple):
    """A trail as it was taken, before any split. ``phase`` is a name in ``plan.phases``."""

    phase: str
    lightpaths: tuple[int, ...]
    closed: bool


class Chains(Sequence[Chain]):
    """A read-only sequence of chains, in the order taken. Each phase in turn took its number of arcs.

    ``rows`` has a row (chain, lightpath) for each arc along each chain, or is a function that makes them.
    """

    def __init__(
        self, arcs: Int32s, phases: Sequence[tuple[str, int, int]], rows: Int32s | Callable[[], Int32s]
    ) -> None:
        self._arcs, self._phases, self._rows = arcs, phases, rows

    @property
    def rows(self) -> Int32s:
        rows = self._rows
        self._rows = rows = read_only(rows() if callable(rows) else rows)
        return rows

    @cached_property
    def _first(self) -> Int64s:
        """Chain k is rows[first[k]:first[k + 1]]."""
        chain = self.rows[:, 0]
        return np.flatnonzero(np.r_[True, chain[1:] != chain[:-1], True][: len(chain) + 1])

    def __len__(self) -> int:
        return len(self._first) - 1

    def __iter__(self) -> Iterator[Chain]:
        return map(self._chain, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Chain: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Chain, ...]: ...
    def __getitem__(self, index: int | slice) -> Chain | tuple[Chain, ...]:
        chosen = range(len(self))[index]
        return tuple(map(self._chain, chosen)) if isinstance(chosen, range) else self._chain(chosen)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Chains | tuple | list) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """The rows themselves, in place of the function that makes them."""
        return Chains, (self._arcs, self._phases, self.rows)

    def __repr__(self) -> str:
        return f"<Chains: {len(self)} trails of {len(self.rows)} lightpaths>"

    def _chain(self, number: int) -> Chain:
        begin, end = self._first[number : number + 2].tolist()
        lightpaths = tuple(self.rows[begin:end, 1].tolist())
        if not 0 <= min(lightpaths) <= max(lightpaths) < len(self._arcs):
            raise InvalidPlan(f"chain {number} holds a lightpath that the instance lacks")
        closed = self._arcs[lightpaths[0], 0] == self._arcs[lightpaths[-1], 1]
        for name, arcs, _ in self._phases:
            if (begin := begin - arcs) < 0:
                return Chain(name, lightpaths, bool(closed))
        raise InvalidPlan(f"chain {number} belongs to no phase")


NO_CHAINS = Chains(np.empty((0, 2), np.int32), (), np.empty((0, 2), np.int32))
