"""Groups' claims from before they entered the book: what had been paid, and what was expected in past years (130).

They post nothing, so they are read from the inputs. Past estimates are the valuations of `claims` up to the take-on.
An accident period's payments are its `paid` there, and only without that the sum of its triangle, so that none counts
twice. A portfolio's history is shared among its groups, and a quota share has its share of theirs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import AccidentPeriod, accident_year
from ledger.domain.dates import FOREVER, Day, is_month_end
from ledger.domain.kinds import CLAIM
from ledger.domain.money import MinorUnits, apportion, round_to_minor
from ledger.domain.records import BOOK_WIDE, Record, TableName
from ledger.domain.terms import Approach, Terms
from ledger.services.catalogue import Catalogue
from ledger.valuation.actuals import Actuals, by_accident_year
from ledger.valuation.reserves import ClaimsRow, triangle_payments

ByAccidentYear = Mapping[int, MinorUnits]


class ClaimsHistory(NamedTuple):
    """In the group's own currency, and signed as if it were issued."""

    paid: ByAccidentYear = {}
    ultimates: Mapping[int, ByAccidentYear] = {}  # by the financial year in which they were estimated
    has_payments: bool = False  # whether the inputs say what had been paid at all


class _Source(NamedTuple):
    """The groups that were taken on with the same valuations of `claims`: one group, or those of a portfolio."""

    groups: Sequence[Terms]
    valuations: Sequence[Record]


def has_earlier_history(terms: Terms) -> bool:
    return terms.is_taken_on or terms.approach is Approach.FULL_RETROSPECTIVE


def claims_histories(catalogue: Catalogue) -> dict[str, ClaimsHistory]:
    """For every group that was in force before it entered the book."""
    entering = {name: terms for name, terms in catalogue.groups.items() if has_earlier_history(terms)}
    if not entering:
        return {}
    payments = _earlier_payments(catalogue, entering)
    histories: dict[str, ClaimsHistory] = {}
    for source in _sources(catalogue, entering):
        paid = Actuals.joined([payments[terms.group] for terms in source.groups if terms.group in payments])
        histories |= _shared(catalogue, source.groups, _read(catalogue, source, paid), payments)
    for treaty in entering.keys() & catalogue.cessions.keys():
        if ceded := list(_ceded(catalogue, entering[treaty], histories)):
            histories[treaty] = _added_up([histories[treaty], *ceded])
    return histories


def _earlier_payments(catalogue: Catalogue, entering: Mapping[str, Terms]) -> dict[str, Actuals]:
    """By group, the claims that no close posts."""
    view = catalogue.view
    cells = defaultdict(list)
    for record, columns in view.contents(view.records([TableName.TRIANGLES], entering)):
        cells[record.owner].append(columns)
    parts = defaultdict(list, {group: [triangle_payments(records.concatenate(each))] for group, each in cells.items()})
    replayed = [name for name, terms in entering.items() if not terms.is_taken_on]
    found = view.records([TableName.ACTUALS], replayed)
    earlier = [record for record in found if record.first_day < entering[record.owner].first_day_in_book]
    for record, columns in view.contents(earlier):
        parts[record.owner].append(Actuals.stored(columns))

    payments = {}
    for group, of_group in parts.items():
        paid = Actuals.joined(of_group)
        day = entering[group].first_day_in_book
        is_earlier = (paid.date <= _last_day_of_history(entering[group])) & (paid.incurred < day)
        payments[group] = paid.where(is_earlier & (paid.kind == CLAIM))
    return payments


def _last_day_of_history(terms: Terms) -> Day:
    """A take-on opens from the valuation of its own day. A replayed history ends on the eve of transition."""
    return terms.first_day_in_book if terms.is_taken_on else terms.first_day_in_book - 1


def _sources(catalogue: Catalogue, entering: Mapping[str, Terms]) -> Iterator[_Source]:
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
            yield _Source([terms], of_group[name])
    for portfolio, groups in together.items():
        earlier = [record for record in of_portfolio[portfolio] if record.first_day <= _last_day_of_history(groups[0])]
        yield _Source(groups, [*earlier, *(record for terms in groups for record in of_group[terms.group])])


def _read(catalogue: Catalogue, source: _Source, payments: Actuals) -> ClaimsHistory:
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


def _shared(
    catalogue: Catalogue, groups: Sequence[Terms], history: ClaimsHistory, payments: Mapping[str, Actuals]
) -> dict[str, ClaimsHistory]:
    if len(groups) == 1:
        return {groups[0].group: history}
    years = {*history.paid, *(year for amounts in history.ultimates.values() for year in amounts)}
    weights = _weights(catalogue, groups, years, payments)

    def part(amounts: ByAccidentYear, index: int) -> ByAccidentYear:
        return {year: apportion(amount, weights[year])[index] for year, amount in amounts.items()}

    return {
        terms.group: history._replace(
            paid=part(history.paid, index),
            ultimates={year: part(amounts, index) for year, amounts in history.ultimates.items()},
        )
        for index, terms in enumerate(groups)
    }


def _weights(
    catalogue: Catalogue, groups: Sequence[Terms], years: set[int], payments: Mapping[str, Actuals]
) -> dict[int, list[float]]:
    """By accident year: each group's own payments, or else its claims at its first close. The oldest has any other."""
    year_end = catalogue.settings.year_end
    names = [terms.group for terms in groups]
    own = [payments.get(name, Actuals.joined([])) for name in names]
    paid = [by_accident_year(each.incurred, each.amount, year_end) for each in own]
    first_close = next((day for day in catalogue.view.book.closes if day >= groups[0].first_day_in_book), FOREVER)
    booked: dict[str, Counter[str]] = {name: Counter() for name in names}
    for name, summary in catalogue.view.summaries(first_close, names).items():
        booked[name].update(summary.claims_paid)
        booked[name].update(summary.claims_outstanding)
    oldest = min(groups, key=lambda terms: (terms.first_day_of_cover, terms.coverage_end))

    weights = {}
    for year in years:
        candidates = (
            [abs(of_group.get(year, 0.0)) for of_group in paid],
            [float(abs(booked[name][str(year)])) for name in names],
            [float(terms is oldest) for terms in groups],
        )
        weights[year] = next(filter(any, candidates))
    return weights


def _ceded(catalogue: Catalogue, treaty: Terms, histories: Mapping[str, ClaimsHistory]) -> Iterator[ClaimsHistory]:
    """A quota share's part of the history of each group that it derives its cash flows from."""

    def share_of(amounts: ByAccidentYear, share: float) -> ByAccidentYear:
        return {year: round_to_minor(amount * share) for year, amount in amounts.items()}

    for group, cession in catalogue.cessions[treaty.group].items():
        if cession.derive and group in histories:
            history = histories[group]
            yield history._replace(
                paid=share_of(history.paid, cession.share),
                ultimates={year: share_of(amounts, cession.share) for year, amounts in history.ultimates.items()},
            )


def _added_up(histories: Sequence[ClaimsHistory]) -> ClaimsHistory:
    paid: Counter[int] = Counter()
    ultimates: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for history in histories:
        paid.update(history.paid)
        for year, amounts in history.ultimates.items():
            ultimates[year].update(amounts)
    return ClaimsHistory(paid, ultimates, any(history.has_payments for history in histories))
