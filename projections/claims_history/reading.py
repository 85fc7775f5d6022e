"""Reading the history of claims from the inputs.

Past estimates are the valuations of `claims` up to the take-on. An accident period's payments are its `paid` there, and
only without that its triangle and its earlier actuals, so that none counts twice.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import AccidentPeriod, accident_year
from ledger.domain.dates import FOREVER, NO_DATE, Day, is_month_end
from ledger.domain.kinds import CLAIM
from ledger.domain.money import round_to_minor
from ledger.domain.records import BOOK_WIDE, Record, TableName
from ledger.domain.terms import Terms
from ledger.services.catalogue import Catalogue
from ledger.services.period_inputs import PeriodReader
from ledger.valuation.actuals import Actuals, by_accident_year
from ledger.valuation.reserves import ClaimsRow, triangle_payments
from ledger.valuation.take_on import is_history
from projections.claims_history.history import ByAccidentYear, ClaimsHistory


class Source(NamedTuple):
    """The groups that were taken on with the same valuations of `claims`: one group, or those of a portfolio."""

    groups: Sequence[Terms]
    valuations: Sequence[Record]


def earlier_payments(catalogue: Catalogue, entering: Mapping[str, Terms]) -> dict[str, Actuals]:
    """By group, the claims that no close posts."""
    view = catalogue.view
    cells = defaultdict(list)
    for record, columns in view.contents(view.records([TableName.TRIANGLES], entering)):
        cells[record.owner].append(columns)
    parts = defaultdict(list)
    for group, of_group in cells.items():
        terms = entering[group]
        paid = triangle_payments(records.concatenate(of_group))
        is_earlier = (paid.date <= _last_day_of_history(terms)) & (paid.incurred < terms.first_day_in_book)
        parts[group].append(paid.where(is_earlier))

    found = view.records([TableName.ACTUALS], entering)
    earlier = [record for record in found if record.first_day <= entering[record.owner].first_day_in_book]
    for record, columns in view.contents(earlier):
        actuals = Actuals.stored(columns)
        paid = actuals.where(actuals.kind == CLAIM)
        parts[record.owner].append(paid.where(_are_history(catalogue, entering[record.owner], paid)))
    return {group: Actuals.joined(of_group) for group, of_group in parts.items()}


def _are_history(catalogue: Catalogue, terms: Terms, paid: Actuals) -> np.ndarray:
    """Whether payments on the very day of a take-on are history depends on its contracts, which are slow to read."""
    day = terms.first_day_in_book
    if not (terms.is_taken_on and (paid.date == day).any()):
        return np.asarray(paid.date < day)
    (inputs,) = PeriodReader(catalogue, NO_DATE, day, opening={}).read([terms.group], closing={}, allocations={})
    return is_history(paid, inputs)


def _last_day_of_history(terms: Terms) -> Day:
    """A take-on opens from the valuation of its own day. A replayed history ends on the eve of transition."""
    return terms.first_day_in_book if terms.is_taken_on else terms.first_day_in_book - 1


def sources(catalogue: Catalogue, entering: Mapping[str, Terms]) -> Iterator[Source]:
    of_group = defaultdict(list)
    of_portfolio = defaultdict(list)
    for record in catalogue.view.records([TableName.CLAIMS]):
        if record.owner == BOOK_WIDE:
            _, portfolio = record.key
            of_portfolio[portfolio].append(record)
        elif record.owner in entering and record.first_day <= _last_day_of_history(entering[record.owner]):
            of_group[record.owner].append(record)

    began: dict[str, Day] = {}
    for terms in catalogue.groups.values():
        began[terms.portfolio] = min(terms.first_day_in_book, began.get(terms.portfolio, FOREVER))
    together = defaultdict(list)
    for name, terms in entering.items():
        day = terms.first_day_in_book
        has_own_reserve = any(record.first_day == day for record in of_group[name])
        is_reserved_with_portfolio = any(record.first_day <= day for record in of_portfolio[terms.portfolio])
        if is_reserved_with_portfolio and not has_own_reserve and not terms.is_held and day == began[terms.portfolio]:
            together[terms.portfolio].append(terms)
        else:
            yield Source([terms], of_group[name])
    for portfolio, groups in together.items():
        earlier = [record for record in of_portfolio[portfolio] if record.first_day <= _last_day_of_history(groups[0])]
        yield Source(groups, [*earlier, *(record for terms in groups for record in of_group[terms.group])])


def read_history(catalogue: Catalogue, source: Source, payments: Actuals) -> ClaimsHistory:
    terms = source.groups[0]
    year_end = catalogue.settings.year_end
    rows_by_day: defaultdict[Day, list[ClaimsRow]] = defaultdict(list)
    for record, columns in catalogue.view.contents(source.valuations):
        rows_by_day[record.first_day] += ClaimsRow.each_of(columns)

    ultimates: dict[int, dict[int, float]] = {}
    last_estimates: dict[int, float] = {}
    for day, rows in sorted(rows_by_day.items()):
        if _says_what_was_paid(rows, payments):
            # A year that a valuation leaves out is settled: at what was paid, or else at what was last expected.
            last_estimates |= _ultimates(catalogue, rows, payments.where(payments.date <= day))
            opens_a_period = day == terms.first_day_in_book and not is_month_end(day)
            ultimates[int(accident_year(day - 1 if opens_a_period else day, year_end))] = dict(last_estimates)

    opening = rows_by_day.get(terms.first_day_in_book, [])
    paid = _paid(catalogue, opening, payments)
    if opening:
        still_open = {int(accident_year(row.accident_period, year_end)) for row in opening}
        paid = {year: amount for year, amount in last_estimates.items() if year not in still_open} | paid

    def in_minor_units(amounts: Mapping[int, float]) -> ByAccidentYear:
        return {year: round_to_minor(amount * 10**terms.decimals) for year, amount in amounts.items() if amount}

    return ClaimsHistory(
        paid=in_minor_units(paid),
        ultimates={year: in_minor_units(amounts) for year, amounts in ultimates.items()},
        has_payments=not terms.is_taken_on or _says_what_was_paid(opening, payments),
    )


def _says_what_was_paid(rows: Sequence[ClaimsRow], payments: Actuals) -> bool:
    """What is outstanding alone says nothing of the ultimate cost."""
    return bool(len(payments.amount)) or any(row.outstanding is None or row.paid is not None for row in rows)


def _paid(catalogue: Catalogue, rows: Sequence[ClaimsRow], payments: Actuals) -> dict[int, float]:
    return _with_other_payments(catalogue, [(row, row.paid) for row in rows if row.paid is not None], payments)


def _ultimates(catalogue: Catalogue, rows: Sequence[ClaimsRow], payments: Actuals) -> dict[int, float]:
    stated = [(row, row.ultimate) for row in rows if row.outstanding is None]
    stated += [(row, row.paid) for row in rows if row.outstanding is not None and row.paid is not None]
    ultimates = _with_other_payments(catalogue, stated, payments)
    for row in rows:
        year = int(accident_year(row.accident_period, catalogue.settings.year_end))
        ultimates[year] = ultimates.get(year, 0.0) + (row.outstanding or 0.0)
    return ultimates


def _with_other_payments(
    catalogue: Catalogue, stated: Sequence[tuple[ClaimsRow, float]], payments: Actuals
) -> dict[int, float]:
    """By accident year: amounts that hold their rows' payments, plus the payments of every other accident period."""
    year_end = catalogue.settings.year_end
    sums: defaultdict[int, float] = defaultdict(float)
    periods = set()
    for row, amount in stated:
        sums[int(accident_year(row.accident_period, year_end))] += amount
        months = row.accident_months or int(catalogue.market.pattern(row.pattern).months[0])
        periods.add(AccidentPeriod.holding(row.accident_period, months, year_end))
    is_held_already = np.zeros(len(payments.amount), bool)
    for period in periods:
        is_held_already |= period.holds(payments.incurred)
    others = payments.where(~is_held_already)
    for year, amount in by_accident_year(others.incurred, others.amount, year_end).items():
        sums[year] += amount
    return dict(sums)
