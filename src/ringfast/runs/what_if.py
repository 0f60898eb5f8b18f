"""The same traffic under several lines, protections, growths and site files, as one table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from inspect import signature
from io import BytesIO
from itertools import product
from os import PathLike, fspath
from typing import Any, Literal, NamedTuple, Unpack

from ringfast._support.files import FilePath, Source, errors_in, read_bytes, source_name
from ringfast.api.instance import Instance
from ringfast.api.keeping import beside_kept
from ringfast.api.plan import Plan
from ringfast.api.reading import read
from ringfast.errors import Error, Infeasible, InputError, NoPlanFound
from ringfast.model.channels import GRIDS
from ringfast.model.in_service import InService
from ringfast.model.instance import Routing
from ringfast.model.options import Options, SolveOptions, Stop
from ringfast.model.prices import PriceList, amount
from ringfast.model.regenerators import check_reach
from ringfast.report.claims import caveat
from ringfast.report.order import Order, price_list
from ringfast.report.spectrum import spectrum
from ringfast.report.table import Cell, RowTable, Table
from ringfast.verify import verify

from .batch import solve_many

VARIED = ("line", "rate", "protection", "growth", "sites")
OK, OUT_OF_CHANNELS, NO_PLAN, BAD_INPUT = "ok", "out of channels", "no plan", "bad input"


class WhatIfOptions(SolveOptions, total=False):
    """The keywords of ``solve`` and ``read`` that hold for all rows."""

    ring: Sequence[str] | FilePath | int | None
    routing: Routing | None
    format: str | None
    columns: Sequence[str | int] | str | None
    sheet: str | int | None
    decimal: str | None
    rows: Literal["circuits", "traffic"] | None
    services: Source | Mapping[str, int] | None
    where: Mapping[str, Any] | Sequence[str] | str | None
    table: int | str | None
    hidden: Literal["read", "skip"] | None
    encoding: str | None
    time_slots: bool | None
    ignore: Sequence[str] | str | None


class Outcome(NamedTuple):
    """The columns after those that are varied."""

    status: str
    circuits: int | None = None
    adms: int | None = None
    added_adms: int | None = None
    lower_bound: int | None = None
    gap: float | None = None
    channels: int | None = None
    channels_left: int | None = None
    fill: float | None = None
    cost: float | None = None
    currency: str | None = None
    note: str | None = None
    unchecked: str | None = None
    minimised: str | None = None
    cost_bound: float | None = None
    cost_gap: float | None = None


def what_if(
    path: Source,
    *,
    line: Any = None,
    rate: Any = None,
    protection: Any = None,
    growth: Any = None,
    sites: Any = None,
    prices: Any = None,
    reach: float | None = None,
    keep: Any = None,
    executor: Executor | None = None,
    stop: Stop | None = None,
    on_row: Callable[[dict[str, Cell]], object] | None = None,
    **options: Unpack[WhatIfOptions],
) -> Table:
    """A row of ADMs, channels and cost for each combination, solved side by side.

    ``line``, ``rate``, ``protection``, ``growth`` and ``sites`` are each what ``read`` takes, or a list of
    such. The other keywords of ``read`` and ``solve`` hold for all rows. A combination that cannot be read
    or solved says why in its row. ``on_row`` is called as each ends. With ``prices``, each row's cost is
    minimised, and a line such as "OC-48,OC-192" is one row that mixes the two.

    >>> table = what_if(BytesIO(b"from,to,service,qty\\nA,B,GbE,3"), ring="A,B", line=["OC-48", "OC-192"],
    ...                 protection="upsr")
    >>> [(row["line"], row["adms"], row["channels"]) for row in table]
    [('OC-48', 4, 2), ('OC-192', 2, 1)]
    """
    reading, solving = _divide(dict(options))
    runner = _Runner(Options(**solving), price_list(prices), check_reach(reach), on_row)
    with errors_in(path):
        content = read_bytes(path)
    cases = [_Case(choices) for choices in combinations(line, rate, protection, growth, sites)]
    for case in cases:
        (stream := BytesIO(content)).name = source_name(path)
        runner.prepare(case, stream, reading, keep)
    _note_idle_choices(cases)
    running = {"executor": executor, "stop": stop, "prices": runner.prices, "reach": runner.reach}
    runner.solve(cases, solving | running)
    # To show by how much the channels fall short, those that found no plan go again with any number.
    runner.solve(cases, solving | running | {"channels": None, "max_wavelengths": None})
    return table_of([case.row() for case in cases])


def combinations(*varied: Any) -> list[dict[str, Any]]:
    """The choices for each row, from a value or a list for each of VARIED."""
    lists = [(list(each) or [None]) if isinstance(each, list | tuple | range) else [each] for each in varied]
    return [dict(zip(VARIED, chosen, strict=True)) for chosen in product(*lists)]


def table_of(rows: list[dict[str, Cell]]) -> Table:
    cells = [tuple(row.values()) for row in rows]
    table = RowTable("What if", (*VARIED, *Outcome._fields), len(cells), cells.__getitem__)
    return table.styled("share", "fill").styled("money", "cost")


@dataclass
class _Case:
    choices: dict[str, Any]
    instance: Instance | None = None
    live: InService | None = None
    refusal: Exception | None = None  # of the solve within the channels at hand
    remark: str | None = None
    outcome: Outcome | None = None

    def row(self) -> dict[str, Cell]:
        assert self.outcome
        return {name: _cell(choice) for name, choice in self.choices.items()} | self.outcome._asdict()


@dataclass
class _Runner:
    options: Options
    prices: PriceList | None
    reach: float | None
    on_row: Callable[[dict[str, Cell]], object] | None

    def prepare(self, case: _Case, stream: Source, reading: dict[str, Any], keep: Any) -> None:
        try:
            instance = read(stream, **case.choices, **reading)
            self.options.check_for(instance, keeps=keep is not None)
            self.options.check_prices(instance, bool(self.prices))
            check_reach(self.reach, instance)
            case.instance, case.live = beside_kept(instance, self.options, keep)
        except Error as error:
            self._settle(case, _failure(case, error))

    def solve(self, cases: list[_Case], solving: dict[str, Any]) -> None:
        waiting = [case for case in cases if case.outcome is None]
        solve_many(
            [case.instance for case in waiting if case.instance],
            keep=[case.live for case in waiting],
            on_outcome=lambda index, outcome: self._take(waiting[index], outcome),
            return_exceptions=True,
            **solving,
        )

    def _take(self, case: _Case, outcome: Plan | Exception) -> None:
        limited = self.options.wavelength_limit is not None and case.refusal is None
        if isinstance(outcome, InputError):  # a plan that lights a span beyond the reach still has its row
            outcome = vars(outcome).get("plan", outcome)
        if isinstance(outcome, Plan):
            verify(outcome)
            self._settle(case, self._judged(case, outcome))
        elif limited and isinstance(outcome, Infeasible | NoPlanFound):
            case.refusal = outcome
        elif isinstance(outcome, Error):
            self._settle(case, _failure(case, outcome))
        else:
            raise outcome

    def _settle(self, case: _Case, outcome: Outcome) -> None:
        case.outcome = outcome
        if self.on_row:
            self.on_row(case.row())

    def _judged(self, case: _Case, plan: Plan) -> Outcome:
        room = spectrum(replace(plan, options=self.options) if case.refusal else plan)
        order = Order(plan, self.prices, self.reach)
        cost, about_cost = _cost(order)
        notes = [*self._about_channels(case, *room), about_cost, case.remark]
        return Outcome(
            OUT_OF_CHANNELS if room.left < 0 else OK,
            len(plan.instance.arcs),
            plan.adms,
            plan.added_adms,
            plan.lower_bound,
            plan.gap,
            room.taken,
            room.left,
            order.hops.overall_fill() if plan.instance.groomed else plan.instance.assumptions.fill,
            amount(cost),
            None if cost is None else order.currency,
            "; ".join(filter(None, notes)) or None,
            caveat(plan),
            plan.minimised,
            plan.cost_bound,
            plan.cost_gap,
        )

    def _about_channels(self, case: _Case, taken: int, at_hand: int) -> Iterator[str]:
        if taken > at_hand:
            doubt = ", though nothing rules out a plan that fits" * isinstance(case.refusal, NoPlanFound)
            yield f"the channels run out: the plan takes {taken} of {at_hand}{doubt}"
        elif self.options.channels is None and taken > GRIDS[0].channels:
            yield f"past {GRIDS[0].channels} channels, so on the {GRIDS[-1].spacing_ghz} GHz grid"


def _cost(order: Order) -> tuple[Decimal | None, str | None]:
    try:
        unpriced = order.unpriced
    except InputError as error:  # a span beyond the reach, which leaves the ADMs and channels as they are
        return None, str(error)
    return order.cost, f"no price for {', '.join(unpriced)}" if unpriced and order.prices else None


def _failure(case: _Case, error: Exception) -> Outcome:
    circuits = len(case.instance.arcs) if case.instance else None
    return Outcome(BAD_INPUT if isinstance(error, InputError) else NO_PLAN, circuits, note=str(error))


def _note_idle_choices(cases: list[_Case]) -> None:
    """``protection`` is only for the rows that state none, which is easy to forget."""
    for case, other in product(cases, cases):
        differences = [name for name in VARIED if case.choices[name] != other.choices[name]]
        if differences == ["protection"] and case.instance and case.instance == other.instance:
            case.remark = "the choice of protection changes nothing: it is for rows that state none"


def _divide(more: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords of ``read``, and those of ``solve``."""
    solving = {field.name: more[field.name] for field in fields(Options) if field.name in more}
    for name in more.keys() - solving.keys() - signature(read).parameters.keys():
        raise TypeError(f"what_if() got an unexpected keyword argument {name!r}")
    return {name: value for name, value in more.items() if name not in solving}, solving


def _cell(choice: Any) -> Cell:
    if choice is None or isinstance(choice, str | int | float):
        return choice
    if isinstance(choice, list | tuple):
        return ",".join(map(str, choice))
    if isinstance(choice, Mapping):
        return f"rules for {', '.join(map(str, choice))}"
    return str(fspath(choice)) if isinstance(choice, PathLike) else str(getattr(choice, "name", choice))
