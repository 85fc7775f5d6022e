"""The table `assumptions`: what tests a PAA group for being onerous where it has no estimate of cash flows (57-58).

Each row is one record, and holds from its date until the group's next.
"""

from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.dates import MONTHS
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.inputs.drafts import Draft
from ledger.inputs.schema import Column, ColumnType, need, share
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import GROUP


def _idle_rows(draft: Draft, terms: Terms) -> Iterator[str]:
    if terms.model is not Model.PAA:
        yield "`assumptions` have no effect, since they test only PAA groups"


ASSUMPTIONS = StoredTable(
    TableName.ASSUMPTIONS,
    "The PAA's onerous test from a loss ratio",
    (
        GROUP,
        need("date", ColumnType.DATE, "They hold from this date", synonyms="valuation date"),
        need(
            "loss_ratio",
            ColumnType.RATE,
            "Expected losses over unearned premium",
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
    when="date",
    synonyms="hypotheses",
    idle_rows=_idle_rows,
)
