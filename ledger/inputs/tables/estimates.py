"""The table `cashflows`: the estimates of future cash flows (33-35).

One record is one estimate: a group's flows as they were expected on one valuation date, for one cause and one step. An
estimate of new business adds to the group's flows. Any other replaces them, so the steps of one date have an order.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import MONTHS, Day, add_months, iso, months_of, parse_day, years
from ledger.domain.errors import Problem
from ledger.domain.estimates import Cause
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.policies import UnitsBasis
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft, Key, Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.period_totals import pass_over_period_totals
from ledger.inputs.schema import Column, ColumnType, keywords_of, need
from ledger.inputs.step_places import places_of
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables import common
from ledger.inputs.tables.common import AMOUNT, GROUP, INCURRED, LONGEST_TERM_IN_MONTHS, ROUNDING, VALUATION_DATE
from ledger.inputs.vocabulary import is_total
from ledger.valuation.coverage_units import KIND_OF_BASIS
from ledger.valuation.market import LONGEST_TERM

_MOST_DAYS_AHEAD = LONGEST_TERM * 366  # as if every year were a leap year, so that the last is surely within it

_COLUMNS = (
    GROUP,
    VALUATION_DATE,
    Column(
        "cause",
        ColumnType.CHOICE,
        "Default: new_business on the recognition date, non_financial after it",
        choices=keywords_of(Cause),
    ),
    Column(
        "step",
        ColumnType.TEXT,
        "A label for the analysis of change; one date's steps and new business apply in file order",
    ),
    need(
        "kind",
        ColumnType.KIND,
        "What the amount is",
        choices=(*kinds.ESTIMATE_KINDS, *kinds.CONTINGENT_KINDS),
        second_format_choices=kinds.CONTINGENT_KINDS,
    ),
    Column(
        "date", ColumnType.DATE, "When it is paid or released; for units and levels, the last day that the row covers"
    ),
    Column(
        "month",
        ColumnType.NUMBER,
        "Instead of date: months from the valuation date",
        low=0,
        high=LONGEST_TERM_IN_MONTHS,
        months_in_unit=1,
        dates_belong_in="date",
        last_resorts="months, year, years, projection year, annee, quarter, projection quarter, trimestre",
    ),
    INCURRED,
    replace(AMOUNT, note="Undiscounted; guarantee_value is a present value"),
)


class _EstimateKey(NamedTuple):
    valuation_date: str
    cause: str
    step: str


def _check_rows(batch: Batch) -> None:
    valued = batch.array("valuation_date")
    common.fill_dates_from_months(batch, "month", valued)
    common.require_not_before(batch, "date", "valuation_date", "An estimate holds future flows; past ones are actuals.")
    if batch.problems.count:
        return
    days_ahead = batch.array("date") - valued
    batch.report(
        days_ahead > _MOST_DAYS_AHEAD, "date", f"is over {LONGEST_TERM} years ahead", "Shorten the projection."
    )
    misdated = (batch.array("kind") == kinds.GUARANTEE_VALUE) & (days_ahead > 0) & (batch.array("amount") != 0)
    batch.report(misdated, "date", "is not the valuation date", "A guarantee_value is a present value on that date.")
    common.check_incurred(batch)
    pass_over_period_totals(batch, counted_in="month")
    if batch.options.spread and not batch.problems.count:
        _spread(batch, MONTHS[batch.options.spread])


def _spread(batch: Batch, months_in_a_step: int) -> None:
    """Share each flow equally among the months that end at its date, none on or before the valuation date."""
    counts = _months_to_share(batch, months_in_a_step)
    source_rows = np.repeat(np.arange(len(counts)), counts)
    first_of_each = np.cumsum(counts) - counts
    months_back = np.arange(len(source_rows)) - first_of_each[source_rows]
    batch.rows_read += len(source_rows) - len(batch)  # each month's share is proved as a row of its own
    batch.select(source_rows)
    batch.columns["amount"] = batch.array("amount") / counts[source_rows]
    for name in filter(batch.has, ("date", "incurred")):
        days = batch.array(name)
        is_future = days > batch.array("valuation_date")
        moved = add_months(np.where(is_future, days, 0), -months_back)  # a blank is no day to count from
        batch.columns[name] = np.where(is_future, moved, days).astype(np.int32)


def _months_to_share(batch: Batch, months_in_a_step: int) -> np.ndarray:
    valued = batch.array("valuation_date")
    incurred = batch.dates("incurred")
    happens = np.where(incurred > valued, incurred, batch.array("date"))
    counts = np.clip(months_of(happens) - months_of(common.counting_from(valued)), 1, months_in_a_step)
    kind = batch.array("kind")
    is_no_flow = (kind >= kinds.COVERAGE_UNITS) | (kind == kinds.GUARANTEE_VALUE)  # units are earned evenly already
    counts[is_no_flow] = 1
    return counts


def _with_default_cause(key: Key, terms: Terms | None) -> Key:
    valuation_date, cause, step = key
    if cause:
        return key
    if terms and valuation_date == iso(terms.recognition_date):
        return valuation_date, Cause.NEW_BUSINESS.value, step
    return valuation_date, Cause.NON_FINANCIAL.value, step


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    yield from common.check_not_before_recognition(draft, terms)
    valuation_date, cause, _ = draft.key
    if cause == Cause.NON_PERFORMANCE and not terms.is_held:
        yield draft.problem("applies only to reinsurance held (67)", "Use non_financial.", column="cause", value=cause)
    flows = draft.stacked()
    yield from common.check_can_be_posted(draft, flows["amount"], terms)
    yield from _check_kinds(draft, flows, terms)
    if cause == Cause.NEW_BUSINESS:
        return
    is_flow = (flows["amount"] != 0) & (flows["kind"] != kinds.GUARANTEE_VALUE)
    same_day = is_flow & (flows["date"] == parse_day(valuation_date))
    remedy = "Only new business has flows on its own date: set its cause, or load this as an actual."
    yield from draft.problems_at(
        same_day, "date", flows["date"], f"is the valuation date of a {cause} estimate", remedy
    )


def _check_kinds(draft: Draft, flows: Columns, terms: Terms) -> Iterator[Problem]:
    """Rows that contradict the group's policies, or that need one which it lacks. The first of each is blamed."""
    present = _kinds_in(flows)

    def problem(kind: kinds.Kind, message: str, remedy: str) -> Problem:
        first_row = int(np.argmax(flows["kind"] == kind))
        return draft.problem(message, remedy, first_row, column="kind", value=kinds.KINDS[kind])

    if terms.has_formula_for_risk and flows["amount"][flows["kind"] == kinds.RISK_ADJUSTMENT].any():
        yield problem(
            kinds.RISK_ADJUSTMENT, f"stands beside {terms.group}'s ra_percent or cost_of_capital", "Keep one."
        )
    if kinds.CAPITAL in present and not terms.cost_of_capital:
        yield problem(kinds.CAPITAL, f"needs a cost_of_capital, which {terms.group} does not have", "Add the rate.")
    if terms.units is UnitsBasis.GIVEN and kinds.COVERAGE_UNITS not in present:
        for kind in sorted(present & {kinds.CONTRACTS, kinds.RESERVE}):
            yield problem(kind, f"gives {terms.group} no units", "Set the group's units to use these rows.")


def _kinds_in(flows: Columns) -> set[kinds.Kind]:
    codes = flows["kind"].astype(np.int8, copy=False).tobytes()  # a search of bytes is quicker than a count
    return {kind for kind in range(len(kinds.KINDS)) if kind in codes}


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    present = _kinds_in(draft.stacked())
    for basis, kind in KIND_OF_BASIS.items():
        if kind in present and terms.units is not basis:
            yield f"{kinds.KINDS[kind]} rows in `cashflows` have no effect, since its units are {terms.units.value!r}"


def _check_against_book(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    yield from _totals_among_new_business(reading)
    yield from _check_cohorts(reading, book)


def _totals_among_new_business(reading: Reading) -> Iterator[Problem]:
    """Steps of new business add up, whereas any other step replaces those before it."""
    drafts = [
        draft for draft in reading.of(TableName.CASHFLOWS) if _EstimateKey(*draft.key).cause == Cause.NEW_BUSINESS
    ]
    steps_of_a_date = Counter((draft.owner, draft.key[0]) for draft in drafts)
    for draft in drafts:
        valuation_date, _, step = draft.key
        if steps_of_a_date[draft.owner, valuation_date] > 1 and is_total(step):
            message = "would be added to the other steps of new business"
            yield draft.problem(message, "Delete its rows, or rename it.", column="step", value=step)


def _check_cohorts(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    """A group's new business must lie within a year (22)."""
    owners = book.groups.keys() & reading.owners(TableName.CASHFLOWS, TableName.GROUPS)
    first_issued: dict[str, Day] = {}
    for record in sorted(book.view.records([TableName.CASHFLOWS], owners), key=lambda record: record.first_day):
        if _EstimateKey(*record.key).cause != Cause.NEW_BUSINESS:
            continue
        first_issued.setdefault(record.owner, record.first_day)
        draft = reading.find(TableName.CASHFLOWS, record.owner, record.key)
        draft = draft or reading.find(TableName.GROUPS, record.owner)
        if draft:
            terms = book.groups[record.owner]
            yield from _check_annual_cohort(draft, terms, record.first_day, first_issued[record.owner])


def _check_annual_cohort(draft: Draft, terms: Terms, issued: Day, first_issued: Day) -> Iterator[Problem]:
    if years(issued) - years(first_issued) > 1 + ROUNDING and not terms.cohort_exemption:
        yield draft.problem(
            f"the new business of {iso(issued)} is more than a year after {terms.group}'s first, of "
            f"{iso(first_issued)} (paragraph 22)",
            "Put it in a new group, or set cohort_exemption where the EU's exemption applies.",
        )


def _format_of_place(key: Key, order: int) -> int:
    """The first release would apply new business first, whatever its place."""
    return SECOND_FORMAT if order and _EstimateKey(*key).cause == Cause.NEW_BUSINESS else FIRST_FORMAT


CASHFLOWS = StoredTable(
    TableName.CASHFLOWS,
    "Expected cash flows. One group, valuation date, cause and step make an estimate",
    _COLUMNS,
    owner="group",
    key=_EstimateKey._fields,
    identity=("kind", "date", "incurred"),
    when="valuation_date",
    additive=True,
    across=("kind", "month", "date"),
    one_of=("date", "month"),
    synonyms="cashflow, estimates, projections, flux, flux de tresorerie, flux attendus",
    large=True,
    check_rows=_check_rows,
    check_against_group=_check_against_group,
    idle_rows=_idle_rows,
    check_against_book=_check_against_book,
    complete_key=_with_default_cause,
    place_records=places_of,
    format_of_place=_format_of_place,
    is_always_turned=True,
)
