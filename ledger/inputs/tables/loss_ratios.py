"""The table `assumptions`: the loss ratio of a PAA group or portfolio.

It tests a group for being onerous where it has no estimate of cash flows (57-58), and accrues its claims between
reviews. Each row is one record, and holds from its date until the next.
"""

from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.dates import MONTHS
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, need, share
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables import by_portfolio


def _check_rows(batch: Batch) -> None:
    is_counted_often = batch.given("portfolio") & (batch.amounts("future_premium") != 0)
    message = "would count for each of the portfolio's groups"
    batch.report(is_counted_often, "future_premium", message, "Give it in a row of the group that will have it.")


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    if terms.model is not Model.PAA:
        yield "`assumptions` have no effect, since they test only PAA groups"


ASSUMPTIONS = StoredTable(
    TableName.ASSUMPTIONS,
    "Loss ratios, for the PAA's onerous test and for accruing claims",
    (
        *by_portfolio.GROUP_OR_PORTFOLIO,
        need("date", ColumnType.DATE, "They hold from this date", synonyms="valuation date"),
        need(
            "loss_ratio",
            ColumnType.RATE,
            "Expected losses over the premium for the same cover",
            low=0,
            high=10,
            least_percentage=3,
            dash_is_blank=True,
        ),
        share("cancellations", "The share of unearned premium that will be refunded", blank_is_nil=True),
        share("adjustment_expenses", "As a share of losses", blank_is_nil=True),
        share("expenses", "Other attributable expenses, as a share of unearned premium", blank_is_nil=True),
        share("risk_adjustment", "As a share of discounted losses and adjustment expenses", blank_is_nil=True),
        Column("pattern", ColumnType.TEXT, "The payment pattern; default: paid when incurred"),
        Column(
            "future_premium",
            ColumnType.AMOUNT,
            "Of contracts issued, not yet in force, and in no other table",
            blank_is_nil=True,
            signed_as=kinds.PREMIUM,
        ),
        share("future_acquisition", "Their acquisition costs, as a share of that premium", blank_is_nil=True),
        Column(
            "average_accident_date",
            ColumnType.NUMBER,
            "In years from the close; default: from the cover",
            low=0,
            high=50,
            months_in_unit=MONTHS["year"],
        ),
    ),
    owner="group",
    key=("date",),
    provisional_key=("portfolio",),
    stand_in="portfolio",
    complete_key=by_portfolio.complete_key,
    format_of_place=by_portfolio.format_of_key,
    when="date",
    synonyms="hypotheses",
    check_rows=_check_rows,
    idle_rows=_idle_rows,
)
