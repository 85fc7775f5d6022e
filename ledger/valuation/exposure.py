"""How much of a group's cover falls in a treaty's term, measured by premium, as it is known on one day.

A group with contracts has each contract's premium over its own cover. One without them has only its coverage period:
it attaches whole on its first day, and its cover passes evenly, or by its season.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import FIRST_DAY, LAST_DAY, Day, month_start, months_of
from ledger.domain.records import Columns
from ledger.domain.treaties import Basis, TreatyTerm
from ledger.valuation.contract_states import issue_dates, of_terms, standing
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.passage_of_time import time_left
from ledger.valuation.period import PeriodInputs

_NEGLIGIBLE = 1e-6  # what floats may leave of a premium that is nil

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
        self._group = group
        self._known_on = known_on
        self._contracts = contracts_of(group)

    @property
    def has_contracts(self) -> bool:
        return self._contracts is not None

    @property
    def is_attaching(self) -> bool:
        return self.term.basis is Basis.RISKS_ATTACHING

    @property
    def attaches_whole(self) -> bool:
        """Of a group without contracts."""
        terms = self._group.terms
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
        if self.is_attaching:
            return self.between(first_day, last_day).part(otherwise=self.part_overall())
        days_in_term = min(last_day, self.term.last_day) - max(first_day, self.term.first_day) + 1
        by_days = max(days_in_term, 0) / (last_day - first_day + 1)
        terms = self._group.terms
        is_history = terms.is_taken_on and first_day < terms.recognition_date  # its expired contracts are not known
        if by_days in (0, 1) or is_history:
            return by_days
        return self.between(first_day, last_day).part(otherwise=by_days)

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
        terms = self._group.terms
        market = self._group.market
        whole = time_left(terms, market, FIRST_DAY)
        return lambda day: whole - time_left(terms, market, min(day, terms.coverage_end))

    @cached_property
    def _attached_through(self) -> PremiumThrough:
        is_whole = self.attaches_whole if self._contracts is None else self._attached is self._contracts
        return self._all_through if is_whole else self._earned_by(self._attached)

    def _earned_by(self, contracts: Columns) -> PremiumThrough:
        cover = cover_known_on(contracts, self._known_on, self._group.terms, self._group.market) if contracts else None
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
