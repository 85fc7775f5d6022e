"""Patterns that do not fit what they are used for, and triangles that cannot be read.

A pattern's first step is the length of an accident period, so it must agree with `claims` and `triangles`. A season
must give the twelve months. A pattern that is not in the book yet is checked when it arrives.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ledger.domain.accident_periods import ACCIDENT_PERIOD_MONTHS, first_months
from ledger.domain.dates import MONTHS
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.policies import UnitsBasis
from ledger.domain.records import BOOK_WIDE, Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import Outcome
from ledger.inputs.schema import ACCIDENT_MONTHS

_MONTHS_OF_THE_YEAR = list(range(1, MONTHS["year"] + 1))
_WITH_UNITS = (TableName.CASHFLOWS, TableName.VALUATIONS)


def conflicts(outcome: Outcome) -> Iterator[Problem]:
    if not outcome.changes(TableName.PATTERNS, TableName.CLAIMS, TableName.TRIANGLES, TableName.GROUPS):
        return
    view = outcome.after.view
    patterns = {record.key[0]: columns for record, columns in view.contents(view.records([TableName.PATTERNS]))}
    yield from _seasons_without_every_month(outcome, patterns)
    yield from _mixed_bases(outcome)
    yield from _reserves_that_do_not_fit(outcome, patterns)


def _seasons_without_every_month(outcome: Outcome, patterns: Mapping[str, Columns]) -> Iterator[Problem]:
    """A group that may have units of another kind need never read its season, and so has only a warning."""
    loaded = {draft.key[0]: draft for draft in outcome.loaded(TableName.PATTERNS)}
    groups = outcome.causes(TableName.GROUPS)
    remedy = "Give a month without risk a share of 0."
    for group, terms in outcome.after.groups.items():
        cause = loaded.get(terms.season) or groups.get(group)
        if cause and terms.season in patterns and patterns[terms.season]["month"].tolist() != _MONTHS_OF_THE_YEAR:
            if _earns_only_by_time(outcome, terms):
                message = f"is the season of {group}, and so must give the months 1 to 12"
                yield cause.problem(message, remedy, value=terms.season)
            else:
                text = f"{group}: its season {terms.season!r} must give the months 1 to 12, if it is to earn by time."
                warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{text} {remedy}")


def _earns_only_by_time(outcome: Outcome, terms: Terms) -> bool:
    estimated_in = {record.table for record in outcome.after.view.records(_WITH_UNITS, [terms.group])}
    if terms.units is UnitsBasis.TIME:
        return TableName.VALUATIONS not in estimated_in
    return terms.model is Model.PAA and terms.units is UnitsBasis.GIVEN and not estimated_in


def _triangles(outcome: Outcome, groups: set[str]) -> dict[str, Columns]:
    view = outcome.after.view
    return {record.owner: cells for record, cells in view.contents(view.records([TableName.TRIANGLES], groups))}


def _mixed_bases(outcome: Outcome) -> Iterator[Problem]:
    drafts = outcome.loaded(TableName.TRIANGLES)
    triangles = _triangles(outcome, {draft.owner for draft in drafts})
    for draft in drafts:
        cells = triangles[draft.owner]
        periods = cells["accident_period"]  # they are sorted
        changes_basis = (periods[1:] == periods[:-1]) & (cells["basis"][1:] != cells["basis"][:-1])
        loaded = draft.stacked()["accident_period"]
        is_mixed = np.isin(loaded, periods[1:][changes_basis])
        message = "would be both cumulative and incremental"
        yield from draft.problems_at(is_mixed, "accident_period", loaded, message, "Use one basis.")


def _reserves_that_do_not_fit(outcome: Outcome, patterns: Mapping[str, Columns]) -> Iterator[Problem]:
    """Those that were loaded, and those of the book whose triangle or pattern was."""
    loaded_patterns = {draft.key[0]: draft for draft in outcome.loaded(TableName.PATTERNS)}
    causes: dict[str, Draft | None] = {draft.owner: draft for draft in outcome.loaded(TableName.TRIANGLES)}
    drafts = list(outcome.loaded_and_stored([TableName.CLAIMS], causes))
    others = (outcome.owners_of(TableName.CLAIMS) | {BOOK_WIDE}) - causes.keys() if loaded_patterns else set()
    for name, cause in loaded_patterns.items():
        stored = outcome.stored([TableName.CLAIMS], dict.fromkeys(others, cause))
        drafts += [draft for draft in stored if name in draft.stacked()["pattern"]]
    triangles = _triangles(outcome, {draft.owner for draft in drafts})
    for draft in drafts:
        yield from _accident_periods(draft, patterns, triangles.get(draft.owner, {}), outcome.after.settings.year_end)


def _accident_periods(
    draft: Draft, patterns: Mapping[str, Columns], triangle: Columns, year_end: int
) -> Iterator[Problem]:
    rows = draft.stacked()
    names = rows["pattern"]
    is_known = np.array([name in patterns for name in names])
    lengths = np.array([int(patterns[name]["month"][0]) if name in patterns else 1 for name in names])

    is_odd = ~np.isin(lengths, ACCIDENT_PERIOD_MONTHS)
    message = "must begin at month 1, 3, 6 or 12: its accident period's length"
    yield from draft.problems_at(is_odd, "pattern", names, message, "Correct the pattern.")

    as_written = rows.get(ACCIDENT_MONTHS, np.full(len(names), np.nan))
    longest_in_triangle = np.nan_to_num(triangle.get(ACCIDENT_MONTHS, 0)).max()
    does_not_fit = (~np.isnan(as_written) & (as_written != lengths)) | (longest_in_triangle > lengths)
    message = "has a first step of another length than the accident periods in `claims` or `triangles`"
    is_usable = is_known & ~is_odd
    yield from draft.problems_at(is_usable & does_not_fit, "pattern", names, message, "Use a pattern that fits them.")

    periods = first_months(rows["accident_period"], lengths, year_end)
    usable = np.flatnonzero(is_usable & ~does_not_fit)
    yield from _rows_that_cannot_be_added(draft, usable, periods)


def _rows_that_cannot_be_added(draft: Draft, usable: np.ndarray, periods: np.ndarray) -> Iterator[Problem]:
    """Rows with their own dates of loss are added up by accident period, if they are alike and of one sheet."""
    rows = draft.stacked()
    days = rows["accident_period"]
    gives = [~np.isnan(rows[name]) for name in ("paid", "outstanding", ACCIDENT_MONTHS) if name in rows]
    forms = list(zip(rows["pattern"].tolist(), *(given.tolist() for given in gives), strict=True))
    sheets = draft.sheet_of_each_row()
    firsts: dict[int, int] = {}
    is_unlike = np.zeros(len(days), bool)
    days_of_first_sheet = set()
    for row in usable.tolist():
        first = firsts.setdefault(periods.item(row), row)
        if sheets[row] == sheets[first]:
            days_of_first_sheet.add(days.item(row))
        is_unlike[row] = forms[row] != forms[first] or days.item(row) not in days_of_first_sheet
    message = "is one of two rows in one accident period of its pattern, which cannot be added up"
    remedy = "Put them in one sheet, all by date or all by period, with the same pattern and columns."
    yield from draft.problems_at(is_unlike, "accident_period", days, message, remedy)
