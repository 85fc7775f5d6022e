"""Dates that are possible, but hardly for their group: a wrong century, a serial from another epoch, a slip of a digit.

Such a row would be stored, tie to its control total, and never reach the close that it was meant for. So the load that
brings it warns.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import MONTHS, NO_DATE, Day, add_months, iso, parse_day
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import Outcome
from ledger.inputs.schema import ACCIDENT_MONTHS
from ledger.inputs.tables.groups import is_recognised_as_usual

_LONGEST_SILENCE = 10  # years without any date of a group, after which another is more likely a slip
_DAYS_IN_A_YEAR = 366
_OLDEST_CLAIM = 50  # years before a take-on
_LONGEST_CONTRACT = 50  # years
_DATED = (
    TableName.ACTUALS,
    TableName.TRIANGLES,
    TableName.CASHFLOWS,
    TableName.CLAIMS,
    TableName.VALUATIONS,
    TableName.ASSUMPTIONS,
    TableName.DERECOGNITIONS,
)
_HAS_ACCIDENTS = (TableName.ACTUALS, TableName.CLAIMS, TableName.TRIANGLES)
_REMEDY = "It was loaded; if it is wrong, withdraw it."


def warn_of_implausible_dates(outcome: Outcome, last_close: Day) -> None:
    by_group: dict[str, list[Draft]] = defaultdict(list)
    for draft in outcome.loaded(*_DATED):
        if not draft.portfolio:
            by_group[draft.owner].append(draft)
    with_contracts = outcome.owners_of(TableName.CONTRACTS) if by_group else set()
    doubts: list[Problem] = []
    for group, drafts in by_group.items():
        terms = outcome.after.groups[group]
        doubts += _long_before_or_after(drafts, terms, last_close)
        for draft in drafts:
            if draft.table.name in _HAS_ACCIDENTS:
                doubts += _outside_the_cover(draft, terms, has_contracts=group in with_contracts)
    for draft in outcome.loaded(TableName.CONTRACTS):
        doubts += _of_contracts(draft)
    _warn_once_for_each_column(doubts)


def _warn_once_for_each_column(doubts: list[Problem]) -> None:
    by_column: dict[tuple[str, str, str], list[Problem]] = defaultdict(list)
    for doubt in doubts:
        by_column[doubt.file, doubt.sheet, doubt.column].append(doubt)
    for first, *others in by_column.values():
        more = ", and other rows are as doubtful" if others else ""
        warn(NoticeCode.IMPLAUSIBLE_DATE, str(replace(first, message=first.message + more)))


def _days_of(draft: Draft) -> dict[str, np.ndarray]:
    """By column, with one day for each row."""
    table = draft.table
    days = {}
    if "date" in draft.parts[0].columns:
        days["date"] = draft.stacked()["date"]
    if table.when in table.key:
        days[table.when] = np.array([parse_day(draft.key[table.key.index(table.when)])])
    return days


def _long_before_or_after(drafts: list[Draft], terms: Terms, last_close: Day) -> Iterator[Problem]:
    """A run-off may go on for decades, but has a payment or a valuation every few years."""
    silence = _LONGEST_SILENCE * _DAYS_IN_A_YEAR
    known_until = max(terms.coverage_end, terms.recognition_date, last_close)
    columns = [(draft, name, days) for draft in drafts for name, days in _days_of(draft).items()]
    if any(days.max() > known_until + silence for _, _, days in columns):
        later = np.unique(np.concatenate([[known_until], *(days[days > known_until] for _, _, days in columns)]))
        for last_plausible in later[:-1][np.diff(later) > silence][:1].tolist():
            message = f"is over {_LONGEST_SILENCE} years after any other date of {terms.group}, {iso(last_plausible)}"
            for draft, name, days in columns:
                yield from draft.problems_at(days > last_plausible, name, days, message, _REMEDY)
    earliest = terms.recognition_date - (_OLDEST_CLAIM * _DAYS_IN_A_YEAR if terms.is_taken_on else silence)
    for draft, name, days in columns:
        if draft.table.merged and days.min() < earliest:
            message = f"is long before {terms.group} is recognised, {iso(terms.recognition_date)}"
            yield from draft.problems_at(days < earliest, name, days, message, _REMEDY)


def _outside_the_cover(draft: Draft, terms: Terms, has_contracts: bool) -> Iterator[Problem]:
    """A group's own contracts may outlast the coverage period that its row gives."""
    name = "incurred" if draft.table.name == TableName.ACTUALS else "accident_period"
    if all(name not in part.columns for part in draft.parts):
        return
    rows = draft.stacked()
    first_days = rows[name]
    is_dated = first_days != NO_DATE
    if "kind" in rows:
        is_dated &= rows["kind"] == kinds.CLAIM
    last_days = np.where(is_dated, first_days, 0)
    if ACCIDENT_MONTHS in rows:
        last_days = add_months(last_days, np.nan_to_num(rows[ACCIDENT_MONTHS], nan=MONTHS["year"]).astype(int)) - 1
    cover_begins = min(terms.first_day_of_cover, terms.recognition_date)
    years_back = 0 if is_recognised_as_usual(terms) and not terms.is_held else _OLDEST_CLAIM
    message = f"is before the cover of {terms.group} begins, {iso(cover_begins)}"
    if has_contracts:  # one that was reported late may begin up to a year before the others (22)
        years_back = max(years_back, 1)
    is_early = is_dated & (last_days < cover_begins - years_back * _DAYS_IN_A_YEAR)
    yield from draft.problems_at(is_early, name, first_days, message, _REMEDY)
    years_on = _LONGEST_SILENCE if has_contracts else 1
    message = f"is long after the cover of {terms.group} ends, {iso(terms.coverage_end)}"
    is_late = is_dated & (first_days > terms.coverage_end + years_on * _DAYS_IN_A_YEAR)
    yield from draft.problems_at(is_late, name, first_days, message, _REMEDY)


def _of_contracts(draft: Draft) -> Iterator[Problem]:
    """Each of a contract's dates against its own start."""
    for name, years in (
        ("issue_date", _LONGEST_SILENCE),
        ("end_date", _LONGEST_CONTRACT),
        ("cancellation_date", _LONGEST_CONTRACT),
        ("effective_date", _LONGEST_SILENCE),
        ("booking_date", _LONGEST_SILENCE),
    ):
        for part in draft.parts:
            if name in part.columns:
                days = part.columns[name]
                is_far = (days != NO_DATE) & (np.abs(days - part.columns["start_date"]) > years * _DAYS_IN_A_YEAR)
                alone = Draft(draft.table, draft.owner, draft.key, [part])
                yield from alone.problems_at(is_far, name, days, f"is over {years} years from its start_date", _REMEDY)
