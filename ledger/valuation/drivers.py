"""Drivers: the weights by which a portfolio's groups share an amount (24).

A driver is either loaded in `drivers` or worked out from the groups' contracts and claims. Where its natural reading
gives no group any weight, a wider one is tried, so each driver is a series of readings from the closest to the widest.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import StrEnum, auto
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ledger.domain import input_scope, kinds, records
from ledger.domain.dates import FOREVER, MONTHS, NO_DATE, Day, add_months
from ledger.domain.records import Columns, Record, TableName
from ledger.domain.reserve_state import OutstandingClaims
from ledger.valuation.contract_states import of_terms, standing, terms_in
from ledger.valuation.contracts import contracts_of, issue_dates, written
from ledger.valuation.period import PeriodInputs, PortfolioAmount

_PAID_ON_WRITING = (kinds.PREMIUM, kinds.ACQUISITION)  # the other kinds arise as cover is given

# By group, what its latest review leaves outstanding when it is rolled forward to a day.
ReservesOn = Callable[[Day], Mapping[str, Sequence[OutstandingClaims]]]


class BuiltInDriver(StrEnum):
    """The drivers that the book can work out. A group's own rows in `drivers` under the same name prevail."""

    EQUAL = auto()  # among the groups that give cover
    WRITTEN_PREMIUM = auto()
    OUTSTANDING_CLAIMS = auto()


class Member:
    """One of a portfolio's groups, with the inputs that its weights come from."""

    def __init__(self, inputs: PeriodInputs, reserves_on: ReservesOn) -> None:
        self.inputs = inputs
        self.terms = inputs.terms
        self.name = inputs.terms.group
        self._reserves_on = reserves_on

    @cached_property
    def contracts(self) -> Columns:
        """Every booked state of each."""
        return contracts_of(self.inputs) or {}

    def contracts_on(self, day: Day) -> Columns:
        """One row for each contract that counts by a day, as it is known then. Empty if there is none."""
        known = standing(self.contracts, day) if self.contracts else {}
        return known if records.length(known) else {}

    def given_weights(self, source: PortfolioAmount) -> list[Record]:
        """Its rows of `drivers` for an amount, up to the one that holds on the amount's date."""
        known = input_scope.known_at_close(self.inputs.records, TableName.DRIVERS, source.date)
        return sorted((record for record in known if record.key[0] == source.driver), key=lambda row: row.first_day)

    def weight_in(self, record: Record) -> float:
        return float(self.inputs.columns(record)["value"][0])

    def reserve_on(self, day: Day) -> Sequence[OutstandingClaims]:
        return self._reserves_on(day).get(self.name, ())


class DriverReading(NamedTuple):
    weight_of: Callable[[Member], float]
    is_last_resort: bool = False  # it weighs business that may have nothing to do with the amount


def weight(member: Member, source: PortfolioAmount, reading: DriverReading) -> float:
    if given := member.given_weights(source):
        return member.weight_in(given[-1])
    return reading.weight_of(member)


def readings(source: PortfolioAmount, previous: Day, members: list[Member]) -> Iterator[DriverReading]:
    """`previous` is the date of the portfolio's last amount of this kind and driver, or NO_DATE."""
    match source.driver:
        case BuiltInDriver.EQUAL:
            yield DriverReading(partial(_gives_cover, source))
            yield DriverReading(partial(_is_within_coverage_period, source))
        case BuiltInDriver.WRITTEN_PREMIUM:
            yield from _readings_of_written_premium(source, previous, members)
        case BuiltInDriver.OUTSTANDING_CLAIMS:
            if source.incurred is not None:
                yield DriverReading(partial(_outstanding, source.date, source.incurred))
            yield DriverReading(partial(_outstanding, source.date, None))
        case _:
            yield DriverReading(lambda member: 0.0)


def _readings_of_written_premium(
    source: PortfolioAmount, previous: Day, members: list[Member]
) -> Iterator[DriverReading]:
    def of_contracts(chosen: Callable[[Columns], np.ndarray], is_last_resort: bool = False) -> DriverReading:
        return DriverReading(partial(_premium_of, chosen, source.date), is_last_resort)

    day = source.incurred_on
    if source.kind in _PAID_ON_WRITING:
        yield of_contracts(partial(_issued_after, max(previous, _year_before(day))))
        yield of_contracts(partial(_issued_after, _year_before(day)))
    # A risk adjustment without an accident date is for claims that happened over some time, and not on its own date.
    if source.kind != kinds.RISK_ADJUSTMENT or source.incurred is not None:
        yield of_contracts(partial(_covering, day, day))
    yield of_contracts(partial(_covering, _year_before(day) + 1, day))
    last_issued = max((_last_issue(member, source.date) for member in members), default=NO_DATE)
    if last_issued != NO_DATE:
        yield of_contracts(partial(_issued_after, _year_before(last_issued)), is_last_resort=True)
    yield of_contracts(partial(_issued_after, NO_DATE), is_last_resort=True)


def _year_before(day: Day) -> Day:
    return int(add_months(day, -MONTHS["year"]))


def _last_issue(member: Member, day: Day) -> Day:
    contracts = member.contracts_on(day)
    return int(issue_dates(contracts).max()) if contracts else NO_DATE


def _issued_after(day: Day, contracts: Columns) -> np.ndarray:
    return issue_dates(contracts) > day


def _covering(first_day: Day, last_day: Day, contracts: Columns) -> np.ndarray:
    """The contracts that give cover on any of some days."""
    cancelled = contracts.get("cancellation_date", np.array(NO_DATE))
    ends = np.minimum(contracts["end_date"], np.where(cancelled == NO_DATE, FOREVER, cancelled))
    return (contracts["start_date"] <= last_day) & (ends >= first_day)


def _premium_of(chosen: Callable[[Columns], np.ndarray], day: Day, member: Member) -> float:
    known = member.contracts_on(day)
    if not known:
        return 0.0
    contracts = of_terms(member.contracts, terms_in(known)[chosen(known)])
    return written(contracts, day, member.terms, member.inputs.market).premium


def _gives_cover(source: PortfolioAmount, member: Member) -> float:
    """A group made from contracts has a coverage period with room to spare, so the contracts themselves decide."""
    if contracts := member.contracts_on(source.date):
        return float(_covering(source.incurred_on, source.incurred_on, contracts).any())
    return _is_within_coverage_period(source, member)


def _is_within_coverage_period(source: PortfolioAmount, member: Member) -> float:
    return float(member.terms.first_day_of_cover <= source.incurred_on <= member.terms.coverage_end)


def _outstanding(day: Day, incurred: Day | None, member: Member) -> float:
    """For the accident period that holds `incurred`, or else for all. Recoveries that are expected have no weight."""
    periods = [claims for claims in member.reserve_on(day) if incurred is None or claims.period.holds(incurred)]
    return max(sum(claims.outstanding for claims in periods), 0.0)
