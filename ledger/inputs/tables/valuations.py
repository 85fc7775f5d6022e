"""The table `valuations`: a roll-forward of present values that an actuarial system has made, in place of cash flows.

One record is one group's roll-forward to one close. Its rows are stored sorted, so the order in which its steps were
written is kept in a column of its own.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import MONTHS, NO_DATE, add_months, parse_day
from ledger.domain.errors import Problem, listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import STEP_ORDER, Column, ColumnType, choice, keywords_of, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import AMOUNT, GROUP, check_not_before_recognition, kind_column
from ledger.valuation.accumulated_oci import has_systematic_basis
from ledger.valuation.valuation_lines import Liability, Line

_ONLY_FOR_REMAINING_COVERAGE = (Line.REBASED, Line.LOCKED_IN, Line.UNDISCOUNTED)
_ONLY_FOR_INCURRED_CLAIMS = (Line.NEW_CLAIMS,)
_OF_NEW_BUSINESS = (Line.NEW_BUSINESS, Line.REBASED, Line.UNDISCOUNTED)
_WITH_COVERAGE_UNITS = (Line.EXPECTED, Line.CLOSING)
_WITH_A_NATURAL_SIGN = keywords_of((Line.OPENING, Line.NEW_BUSINESS, Line.EXPECTED, Line.CLOSING))


def _check_rows(batch: Batch) -> None:
    incurred = batch.is_one_of("liability", Liability.INCURRED)
    of_the_other = incurred & batch.is_one_of("line", *_ONLY_FOR_REMAINING_COVERAGE)
    of_the_other |= ~incurred & batch.is_one_of("line", *_ONLY_FOR_INCURRED_CLAIMS)
    batch.report(of_the_other, "line", "is not a line of this liability", "See the liability column.")

    new_business = ~incurred & batch.is_one_of("line", *_OF_NEW_BUSINESS)
    batch.report(batch.given("issued") & ~new_business, "issued", "applies only to new business", "Leave it blank.")

    stray_units = (batch.array("kind") == kinds.COVERAGE_UNITS) & ~batch.is_one_of("line", *_WITH_COVERAGE_UNITS)
    batch.report(stray_units, "line", "cannot hold coverage units", "Use expected (provided) and closing (remaining).")


def _check_against_group(draft: Draft, terms: Terms) -> Iterator[Problem]:
    """Whether the lines add up depends on the valuation before, and so is left to the close."""
    yield from check_not_before_recognition(draft, terms)
    rows = draft.stacked()
    kind = rows["kind"]
    is_units = kind == kinds.COVERAGE_UNITS
    lines = set(rows["line"][~is_units].tolist())
    if Line.CLOSING not in lines:
        yield draft.problem(
            f"the {draft.label} has no closing line", "Add it, even if it is nil: it is the control total."
        )
    if set(rows["line"][is_units].tolist()) != set(_WITH_COVERAGE_UNITS):
        message = f"the {draft.label} needs coverage_units on two lines"
        yield draft.problem(message, "Give expected (provided) and closing (remaining).")
    if has_systematic_basis(terms) and Line.CLOSING_LOCKED_IN not in lines:
        yield draft.problem(
            f"{terms.group} takes the OCI option, so its valuation needs the line closing_locked_in", "Add it."
        )

    if "liability" in rows:
        is_incurred_guarantee = (rows["liability"] == Liability.INCURRED) & (kind == kinds.GUARANTEE_VALUE)
        remedy = "A guarantee that has been called is a claim."
        misplaced = is_incurred_guarantee & (rows["amount"] != 0)
        yield from draft.problems_at(misplaced, "kind", kind, "belongs to remaining coverage", remedy)
    if "issued" in rows:
        issued = rows["issued"]
        is_outside = (issued != NO_DATE) & ((issued < terms.recognition_date) | (issued > parse_day(draft.key[0])))
        yield from draft.problems_at(is_outside, "issued", issued, "is outside the period", "Correct it.")


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    lines = set(draft.stacked()["line"].tolist())
    if Line.LOCKED_IN in lines and terms.model is not Model.GMM:
        yield "the line locked_in has no effect, since only the general model adjusts a CSM at locked-in rates"
    if Line.CLOSING_LOCKED_IN in lines and not has_systematic_basis(terms):
        yield "the line closing_locked_in has no effect without an oci option that is based on rates"


def _warn_of_long_cohorts(reading: Reading, book: BookInputs) -> None:
    """New business without a date of its own is issued on the day after the valuation before."""
    dates = defaultdict(list)
    for record in book.view.records([TableName.VALUATIONS], reading.owners(TableName.VALUATIONS)):
        dates[record.owner].append(record.first_day)
    late = set()
    for draft in reading.of(TableName.VALUATIONS):
        terms = book.groups.get(draft.owner)
        day = parse_day(draft.key[0])
        if terms is None or terms.cohort_exemption or day not in dates[draft.owner]:
            continue
        rows = draft.stacked()
        period_start = max((other + 1 for other in dates[draft.owner] if other < day), default=terms.recognition_date)
        issued = np.where(rows.get("issued", NO_DATE) == NO_DATE, period_start, rows.get("issued", NO_DATE))
        is_new_business = (rows["line"] == Line.NEW_BUSINESS) & (rows["amount"] != 0)
        if (is_new_business & (issued > add_months(terms.recognition_date, MONTHS["year"]))).any():
            late.add(draft.owner)
    if late:
        warn(
            NoticeCode.COHORT_BEYOND_A_YEAR,
            f"{listed(sorted(late))}: has new business more than a year after its recognition (22). "
            "Put it in a new group, or set cohort_exemption.",
        )


def _shows_signs(rows: Columns, draft: Draft) -> np.ndarray:
    """A change may go either way. So may a net present value, which stands under claim without any premium."""
    has_premiums = any(kinds.PREMIUM in part.columns["kind"] for part in draft.parts)
    is_net = (rows["kind"] == kinds.CLAIM) & (not has_premiums)
    return np.isin(rows["line"], _WITH_A_NATURAL_SIGN) & ~is_net


def _order_of_steps(valuation: Columns) -> Columns:
    """Rows without a step come first."""
    steps = valuation["step"].tolist() if "step" in valuation else [""] * records.length(valuation)
    places = {step: place for place, step in enumerate(dict.fromkeys(["", *steps]))}
    return {STEP_ORDER: np.array([places[step] for step in steps], float)}


VALUATIONS = StoredTable(
    TableName.VALUATIONS,
    "A roll-forward of present values, in place of cash flows",
    (
        GROUP,
        need("date", ColumnType.DATE, "The close that ends the period", synonyms="valuation date"),
        choice("liability", "Remaining coverage, or incurred claims", Liability.REMAINING),
        need("line", ColumnType.CHOICE, "The line of the roll-forward", choices=keywords_of(Line)),
        Column("step", ColumnType.TEXT, "A label for the analysis of change"),
        Column("issued", ColumnType.DATE, "New business: its date; default: the period's first day"),
        kind_column(
            kinds.PREMIUM,
            kinds.CLAIM,
            kinds.EXPENSE,
            kinds.ACQUISITION,
            kinds.INVESTMENT_COMPONENT,
            kinds.RISK_ADJUSTMENT,
            kinds.GUARANTEE_VALUE,
            kinds.COVERAGE_UNITS,
            note="What the amount is; a net present value goes under claim",
        ),
        AMOUNT,
    ),
    owner="group",
    key=("date",),
    identity=("liability", "line", "step", "issued", "kind"),
    when="date",
    additive=True,
    across=("kind",),
    synonyms="present values, roll forward",
    check_rows=_check_rows,
    check_against_group=_check_against_group,
    idle_rows=_idle_rows,
    warn_against_book=_warn_of_long_cohorts,
    shows_signs=_shows_signs,
    derive_columns=_order_of_steps,
)
