"""One group's period: everything that measuring it needs, gathered beforehand so that the measuring is pure."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import FOREVER, NO_DATE, Day, years
from ledger.domain.records import Columns, Record
from ledger.domain.terms import Terms
from ledger.measurement.curves import UNDISCOUNTED, Curve, weighted
from ledger.measurement.flows import Flows, Holding, read_flows
from ledger.measurement.market import Market
from ledger.measurement.state import State


class Actuals(NamedTuple):
    kind: np.ndarray
    date: np.ndarray
    incurred: np.ndarray
    amount: np.ndarray

    @classmethod
    def of(cls, kind: int, date: Any, amount: Any, incurred: Any = None) -> "Actuals":
        amount = np.atleast_1d(np.asarray(amount, float))
        days = [np.broadcast_to(days, amount.shape) for days in (date, date if incurred is None else incurred)]
        return cls(np.full(amount.shape, kind, np.int8), days[0], days[1], amount)

    @classmethod
    def joined(cls, parts: list["Actuals"]) -> "Actuals":
        if len(parts) == 1:
            return parts[0]
        return cls(*map(np.concatenate, zip(*parts, strict=True))) if parts else NO_ACTUALS

    def where(self, rows: np.ndarray) -> "Actuals":
        return Actuals(*(column[rows] for column in self))

    def totals(self, rows: Any = slice(None)) -> list[float]:
        """Sums by kind, with ceding commission taken off premiums (86(b))."""
        sums = np.bincount(self.kind[rows], self.amount[rows], len(kinds.KINDS)).tolist()
        sums[kinds.PREMIUM] -= sums[kinds.CEDING_COMMISSION]
        return sums

    def has(self, kind: int) -> bool:
        return kind in self.kind.tolist() if len(self.kind) < 50 else bool((self.kind == kind).any())

    def level(self, kind: int) -> tuple[Day, float] | None:
        """The latest figure of a kind that is a balance, not a flow."""
        if not self.has(kind):
            return None
        day = int(self.date[self.kind == kind].max())
        return day, float(self.amount[(self.kind == kind) & (self.date == day)].sum())

    def interest(self, signs: dict[int, int], curve: Curve, end: Day) -> float:
        """What the cash of the chosen kinds earns from its dates to the close."""
        sign = np.array([signs.get(kind, 0) for kind in range(len(kinds.KINDS))])[self.kind]
        return float((sign * self.amount) @ (curve.factors(years(self.date)) / curve.factor(end) - 1))


NO_ACTUALS = Actuals(np.zeros(0, np.int8), np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


@dataclass
class Link:
    """A treaty's share of one underlying group."""

    terms: Terms
    share: float
    commission: float = 0.0
    costs: bool = False
    closing: State = field(default_factory=State)  # the underlying group's, at the end of this period
    period: "Period | None" = None  # its inputs, where the treaty's own are derived from them

    def scale(self) -> list[float]:
        by_kind = [self.share if kind <= kinds.COVERAGE_UNITS else 0.0 for kind in range(len(kinds.KINDS))]
        by_kind[kinds.PREMIUM] *= 1 - self.commission
        if not self.costs:
            by_kind[kinds.EXPENSE] = by_kind[kinds.ACQUISITION] = 0.0
        return by_kind


class Allocation(NamedTuple):
    """A group's part of an amount that is known only for its portfolio."""

    row: dict[str, Any]
    amount: int
    workings: dict[str, Any]
    position: int


class Outlook(NamedTuple):
    """How a period that is not booked departs from a close."""

    as_expected: bool = False
    forecast: bool = False
    shock: tuple[Day, tuple[float, ...]] | None = None  # from this day, scale what is expected, by kind
    underlying_change: tuple[Day, float] | None = None  # a share of the underlying items, gained on this day


@dataclass
class Period:
    terms: Terms
    state: State  # at the last close
    end: Day
    market: Market
    records: list[Record]  # the group's own that may bear on the period
    blobs: dict[str, bytes]
    links: list[Link] = field(default_factory=list)
    allocations: list[Allocation] = field(default_factory=list)
    claims_allocated: bool = False  # some of its portfolio's claims are paid through allocations
    outlook: Outlook | None = None  # None in a close
    derived: dict[str, bytes] = field(default_factory=dict)  # estimates made while measuring, to be stored
    open_accident_period: Day = FOREVER  # where claims are known only by accident period: when the latest began
    notes: list[tuple[str, str]] = field(default_factory=list)  # warnings met while reading the inputs

    @property
    def opened(self) -> Day:
        """The day at which the opening balances stand."""
        return self.state.closed if self.state.recognised else self.terms.recognition_date

    @property
    def start(self) -> Day:
        return self.state.closed + 1 if self.state.recognised else self.terms.recognition_date

    @property
    def current_from(self) -> Day:
        """Claims incurred from this day on are current service."""
        return min(self.start, self.open_accident_period)

    @property
    def as_expected(self) -> bool:
        return self.outlook is not None and self.outlook.as_expected

    @property
    def taking_on(self) -> bool:
        return not self.state.recognised and self.terms.is_taken_on

    def curve(self, day: Day) -> Curve:
        return self.market.curve(self.terms.curve, day) if self.terms.discount_claims else UNDISCOUNTED

    @cached_property
    def opening_curve(self) -> Curve:
        return self.curve(self.opened)

    @cached_property
    def current_curve(self) -> Curve:
        return self.curve(self.end)

    def locked_in_curve(self, tranches: tuple[tuple[Day, float], ...], name: str = "") -> Curve:
        curves = [self.market.curve(name or self.terms.curve, day) for day, _ in tranches]
        return weighted(curves, [weight for _, weight in tranches])

    def of_table(self, table: str) -> list[Record]:
        return [record for record in self.records if record.table == table and record.first_day <= self.end]

    def dated(self, table: str) -> list[Record]:
        """The records of a table that are dated in the period."""
        return [record for record in self.of_table(table) if record.last_day > self.state.closed]

    def columns(self, record: Record) -> Columns:
        return records.decode(self.blobs[record.digest])

    def derive(self, columns: Columns) -> str:
        """Keep an estimate that was worked out from other inputs, since later closes carry it on."""
        order = np.lexsort((columns["incurred"], columns["date"], columns["kind"]))
        types = {"kind": np.int8, "date": np.int32, "incurred": np.int32, "amount": np.float64}
        blob = records.encode({name: columns[name][order].astype(dtype) for name, dtype in types.items()})
        digest = records.digest_of(blob)
        self.derived[digest] = self.blobs[digest] = blob
        return digest

    def flows(self, digest: str, date: Day, origin: str) -> Flows:
        columns = records.decode(self.blobs[digest])
        link = next((link for link in self.links if link.terms.group == origin), None)
        if link is None:
            return read_flows(columns, date, self.terms)
        terms = link.terms.changed(ra_interest=self.terms.ra_interest)
        return read_flows(columns, date, terms).scaled(link.scale())

    def holdings(self) -> list[Holding]:
        """What stood of the estimates at the last close."""
        after = self.state.closed if self.state.recognised else NO_DATE
        return [Holding.of(p, self.flows(p.digest, p.date, p.origin), after) for p in self.state.pieces]
