"""The history of each group's claims by accident year: what was expected of them at the last close of every year (130).

An estimate is what the book had paid by then, plus what was then outstanding, undiscounted. Entries do not know their
accident year, so both come from what each close recorded of its claims. Where figures are translated, every year is at
the latest closing rate, so that the development shows no movement of currencies.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ledger.domain.dates import Day, to_date
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.terms import Terms
from projections.estimates import groups_at
from projections.figures import Figures

ByAccidentYear = Mapping[int, MinorUnits]


class ClaimsEstimate(NamedTuple):
    terms: Terms
    day: Day
    accident_year: int
    paid: MinorUnits
    outstanding: MinorUnits

    @property
    def ultimate(self) -> MinorUnits:
        return self.paid + self.outstanding


class _PeriodClaims(NamedTuple):
    group: str
    paid: ByAccidentYear  # in the period
    outstanding: ByAccidentYear  # at its end


def claims_estimates(figures: Figures, end: Day) -> Iterator[ClaimsEstimate]:
    """At the last close of each earlier year, and at `end`, oldest first."""
    if not figures.balances(end):
        return
    days = [*(close for close in figures.closes if close < end), end]
    last_of_their_year = {to_date(day).year: day for day in days}.values()
    rates = _translation_rates(figures, end)
    paid_so_far: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for day in days:
        is_shown = day in last_of_their_year
        for group, paid, outstanding in _claims_of_period(figures, day):
            paid_so_far[group].update(paid)
            if is_shown:
                yield from _estimates(
                    figures.groups[group], day, paid_so_far[group], outstanding, rates.get(group, 1.0)
                )


def _estimates(
    terms: Terms, day: Day, paid: ByAccidentYear, outstanding: ByAccidentYear, rate: float
) -> Iterator[ClaimsEstimate]:
    def presented(amounts: ByAccidentYear, year: int) -> MinorUnits:
        return round_to_minor(amounts.get(year, 0) * rate) * terms.sign

    for year in {*paid, *outstanding}:
        yield ClaimsEstimate(terms, day, year, presented(paid, year), presented(outstanding, year))


def _translation_rates(figures: Figures, day: Day) -> dict[str, float]:
    """By group, from its own minor units to those of the reporting currency."""
    if not figures.selection.translate:
        return {}
    return {group.terms.group: group.closing_rate() / 10**group.terms.decimals for group in groups_at(figures, day)}


def _claims_of_period(figures: Figures, day: Day) -> Iterator[_PeriodClaims]:
    if day in figures.closes:
        for group, summary in figures.view.summaries(day, figures.groups).items():
            yield _PeriodClaims(group, _by_year(summary.claims_paid), _by_year(summary.claims_outstanding))
        return
    for measurement in figures.booked.accrual(day).measurements:
        if measurement.group in figures.groups:
            yield _PeriodClaims(measurement.group, measurement.state.claims_paid, measurement.state.claims_outstanding)


def _by_year(stored: Mapping[str, MinorUnits]) -> ByAccidentYear:
    return {int(year): amount for year, amount in stored.items()}
