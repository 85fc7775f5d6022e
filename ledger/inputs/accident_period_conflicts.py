"""Accident periods that do not fit the financial year, or the dates beside them.

What a year such as 2024 means depends on the setting `year_end`, so these checks wait until the book is known.
"""

import calendar
from collections.abc import Iterator

import numpy as np

from ledger.domain.accident_periods import A_YEAR, DECEMBER, first_months
from ledger.domain.dates import iso, month_start, months_of, parse_day
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.inputs.drafts import Draft
from ledger.inputs.outcome import Outcome, StoredDraft
from ledger.inputs.schema import ACCIDENT_MONTHS
from ledger.inputs.tables.claims import are_calendar_years


def conflicts(outcome: Outcome) -> Iterator[Problem]:
    year_end = outcome.after.settings.year_end
    for draft in outcome.loaded(TableName.CLAIMS):
        yield from _off_the_calendar(draft, year_end)
        yield from _after_the_valuation(draft)
        _warn_of_other_year_end(draft, year_end)
    for draft in outcome.loaded(TableName.TRIANGLES):
        yield from _paid_before_the_accident(draft)
        _warn_of_other_year_end(draft, year_end)
    if outcome.changes(TableName.SETTINGS) and year_end != outcome.before.settings.year_end:
        yield from _left_behind(outcome, year_end)


def _are_off_the_calendar(draft: Draft, year_end: int) -> np.ndarray:
    """A claim's own date says nothing of the calendar."""
    rows = draft.stacked()
    lengths = np.nan_to_num(rows.get(ACCIDENT_MONTHS, 1), nan=1).astype(int)
    return np.asarray(first_months(rows["accident_period"], lengths, year_end) != months_of(rows["accident_period"]))


def _off_the_calendar(draft: Draft, year_end: int) -> Iterator[Problem]:
    days = draft.stacked()["accident_period"]
    message = f"is no period of the calendar of a financial year that ends in {calendar.month_name[year_end]}"
    remedy = "Set year_end in `settings`, or give the reserves by shorter periods, with a pattern to match."
    yield from draft.problems_at(_are_off_the_calendar(draft, year_end), "accident_period", days, message, remedy)


def _after_the_valuation(draft: Draft) -> Iterator[Problem]:
    days = draft.stacked()["accident_period"]
    is_later = days > parse_day(draft.key[0])
    yield from draft.problems_at(
        is_later, "accident_period", days, "is after its valuation_date", "Correct one of them."
    )


def _paid_before_the_accident(draft: Draft) -> Iterator[Problem]:
    cells = draft.stacked()
    is_earlier = cells["date"] < cells["accident_period"]
    yield from draft.problems_at(
        is_earlier, "date", cells["date"], "is before its accident_period", "Correct one of them."
    )


def _left_behind(outcome: Outcome, year_end: int) -> Iterator[Problem]:
    """A reserve of the year 2024 goes with the new year 2024. A triangle's cells have been dated, and cannot."""
    view = outcome.after.view
    [change] = outcome.changes(TableName.SETTINGS)
    for record, rows in view.contents(view.records([TableName.CLAIMS, TableName.TRIANGLES])):
        draft = StoredDraft.of(record, rows, change.draft)
        is_off = _are_off_the_calendar(draft, year_end)
        if record.table == TableName.CLAIMS:
            is_off = is_off & ~are_calendar_years(rows)
        message = f"is no period of a financial year that ends in {calendar.month_name[year_end]}"
        yield from draft.problems_at(is_off, "accident_period", rows["accident_period"], message, "Keep year_end.")[:1]


def _warn_of_other_year_end(draft: Draft, year_end: int) -> None:
    """Years that are given by their first days look like the dates of single claims, but all fall on one day."""
    rows = draft.stacked()
    days = rows["accident_period"]
    months = months_of(days)
    last_months = set((months % A_YEAR).tolist())
    could_be_years = np.all(np.nan_to_num(rows.get(ACCIDENT_MONTHS, A_YEAR), nan=A_YEAR) == A_YEAR)
    if len(last_months) > 1 or (month_start(months) != days).any() or not could_be_years:
        return
    seeming = last_months.pop() or DECEMBER
    if seeming not in (year_end, DECEMBER) and len(set(days.tolist())) > 1:
        warn(
            NoticeCode.DOUBTFUL_READING,
            f"The accident periods of `{draft.table.name}`, such as {iso(days.item(0))}, look like years that end in "
            f"{calendar.month_name[seeming]}. Each is counted in the accident year that holds its first day, and "
            f"those end in {calendar.month_name[year_end]}. If that is wrong, set year_end in `settings`.",
        )
