"""The rows of `groups` for the groups that contracts are sorted into (14-26).

Such a row is made from the policies in the table `portfolios`, and follows them when they change. Its dates follow the
group's contracts and its first premium, so they are the same in whatever order those came and went.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import FOREVER, MONTHS, NO_DATE, Day, add_months, last_of_month
from ledger.domain.records import Cell, Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft, Part, Reading
from ledger.inputs.extracts.instalments import Instalment
from ledger.inputs.extracts.register import instalments_by_group
from ledger.inputs.extracts.sorting import THRESHOLD, Grouping, made_groups, rows_of_portfolios
from ledger.inputs.stored_table import BookInputs, StoredRecords
from ledger.inputs.tables.contracts import Profitability, days_of_recognition
from ledger.inputs.tables.groups import GROUPS
from ledger.valuation.contract_history import BOOKING_DATE, are_first_of_term, booking_dates, history_of
from ledger.valuation.contract_states import known_from

_Policies: TypeAlias = Mapping[str, Cell]  # a row of `portfolios`

_TAKE_ON = "take_on_date"
_NOT_OF_A_GROUP = (THRESHOLD, _TAKE_ON)  # the columns of `portfolios` that are no policies
_STORED_TYPES: dict[type, type] = {str: object, float: np.float64, int: np.int32}


class _Dates(NamedTuple):
    """The fields are columns of `groups`."""

    recognition_date: Day
    coverage_end: Day
    coverage_start: Day | None = None
    locked_in_date: Day | None = None


class Regrouping(NamedTuple):
    """What a load does to the groups that are made from portfolios."""

    rows: list[Draft]  # of `groups`
    emptied: list[str]  # the groups that lose their last contract


class Sources:
    """What a made group follows from: the inputs of a book, with any that a load is about to store."""

    def __init__(
        self, view: StoredRecords, instalments: Mapping[str, Instalment] | None = None, arriving: Reading | None = None
    ) -> None:
        self.portfolios = rows_of_portfolios(view)
        self._view = view
        self._instalments = instalments or {}
        self._arriving = arriving

    def dates_of(self, grouping: Grouping) -> _Dates | None:
        """None if the group has no contracts."""
        contracts = self._contracts(grouping.name)
        if not contracts:
            return None
        take_on = int(self.portfolios.get(grouping.portfolio, {}).get(_TAKE_ON, NO_DATE))
        return _dates_of(grouping, contracts, self._premium_days(grouping.name), take_on)

    def _contracts(self, group: str) -> Columns:
        found = instalments_by_group(self._view, [group]).get(group, [])
        instalments = [columns for _, columns in self._view.contents(found)]
        if (further := self._instalments.get(group)) is None:
            return history_of(instalments)
        return history_of([*instalments, further.columns]) if further.columns else {}

    def _premium_days(self, group: str) -> np.ndarray:
        actuals = [columns for _, columns in self._view.contents(self._view.records([TableName.ACTUALS], [group]))]
        if self._arriving:
            actuals += [draft.stacked() for draft in self._arriving.of(TableName.ACTUALS) if draft.owner == group]
        days = [records.booking_dates(rows)[(rows["kind"] == kinds.PREMIUM) & (rows["amount"] > 0)] for rows in actuals]
        return np.concatenate([np.zeros(0, int), *days])


def groups_to_look_at(
    reading: Reading, book: BookInputs, sorted_into: Mapping[str, Grouping], changed_portfolios: list[Draft]
) -> dict[Grouping, Draft]:
    """The made groups that a load bears on, each with the draft that does. None has a row of `groups` in the load."""
    causes = {draft.owner: draft for table in (TableName.ACTUALS, TableName.CONTRACTS) for draft in reading.of(table)}
    if not causes and not changed_portfolios:
        return {}
    groupings = made_groups(book.groups) | dict(sorted_into)
    for draft in changed_portfolios:
        causes |= dict.fromkeys(groups_made_from(draft.key[0], book.groups), draft)
    return {
        groupings[name]: draft
        for name, draft in causes.items()
        if name in groupings and not reading.find(TableName.GROUPS, name)
    }


def regroup(
    causes: Mapping[Grouping, Draft],
    book: BookInputs,
    before: Sources,
    after: Sources,
    is_the_users: Callable[[str], bool],
    settled: Day,
) -> Regrouping:
    """A group that `is_the_users` only has the name of a made one. It keeps its dates, unless it is needed sooner."""
    regrouping = Regrouping([], [])
    for grouping, cause in causes.items():
        name = grouping.name
        now = after.dates_of(grouping)
        terms = book.groups.get(name)
        if terms is None:
            if now and grouping.portfolio in after.portfolios:
                regrouping.rows.append(_group_draft(name, _row_of(grouping, after.portfolios), now, cause.parts[0]))
            continue
        follows_contracts = not is_the_users(name)
        dates = stated = _stated_dates(terms)
        if now:
            dates = _followed(terms, before.dates_of(grouping) if follows_contracts else None, now, settled)
        elif follows_contracts and cause.table.name == TableName.CONTRACTS:
            regrouping.emptied.append(name)
        if cause.table.name == TableName.PORTFOLIOS:
            regrouping.rows.append(_group_draft(name, _row_of(grouping, after.portfolios), dates, cause.parts[0]))
        elif dates != stated:
            [(_, stored)] = book.view.contents(book.view.records([TableName.GROUPS], [name]))
            regrouping.rows.append(_group_draft(name, records.only_row(stored), dates, cause.parts[0]))
    return regrouping


def groups_made_from(portfolio: str, groups: Mapping[str, Terms]) -> list[str]:
    return [name for name, grouping in made_groups(groups).items() if grouping.portfolio == portfolio]


def _dates_of(grouping: Grouping, contracts: Columns, premium_days: np.ndarray, take_on: Day) -> _Dates:
    """An onerous group is recognised when its first contract is issued, any other when cover begins (25).

    A premium that is received earlier recognises it then (25(b), 26). A contract that is reported late counts from its
    booking, since no earlier close can see it.

    The coverage period leaves room for a year's contracts of a year each. Of longer ones it can heed only the first,
    since a contract must not change the periods before it is known. Each contract earns over its own cover in any case.
    """
    booked = booking_dates(contracts)
    as_of_take_on = contracts | {BOOKING_DATE: np.where(booked <= take_on, NO_DATE, booked)}  # history is never late
    begins = int(days_of_recognition(as_of_take_on, is_onerous=grouping.profitability == Profitability.ONEROUS).min())
    is_plausible = premium_days >= add_months(begins, -MONTHS["year"])  # any other is refused, as a slip
    paid = int(premium_days[is_plausible].min(initial=FOREVER))

    is_first = are_first_of_term(contracts)
    known = known_from(contracts)[is_first]
    end_of_the_first = int(contracts["end_date"][is_first][known == known.min()].max())
    end_of_next_year = last_of_month(int(grouping.cohort) + 1, MONTHS["year"])
    coverage_end = max(end_of_next_year, end_of_the_first, begins)

    if min(begins, paid) <= take_on:
        return _Dates(take_on, coverage_end, begins, locked_in_date=begins if begins <= take_on else paid)
    if paid < begins:
        return _Dates(paid, coverage_end, coverage_start=begins)
    return _Dates(begins, coverage_end)


def _stated_dates(terms: Terms) -> _Dates:
    return _Dates(terms.recognition_date, terms.coverage_end, terms.coverage_start, terms.locked_in_date)


def _followed(terms: Terms, was: _Dates | None, now: _Dates, settled: Day) -> _Dates:
    """A date that the group's contracts gave it moves with them. One that the user gave stays, if they allow."""
    stated = _stated_dates(terms)
    dates = stated
    if was and was.coverage_end == stated.coverage_end:
        dates = dates._replace(coverage_end=now.coverage_end)
    has_followed = was and (was.recognition_date, was.locked_in_date) == (
        stated.recognition_date,
        stated.locked_in_date,
    )
    if not has_followed and (terms.is_taken_on or now.recognition_date >= stated.recognition_date):
        return dates
    dates = dates._replace(recognition_date=now.recognition_date, locked_in_date=now.locked_in_date)
    # The start of cover counts only until a contract is issued, so it need not move once the group is in a close.
    stays_closed = now.recognition_date == stated.recognition_date <= settled
    is_the_users = stated.coverage_start is not None and not (was and was.coverage_start)
    return dates if stays_closed or is_the_users else dates._replace(coverage_start=now.coverage_start)


def _row_of(grouping: Grouping, portfolios: Mapping[str, _Policies]) -> dict[str, Cell]:
    policies = {name: cell for name, cell in portfolios[grouping.portfolio].items() if name not in _NOT_OF_A_GROUP}
    return policies | grouping._asdict() | {"model": Model.PAA.value}


def _group_draft(name: str, policies: Mapping[str, Cell], dates: _Dates, source: Part) -> Draft:
    """Its source is the first row of what caused it to be made."""
    row = {column: cell for column, cell in {**policies, **dates._asdict()}.items() if cell is not None}
    columns: Columns = {column: np.array([cell], _STORED_TYPES[type(cell)]) for column, cell in row.items()}
    return Draft(GROUPS, name, (), [Part(source.origin, source.row_numbers[:1], columns)])
