"""The history of each group's claims by accident year: what was expected of them at the last close of every year (130).

An estimate is what had been paid by then, plus what was then outstanding, undiscounted. Entries do not know their
accident year, so both come from what each close recorded of its claims, and before a take-on from `claims_history`.
Years are financial years. Where figures are translated, every year is at the latest closing rate, so that the
development shows no movement of currencies.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ledger.domain.accident_periods import accident_year
from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.kinds import CONTINGENT
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import TAKE_ON
from ledger.domain.terms import Terms
from ledger.valuation.closing_value import outstanding_by_accident_year
from ledger.valuation.contingent_flows import origins_of
from ledger.valuation.period import PeriodInputs
from projections.claims_history import ByAccidentYear, ClaimsHistory, claims_histories
from projections.estimates import groups_at
from projections.figures import Figures
from projections.reinsurers import within_incurred_claims


class GroupClaims(NamedTuple):
    """As presented, and signed as in the book."""

    terms: Terms
    ultimates: Mapping[int, ByAccidentYear]  # by the year of the estimate. A year that is absent is not known
    paid: ByAccidentYear  # up to the end
    outstanding: ByAccidentYear  # at the end
    unsettled: MinorUnits  # what has fallen due under a treaty counts as paid, and is in its asset until it is settled
    claims_dependent: MinorUnits  # a treaty's commissions less its reinstatement premiums, still to fall due (86(a))
    lacks_earlier_payments: bool  # it was taken on with claims, and without what had been paid on them


class _PeriodClaims(NamedTuple):
    group: str
    paid: ByAccidentYear  # in the period, or so far
    outstanding: ByAccidentYear  # at its end


def claims_by_group(figures: Figures, end: Day) -> Iterator[GroupClaims]:
    """With the estimates at the last close of each earlier year, and at `end`."""
    if not figures.balances(end):
        return
    year_end = figures.catalogue.settings.year_end
    days = [*(close for close in figures.closes if close < end), end]
    year_of_day = {day: year for year, day in {int(accident_year(day, year_end)): day for day in days}.items()}
    histories = claims_histories(figures.catalogue)

    paid: defaultdict[str, Counter[int]] = defaultdict(Counter)
    booked: defaultdict[str, dict[int, _PeriodClaims]] = defaultdict(dict)
    for day in days:
        for period in _claims_of_period(figures, day):
            group = period.group
            if figures.groups[group].first_day_in_book <= day:
                paid[group].update(period.paid)
                if day in year_of_day:
                    booked[group][year_of_day[day]] = period._replace(paid=dict(paid[group]))

    rates = _translation_rates(figures, end)
    treaties = _treaties_at(figures, end)
    with_claims_taken_on = _with_claims_taken_on(figures, histories, end)
    for group, by_year in booked.items():
        terms = figures.groups[group]
        history = histories.get(group, ClaimsHistory())
        rate = rates.get(group, 1.0) * terms.sign
        ultimates = {year: _presented(amounts, rate) for year, amounts in history.ultimates.items()}
        for year, so_far in by_year.items():
            paid_by_then = _presented(_sum_of(history.paid, so_far.paid), rate)
            outstanding = _presented(so_far.outstanding, rate)
            ultimates[year] = _sum_of(paid_by_then, outstanding)
        unsettled = 0
        dependent = 0
        if treaty := treaties.get(group):
            unsettled = round_to_minor(within_incurred_claims(treaty.state) * rate)
            dependent = round_to_minor(_claims_dependent(treaty) * rate)
        lacks_payments = group in with_claims_taken_on and not history.has_payments
        yield GroupClaims(terms, ultimates, paid_by_then, outstanding, unsettled, dependent, lacks_payments)


def _treaties_at(figures: Figures, day: Day) -> dict[str, PeriodInputs]:
    """Reading the state of every group is slow, but an accrual has them already."""
    held = {name for name, terms in figures.groups.items() if terms.is_held}
    if not held:
        return {}
    found = groups_at(figures.only(held) if day in figures.closes else figures, day)
    return {group.terms.group: group.inputs for group in found if group.terms.is_held}


def _claims_dependent(treaty: PeriodInputs) -> float:
    """Undiscounted, in its own minor units."""
    origins = {origin for kind in CONTINGENT for origin in origins_of(kind)}
    estimates = [estimate for estimate in treaty.estimates_carried() if estimate.carried.origin in origins]
    by_year = outstanding_by_accident_year(estimates, treaty.end, treaty.market.settings.year_end)
    return sum(by_year.values()) * 10.0**treaty.terms.decimals


def _with_claims_taken_on(figures: Figures, taken_on: Collection[str], end: Day) -> set[str]:
    first_days = {figures.groups[group].first_day_in_book for group in taken_on if group in figures.groups}
    first_periods = {min(figures.book.close_after(day - 1), end) for day in first_days if day <= end}
    return {
        total.terms.group
        for day in first_periods
        for total in figures.movements(figures.book.close_before(day) + 1, day)
        if total.movement is TAKE_ON[Account.PV_INCURRED] and total.amount
    }


def _sum_of(*parts: ByAccidentYear) -> ByAccidentYear:
    total: Counter[int] = Counter()
    for part in parts:
        total.update(part)
    return total


def _presented(amounts: ByAccidentYear, rate: float) -> ByAccidentYear:
    return {year: round_to_minor(amount * rate) for year, amount in amounts.items()}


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
