"""How much of a group's cover falls in a treaty's term, measured by premium, as it is known on one day.

A group with contracts has each contract's premium over its own cover. One without them has only its coverage period:
it attaches whole on its first day, and its cover passes evenly, or by its season.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import FIRST_DAY, LAST_DAY, Day, month_start, months_of
from ledger.domain.records import Columns
from ledger.domain.treaties import Basis, TreatyTerm
from ledger.valuation.contract_states import issue_dates, known_from, of_terms, standing
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.passage_of_time import time_left
from ledger.valuation.period import PeriodInputs

_NEGLIGIBLE = 1e-6  # what floats may leave of a premium that is nil
_A_MONTH = 31

PremiumThrough = Callable[[Day], float]  # for the cover up to the end of a day


class Cover(NamedTuple):
    in_term: float
    in_all: float

    def part(self, otherwise: float) -> float:
        if abs(self.in_all) <= _NEGLIGIBLE:
            return otherwise
        return min(max(self.in_term / self.in_all, 0.0), 1.0)


class Exposure:
    def __init__(self, group: PeriodInputs, term: TreatyTerm, known_on: Day) -> None:
        self.term = term
        self.group = group
        self._known_on = known_on
        self._contracts = contracts_of(group)
        self._earlier: dict[Day, Exposure] = {}

    @property
    def has_contracts(self) -> bool:
        return self._contracts is not None

    @property
    def is_attaching(self) -> bool:
        return self.term.basis is Basis.RISKS_ATTACHING

    @property
    def attaches_whole(self) -> bool:
        """Of a group without contracts."""
        terms = self.group.terms
        return self.term.holds(terms.coverage_start or terms.first_locked_in)

    @property
    def attaches_in_part(self) -> bool:
        return self.is_attaching and bool(self._attached) and self._attached is not self._contracts

    def between(self, first_day: Day = FIRST_DAY, last_day: Day = LAST_DAY) -> Cover:
        in_all = _premium_between(self._all_through, first_day, last_day)
        if self.is_attaching:
            return Cover(_premium_between(self._attached_through, first_day, last_day), in_all)
        within = max(first_day, self.term.first_day), min(last_day, self.term.last_day)
        return Cover(_premium_between(self._all_through, *within), in_all)

    def part_overall(self) -> float:
        return self.between().part(otherwise=float(self.attaches_whole))

    def part_unexpired(self) -> float:
        return self.between(first_day=self._known_on + 1).part(otherwise=0.0)

    def part_of_period(self, first_day: Day, last_day: Day) -> float:
        """Of the claims that were incurred on some day of a period."""
        if last_day < self.term.first_day:
            return 0.0
        if self.is_attaching:
            return self.between(first_day, last_day).part(otherwise=self.part_overall())
        if first_day < self._first_day_of_claims <= last_day:
            first_day = self._first_day_of_claims
        days_in_term = min(last_day, self.term.last_day) - max(first_day, self.term.first_day) + 1
        by_days = max(days_in_term, 0) / (last_day - first_day + 1)
        terms = self.group.terms
        is_history = terms.is_taken_on and first_day < terms.recognition_date  # its expired contracts are not known
        if by_days in (0, 1) or is_history:
            return by_days
        return self.between(first_day, last_day).part(otherwise=by_days)

    def part_of_reserved_period(self, period: AccidentPeriod, reviewed: Day, day: Day) -> float:
        """Until the next review, the claims on a catch-up of premium are in the period in which they were accrued."""
        last_day = min(period.last_day, day)
        part = self.part_of_period(period.first_day, last_day)
        caught_up = self._caught_up(period.first_day - 1, max(reviewed, period.first_day - 1), last_day)
        if abs(caught_up.in_all) <= _NEGLIGIBLE:
            return part
        earned = self._as_known_on(last_day).between(period.first_day, last_day).in_all
        return Cover(part * earned + caught_up.in_term, earned + caught_up.in_all).part(otherwise=part)

    def _caught_up(self, last_day_of_cover: Day, after: Day, through: Day) -> Cover:
        """The premium for earlier cover that was booked in some days, if claims accrue on it."""
        contracts = self._contracts
        if contracts is None or not self.group.terms.accrues_claims:
            return Cover(0.0, 0.0)
        booked = known_from(contracts)
        if not ((booked > after) & (booked <= through) & (contracts["start_date"] <= last_day_of_cover)).any():
            return Cover(0.0, 0.0)
        before, since = (self._as_known_on(day).between(last_day=last_day_of_cover) for day in (after, through))
        return Cover(since.in_term - before.in_term, since.in_all - before.in_all)

    def _as_known_on(self, day: Day) -> "Exposure":
        if day >= self._known_on:
            return self
        return self._earlier.setdefault(day, Exposure(self.group, self.term, day))

    @cached_property
    def _first_day_of_claims(self) -> Day:
        """Where a group that was taken on is known to have begun within an accident period of its own reserve.

        Its expired contracts are not known. But had there been any, its oldest in force would be about to expire too.
        """
        terms = self.group.terms
        if not terms.is_taken_on or self.group.reserve.is_shared:
            return FIRST_DAY
        if self._contracts is None:
            return terms.coverage_start or FIRST_DAY
        oldest = int(self._contracts["start_date"].argmin())
        may_have_had_others = self._contracts["end_date"][oldest] <= terms.recognition_date + _A_MONTH
        return FIRST_DAY if may_have_had_others else int(self._contracts["start_date"][oldest])

    def parts_of_days(self, incurred: np.ndarray) -> np.ndarray:
        """Of claims with their own dates of loss. Risks attach contract by contract, so there the month decides."""
        if not self.is_attaching:
            return ((incurred >= self.term.first_day) & (incurred <= self.term.last_day)).astype(float)
        months, month_of_row = np.unique(months_of(incurred), return_inverse=True)
        first_days = month_start(months).tolist()
        last_days = (month_start(months + 1) - 1).tolist()
        parts = [self.part_of_period(first, last) for first, last in zip(first_days, last_days, strict=True)]
        return np.array(parts)[month_of_row] * (incurred >= self.term.first_day)

    def first_issued(self) -> Day:
        """No contract that the treaty covers was recognised before this day."""
        if not self.is_attaching or not self._attached:
            return FIRST_DAY
        return int(issue_dates(self._attached).min())

    @cached_property
    def _all_through(self) -> PremiumThrough:
        if self._contracts is not None:
            return self._earned_by(self._contracts)
        terms = self.group.terms
        market = self.group.market
        whole = time_left(terms, market, FIRST_DAY)
        return lambda day: whole - time_left(terms, market, min(day, terms.coverage_end))

    @cached_property
    def _attached_through(self) -> PremiumThrough:
        is_whole = self.attaches_whole if self._contracts is None else self._attached is self._contracts
        return self._all_through if is_whole else self._earned_by(self._attached)

    def _earned_by(self, contracts: Columns) -> PremiumThrough:
        cover = cover_known_on(contracts, self._known_on, self.group.terms, self.group.market) if contracts else None
        if cover is None:
            return lambda day: 0.0
        return cache(lambda day: float(cover.premium_earned(day).sum()))

    @cached_property
    def _attached(self) -> Columns:
        """The contracts whose cover begins in the term. It is empty if there are none."""
        if self._contracts is None:
            return {}
        known = standing(self._contracts, self._known_on)
        attaches = (known["start_date"] >= self.term.first_day) & (known["start_date"] <= self.term.last_day)
        if not attaches.any():
            return {}
        return self._contracts if attaches.all() else of_terms(self._contracts, known["term"][attaches])


def _premium_between(through: PremiumThrough, first_day: Day, last_day: Day) -> float:
    if first_day > last_day:
        return 0.0
    return through(last_day) - (through(first_day - 1) if first_day > FIRST_DAY else 0.0)
