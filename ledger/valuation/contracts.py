"""Premiums earned contract by contract, under the premium allocation approach (B126).

Each contract earns its premium, and uses up its commission, as its own cover passes. It counts from its date of issue,
or from its booking if it was reported late, and so does each change to it. What is learnt about cover that a close has
passed is a catch-up. `premium_layers` has the rules for endorsements, cancellations and new end dates.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, add_months, years
from ledger.domain.errors import Refused
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.valuation import contract_states
from ledger.valuation.contract_history import are_first_of_term, booking_dates, known_history
from ledger.valuation.contract_states import issue_dates as issue_dates
from ledger.valuation.contract_states import known_from, of_terms
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.market import Market
from ledger.valuation.period import PeriodInputs
from ledger.valuation.premium_layers import NOTHING_UNCLEAR, Clock, Cover, Unclear, cover_of


class Earned(NamedTuple):
    """In major units."""

    premium: float = 0.0
    commission: float = 0.0

    def less(self, other: "Earned") -> "Earned":
        return Earned(self.premium - other.premium, self.commission - other.commission)

    def as_ceded(self) -> "Earned":
        return Earned(self.premium - self.commission)


class Written(NamedTuple):
    """A group's contracts as they stand on a day, in major units."""

    premium: float  # less what cancellations gave back
    premium_earned: float
    commission: float
    commission_earned: float
    cover: UnitSchedule  # each contract's premium, over the time that it covers
    given_back: float = 0.0  # by cancellations and endorsements
    commission_returned: float = 0.0  # by endorsements
    first_issued: Day = FOREVER  # or booked, for a contract that was reported late
    last_issued: Day = NO_DATE
    last_changed: Day = NO_DATE  # or issued
    unclear: Unclear = NOTHING_UNCLEAR
    catch_up: Earned = Earned()  # what the period has learnt of the cover before it
    before_take_on: Earned | None = None  # is left out of the other amounts. None unless some were taken on

    @property
    def earned(self) -> Earned:
        return Earned(self.premium_earned, self.commission_earned)

    def without(self, earned: Earned) -> "Written":
        return self._replace(
            premium=self.premium - earned.premium,
            premium_earned=self.premium_earned - earned.premium,
            commission=self.commission - earned.commission,
            commission_earned=self.commission_earned - earned.commission,
        )

    def less_commission(self, written_off: float) -> "Written":
        """Without commission that was paid in advance, and has been an expense already."""
        if written_off <= 0 or self.commission <= 0:
            return self
        share_left = max(1 - written_off / self.commission, 0.0)
        return self._replace(
            commission=self.commission * share_left,
            commission_earned=self.commission_earned * share_left,
            catch_up=self.catch_up._replace(commission=self.catch_up.commission * share_left),
        )

    def as_ceded(self) -> "Written":
        """For reinsurance held, the commission reduces the premium (86(b))."""
        return self._replace(
            premium=self.premium - self.commission,
            premium_earned=self.premium_earned - self.commission_earned,
            commission=0.0,
            commission_earned=0.0,
            given_back=self.given_back + self.commission,
            commission_returned=0.0,
            catch_up=self.catch_up.as_ceded(),
            before_take_on=self.before_take_on and self.before_take_on.as_ceded(),
        )


_NO_ROWS = np.zeros(0)
NOTHING_WRITTEN = Written(0.0, 0.0, 0.0, 0.0, UnitSchedule(_NO_ROWS, _NO_ROWS, _NO_ROWS, _NO_ROWS))


def contracts_of(inputs: PeriodInputs) -> Columns | None:
    """None until a contract counts: only from then on is the group earned contract by contract."""
    contracts = known_history(inputs)
    if not contracts or known_from(contracts).min() > inputs.end:
        return None
    return contracts


def beyond_a_year(contracts: Columns) -> np.ndarray:
    return contracts["end_date"] > add_months(contracts["start_date"], 12)


def cover_known_on(contracts: Columns, day: Day, terms: Terms, market: Market) -> Cover | None:
    """None if no contract counts by then."""
    known = contract_states.known_on(contracts, day)
    return cover_of(known, day, Clock(terms, market)) if records.length(known) else None


def written(contracts: Columns, day: Day, terms: Terms, market: Market) -> Written:
    known = contract_states.known_on(contracts, day)
    if not records.length(known):
        return NOTHING_WRITTEN
    # The limit applies at initial recognition, so cover may be extended beyond it.
    if terms.acquisition is AcquisitionPolicy.EXPENSE and beyond_a_year(known)[are_first_of_term(known)].any():
        raise Refused("it expenses acquisition costs, but has contracts that cover more than a year (59(a)).")

    cover = cover_of(known, day, Clock(terms, market))
    layers = cover.layers
    kept = cover.premium_kept()
    last_day = np.minimum(layers.last_day, cover.cancelled)
    first_known = contract_states.first_known(known, day)
    return Written(
        premium=float(kept.sum()),
        premium_earned=float(cover.premium_earned(day).sum()),
        commission=float(layers.commission.sum()),
        commission_earned=float(cover.commission_earned(day).sum()),
        cover=UnitSchedule(years(layers.first_day), years(np.maximum(last_day, layers.first_day)), last_day, kept),
        given_back=float((layers.premium - kept).sum()) + cover.returned.premium,
        commission_returned=cover.returned.commission,
        first_issued=int(first_known.min()),
        last_issued=int(first_known.max()),
        last_changed=int(known_from(known).max()),
        unclear=cover.unclear,
    )


def earned_through(contracts: Columns, last_day: Day, known_on: Day, terms: Terms, market: Market) -> Earned:
    """For all cover up to the end of a day, as it is known on another."""
    cover = cover_known_on(contracts, known_on, terms, market)
    if cover is None:
        return Earned()
    return Earned(float(cover.premium_earned(last_day).sum()), float(cover.commission_earned(last_day).sum()))


def earned_between(
    contracts: Columns, first_day: Day, last_day: Day, known_on: Day, terms: Terms, market: Market
) -> float:
    """The premium for the cover of two days and those between them, as it is known on a day."""
    cover = cover_known_on(contracts, known_on, terms, market)
    if cover is None or last_day < first_day:
        return 0.0
    return float(cover.premium_earned(last_day).sum() - cover.premium_earned(first_day - 1).sum())


def catch_up(contracts: Columns, last_close: Day, known_on: Day, terms: Terms, market: Market) -> Earned:
    """What the rows that were booked after a close, up to a day, change in what had been earned by that close."""
    changed = _changed_between(contracts, last_close, known_on)
    as_known_now = earned_through(changed, last_close, known_on, terms, market)
    return as_known_now.less(earned_through(changed, last_close, last_close, terms, market))


def _changed_between(contracts: Columns, last_close: Day, day: Day) -> Columns:
    """Every row of the terms that had one booked after a close, up to a day."""
    booked = booking_dates(contracts)
    is_new = (booked > last_close) & (booked <= day)
    return of_terms(contracts, contract_states.terms_in(contracts)[is_new]) if is_new.any() else {}
