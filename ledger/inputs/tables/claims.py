"""The tables `claims` and `triangles`: incurred claims by accident period, as a reserving actuary has them (40(b)).

A record of `claims` is the reserves of one group or portfolio on one valuation date. A record of `triangles` is all
that a group has paid, and each load adds a diagonal to it. An accident period is stored as its first day and its length
in months.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.domain import kinds
from ledger.domain.accident_periods import A_YEAR, DECEMBER
from ledger.domain.dates import add_months, iso, months_of, year_of
from ledger.domain.errors import Problem
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Terms
from ledger.inputs import triangle_shape
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import combination_codes
from ledger.inputs.schema import ACCIDENT_MONTHS, Column, ColumnType, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables import by_portfolio, common
from ledger.inputs.tables.common import AMOUNT, GROUP, LONGEST_TERM_IN_MONTHS, VALUATION_DATE
from ledger.valuation.reserves import CUMULATIVE

_IS_COUNTED = "is_counted"  # goes with the cells of a triangle whose dates follow from their development
_ACCIDENT_PERIOD = need(
    "accident_period",
    ColumnType.PERIOD,
    "A year, half-year, quarter or month, such as 2024 or 2024Q1; or a claim's date",
    last_resorts="accident month, accident date, loss date, date of loss, loss year, origin period, origin year, ay",
)


def _add_accident_months(batch: Batch) -> None:
    """Keep how long each accident period was written to be, for the close to set against its pattern."""
    batch.columns[ACCIDENT_MONTHS] = batch.months_stated.get("accident_period", np.full(len(batch), np.nan))


def _check_claims(batch: Batch) -> None:
    _add_accident_months(batch)
    _take_for_nil(batch, "outstanding", ~batch.given("ultimate"))
    _take_for_nil(batch, "paid", _are_listed_with_paid_claims(batch))
    both_or_neither = batch.given("ultimate") == batch.given("outstanding")
    batch.report(both_or_neither, "ultimate", "or outstanding is needed, and not both", "Give one.")


def _take_for_nil(batch: Batch, name: str, rows: np.ndarray) -> None:
    """Where a blank would make no sense, a dash can only be nil."""
    if batch.has(name):
        batch.columns[name] = np.where(batch.is_dash(name) & rows, 0.0, batch.array(name))


def _are_listed_with_paid_claims(batch: Batch) -> np.ndarray:
    keys = [
        batch.text("group").distinct_codes(),
        batch.text("portfolio").distinct_codes(),
        batch.array("valuation_date"),
        year_of(batch.array("accident_period")),
    ]
    reserve_of = combination_codes(keys)
    return np.isin(reserve_of, reserve_of[batch.given("paid")])


def _check_triangles(batch: Batch) -> None:
    _add_accident_months(batch)
    triangle_shape.development_in_months(batch)
    if not batch.problems.count:
        batch.columns[_IS_COUNTED] = (~batch.given("date")).astype(float)
        common.fill_dates_from_months(batch, "development", batch.array("accident_period"))
    if not batch.problems.count:
        triangle_shape.pass_over_empty_cells(batch)


def _follow_year_end(drafts: list[Draft], book: BookInputs) -> None:
    """A year that is written as its number was read as January to December, before the settings were known."""
    months_earlier = DECEMBER - book.settings.year_end
    for draft in drafts:
        draft.parts = [part._replace(columns=_in_financial_years(part.columns, months_earlier)) for part in draft.parts]


def _in_financial_years(rows: Columns, months_earlier: int) -> Columns:
    """The dates that were counted from the start of such a year move with it."""
    rows = dict(rows)
    is_counted = rows.pop(_IS_COUNTED, None)
    if not months_earlier:
        return rows
    months = np.where(are_calendar_years(rows), -months_earlier, 0)
    rows["accident_period"] = add_months(rows["accident_period"], months).astype(np.int32)
    if is_counted is not None:
        rows["date"] = add_months(rows["date"], np.where(is_counted, months, 0)).astype(np.int32)
    return rows


def are_calendar_years(rows: Columns) -> np.ndarray:
    return np.asarray((rows.get(ACCIDENT_MONTHS) == A_YEAR) & (months_of(rows["accident_period"]) % A_YEAR == 0))


def _are_increments(cells: Columns) -> np.ndarray:
    return np.asarray(cells["basis"] != CUMULATIVE)


def _check_claims_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    """What was valued before a take-on is history, which only the claims development table reads (130)."""
    if not terms.is_taken_on:
        yield from common.check_not_before_recognition(draft, terms)
    risk = draft.stacked().get("risk_adjustment")
    if risk is not None and terms.has_formula_for_risk:
        message = f"stands beside {terms.group}'s ra_percent or cost_of_capital"
        yield from draft.problems_at(np.nan_to_num(risk) != 0, "risk_adjustment", risk, message, "Keep one.")


def _check_triangles_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    """The triangle of a group that is taken on reaches back into its history."""
    if not terms.is_taken_on:
        date = draft.stacked()["date"]
        message = f"is before {terms.group} is recognised, {iso(terms.recognition_date)}"
        remedy = "A group is recognised by its first payment (25): correct the date, or take the group on."
        yield from draft.problems_at(date < terms.recognition_date, "date", date, message, remedy)


CLAIMS = StoredTable(
    TableName.CLAIMS,
    "Incurred claims by accident period, undiscounted",
    (
        *by_portfolio.GROUP_OR_PORTFOLIO,
        replace(VALUATION_DATE, synonyms="date"),
        _ACCIDENT_PERIOD,
        Column("ultimate", ColumnType.AMOUNT, "The ultimate cost", signed_as=kinds.CLAIM),
        Column(
            "paid",
            ColumnType.AMOUNT,
            "Paid so far, which later reviews remember; default: from actuals and triangles",
            signed_as=kinds.CLAIM,
        ),
        Column("outstanding", ColumnType.AMOUNT, "Instead of ultimate: what is still to pay", signed_as=kinds.CLAIM),
        Column(
            "risk_adjustment",
            ColumnType.AMOUNT,
            "On what is still to pay",
            blank_is_nil=True,
            signed_as=kinds.RISK_ADJUSTMENT,
        ),
        need("pattern", ColumnType.TEXT, "The payment pattern"),
    ),
    owner="group",
    key=("valuation_date",),
    provisional_key=("portfolio",),
    stand_in="portfolio",
    complete_key=by_portfolio.complete_key,
    format_of_place=by_portfolio.format_of_key,
    identity=("accident_period",),
    when="valuation_date",
    one_of=("ultimate", "outstanding"),
    synonyms="reserves, ultimates, provisions",
    check_rows=_check_claims,
    complete_rows=_follow_year_end,
    check_against_group=_check_claims_against_group,
    listed=("ultimate", "paid", "outstanding", "risk_adjustment"),
    lists_balances=True,
    totalled=("ultimate", "outstanding"),
)

TRIANGLES = StoredTable(
    TableName.TRIANGLES,
    "Claims paid, by accident period",
    (
        GROUP,
        _ACCIDENT_PERIOD,
        Column(
            "date",
            ColumnType.DATE,
            "The end of the period of payment",
            last_resorts="calendar year, payment year, calendar period, valuation date, valuation",
        ),
        Column(
            "development",
            ColumnType.NUMBER,
            "Instead of date: months from the start of the accident period; or years, lags or calendar years",
            low=0,
            high=LONGEST_TERM_IN_MONTHS,
            months_in_unit=1,
            dates_belong_in="date",
            last_resorts="dev, age, lag, development lag, dev lag, development period, developpement",
        ),
        need("basis", ColumnType.CHOICE, "How the amounts count", choices=(CUMULATIVE, "incremental")),
        replace(AMOUNT, note="Claims paid", synonyms="paid", may_be_blank=True, signed_as=kinds.CLAIM),
    ),
    owner="group",
    identity=("accident_period", "date"),
    when="date",
    merged=True,
    across=("development", "date"),
    one_of=("date", "development"),
    synonyms="triangle",
    check_rows=_check_triangles,
    complete_rows=_follow_year_end,
    check_against_group=_check_triangles_against_group,
    listed=("amount",),
    can_be_added=_are_increments,
    totalled=("amount",),
)
