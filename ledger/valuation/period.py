"""A period's inputs: everything that measuring one group up to one day can read.

They are collected beforehand, so measuring touches no book and can be done in another process. A rule asks for records
through the methods here, which leave the choice by date to `ledger.domain.input_scope`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ledger.domain import input_scope, kinds, records
from ledger.domain.dates import FOREVER, NO_DATE, Day, is_month_end
from ledger.domain.estimates import ORIGINS_WITHOUT_RISK, CarriedEstimate, LockedInTranche
from ledger.domain.events.workings.group import AllocationWorkings
from ledger.domain.large_claims import LargeClaim
from ledger.domain.notices import GroupWarning
from ledger.domain.records import Columns, Record, TableName
from ledger.domain.state import NEW_GROUP, GroupState
from ledger.domain.terms import Terms
from ledger.domain.treaties import Cession, TreatyTerms
from ledger.valuation.cash_flows import CashFlows, read_cash_flows
from ledger.valuation.curves import UNDISCOUNTED, Curve, weighted_average
from ledger.valuation.estimates import EstimateInForce, NewEstimate
from ledger.valuation.input_row import InputRow
from ledger.valuation.market import Market
from ledger.valuation.outlook import CashFlowShock, Outlook
from ledger.valuation.reserve import NO_RESERVE, Reserve


class Underlying(NamedTuple):
    """A group of contracts issued, as a treaty that covers it sees it."""

    terms: Terms
    cession: Cession
    closing: GroupState = NEW_GROUP  # at the end of this period
    inputs: "PeriodInputs | None" = None  # only where the treaty derives from them, or covers a part of the group
    history: "PeriodInputs | None" = None  # its inputs, in the period in which both are replayed (C3)
    part_taken_on: float = 1.0  # how much of the group's opening balances the treaty's own are for

    def shares_by_kind(self) -> list[float]:
        """The part of each kind of amount that a quota share takes."""
        share = self.cession.share
        shares = [share if kind in kinds.EXPECTED else 0.0 for kind in range(len(kinds.KINDS))]
        shares[kinds.PREMIUM] *= 1 - self.cession.commission  # 86(b)
        if not self.cession.costs:
            shares[kinds.EXPENSE] = 0.0
            shares[kinds.ACQUISITION] = 0.0
        return shares


class PortfolioAmount(InputRow):
    """A row of `allocations`."""

    kind: kinds.Kind
    date: Day
    amount: float
    driver: str
    incurred: Day | None = None
    released: Day = NO_DATE  # only a risk adjustment has one

    @property
    def incurred_on(self) -> Day:
        return self.date if self.incurred is None else self.incurred


class Allocation(NamedTuple):
    """A group's part of a portfolio's amount."""

    source: PortfolioAmount
    workings: AllocationWorkings  # with the part itself
    position: int  # of the input
    warnings: tuple[GroupWarning, ...] = ()


@dataclass(frozen=True)
class PeriodInputs:
    terms: Terms
    state: GroupState  # at the previous close
    end: Day
    market: Market
    records: Sequence[Record] = ()  # the group's own
    blobs: Mapping[str, bytes] = field(default_factory=dict)  # the rows of those, and of the estimates that it carries
    underlying: Sequence[Underlying] = ()
    has_group_to_come: bool = False  # it will derive cash flows from a group that is not in the book yet
    treaty: TreatyTerms | None = None
    large_claims: Sequence[LargeClaim] = ()  # that it covers as an excess of loss
    allocations: Sequence[Allocation] = ()
    claims_allocated_since: Day = FOREVER  # the first payment of its portfolio's claims through `allocations`
    outlook: Outlook | None = None
    reserves: Mapping[Day, Reserve] = field(default_factory=dict)  # its claims, by the day they are rolled forward to

    # Days and circumstances

    @property
    def opened(self) -> Day:
        """The day on which the opening balances stand."""
        return self.state.closed if self.state.is_recognised else self.terms.recognition_date

    @property
    def start(self) -> Day:
        """The first day of service."""
        return self.state.closed + 1 if self.state.is_recognised else self.terms.recognition_date

    @property
    def first_day_of_service(self) -> Day:
        """The day after `start` for a take-on at a month end, which is a closing balance."""
        return self.start + 1 if self.is_taking_on and is_month_end(self.start) else self.start

    @property
    def is_taking_on(self) -> bool:
        return self.terms.is_taken_on and not self.state.is_recognised

    @property
    def is_booked(self) -> bool:
        return self.outlook is None

    @property
    def is_as_expected(self) -> bool:
        return self.outlook is not None and self.outlook.as_expected

    @property
    def is_forecast(self) -> bool:
        return self.outlook is not None and self.outlook.forecast

    @property
    def shock(self) -> CashFlowShock | None:
        return None if self.outlook is None else self.outlook.shock

    def source_of(self, origin: str) -> "PeriodInputs":
        """The inputs of the group that an estimate comes from: this one, or one that a quota share derives it from."""
        underlying = self._underlying_named(origin)
        if underlying is None or underlying.inputs is None:
            return self
        return underlying.inputs

    @property
    def derives_cash_flows(self) -> bool:
        return any(underlying.cession.derive for underlying in self.underlying)

    # Curves

    def curve(self, day: Day) -> Curve:
        if not self.terms.discount_claims:  # 57(b), 59(b)
            return UNDISCOUNTED
        return self.market.curve(self.terms.curve, day)

    @cached_property
    def opening_curve(self) -> Curve:
        return self.curve(self.opened)

    @cached_property
    def current_curve(self) -> Curve:
        return self.curve(self.end)

    def locked_in_curve(self, tranches: Sequence[LockedInTranche], name: str = "") -> Curve:
        """The curve at initial recognition (B72(b)), of the group's own name unless another is given."""
        curves = [self.market.curve(name or self.terms.curve, tranche.date) for tranche in tranches]
        return weighted_average(curves, [tranche.weight for tranche in tranches])

    # Records

    def known(self, table: TableName) -> list[Record]:
        return input_scope.known_at_close(self.records, table, self.end)

    def dated_in_period(self, table: TableName) -> list[Record]:
        return input_scope.dated_in_period(self.records, table, self.state.closed, self.end)

    def columns(self, record: Record) -> Columns:
        return records.decode(self.blobs[record.digest])

    def with_blobs(self, blobs: Mapping[str, bytes]) -> "PeriodInputs":
        if not blobs:
            return self
        return replace(self, blobs={**self.blobs, **blobs})

    # Estimates

    @property
    def reserve(self) -> Reserve:
        return self.reserves.get(self.end, NO_RESERVE)

    def estimates_carried(self) -> list[EstimateInForce]:
        """What was in force at the previous close."""
        paid_through = self.state.closed if self.state.is_recognised else NO_DATE
        return [
            EstimateInForce.of(carried, self._cash_flows(self.blobs[carried.digest], carried), paid_through)
            for carried in self.state.valuation.estimates
        ]

    def put_in_force(self, estimate: NewEstimate) -> EstimateInForce:
        flows = self._cash_flows(
            estimate.derived_blob or self.source_of(estimate.origin).blobs[estimate.digest], estimate
        )
        carried = CarriedEstimate(
            estimate.digest, estimate.date, estimate.position, estimate.origin, guarantee=float(flows.guarantee or 0)
        )
        shock = self.shock
        # One that follows from assumptions has been shocked through those.
        if shock and shock.day < self.start and estimate.position:
            carried = carried._replace(scale=shock.factors)
        return EstimateInForce.of(carried, flows)

    def _underlying_named(self, group: str) -> Underlying | None:
        return next((underlying for underlying in self.underlying if underlying.terms.group == group), None)

    def _cash_flows(self, blob: bytes, estimate: CarriedEstimate | NewEstimate) -> CashFlows:
        columns = records.decode(blob)
        underlying = self._underlying_named(estimate.origin)
        if underlying is None:
            flows = read_cash_flows(columns, estimate.date, self.terms)
            return replace(flows, risk_percent=0.0) if estimate.origin in ORIGINS_WITHOUT_RISK else flows
        # Whether interest on the risk adjustment is shown as finance is the treaty's own choice (81).
        terms = underlying.terms.changed(ra_interest=self.terms.ra_interest, side=self.terms.side)
        return read_cash_flows(columns, estimate.date, terms).scaled(underlying.shares_by_kind())


def derived_blobs(estimates: Iterable[NewEstimate]) -> dict[str, bytes]:
    """The rows that must be stored with a close, because later closes carry them on."""
    return {estimate.digest: estimate.derived_blob for estimate in estimates if estimate.derived_blob}
