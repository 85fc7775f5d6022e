"""The table `valuations`: a roll-forward of present values that an actuarial system has made, in place of cash flows.

One record is one group's roll-forward to one close. Its rows are stored sorted, so the order in which its steps were
written is kept in a column of its own.
"""

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.records import Columns, TableName
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import STEP_ORDER, Column, ColumnType, choice, keywords_of, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import AMOUNT, GROUP, check_not_before_recognition, kind_column
from ledger.valuation.valuation_lines import Liability, Line

_ONLY_FOR_REMAINING_COVERAGE = (Line.REBASED, Line.LOCKED_IN, Line.UNDISCOUNTED)
_ONLY_FOR_INCURRED_CLAIMS = (Line.NEW_CLAIMS,)
_OF_NEW_BUSINESS = (Line.NEW_BUSINESS, Line.REBASED, Line.UNDISCOUNTED)
_WITH_COVERAGE_UNITS = (Line.EXPECTED, Line.CLOSING)


def _check_rows(batch: Batch) -> None:
    incurred = batch.is_one_of("liability", Liability.INCURRED)
    of_the_other = incurred & batch.is_one_of("line", *_ONLY_FOR_REMAINING_COVERAGE)
    of_the_other |= ~incurred & batch.is_one_of("line", *_ONLY_FOR_INCURRED_CLAIMS)
    batch.report(of_the_other, "line", "is not a line of this liability", "See the liability column.")

    new_business = ~incurred & batch.is_one_of("line", *_OF_NEW_BUSINESS)
    batch.report(batch.given("issued") & ~new_business, "issued", "applies only to new business", "Leave it blank.")

    stray_units = (batch.array("kind") == kinds.COVERAGE_UNITS) & ~batch.is_one_of("line", *_WITH_COVERAGE_UNITS)
    batch.report(stray_units, "line", "cannot hold coverage units", "Use expected (provided) and closing (remaining).")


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
    check_against_group=check_not_before_recognition,
    derive_columns=_order_of_steps,
)
