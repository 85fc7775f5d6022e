"""The table `patterns`: how claims are paid over time, or how risk is spread over the seasons (B126(b)).

One record is one pattern. It has no date, so a new version of it applies to every period.
"""

from collections.abc import Iterator

from ledger.domain.errors import Problem
from ledger.domain.records import TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.schema import ColumnType, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import LONGEST_TERM_IN_MONTHS

_LARGEST_ROUNDING_OF_SHARES = 0.005  # published patterns are rounded, and are scaled to 1 when they are used


def _check_shares(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    for draft in reading.of(TableName.PATTERNS):
        total = draft.stacked()["share"].sum()
        if abs(total - 1) > _LARGEST_ROUNDING_OF_SHARES:
            remedy = "Give each step's share, not the running total."
            yield draft.problem(f"has shares that add up to {total:g}", remedy, value=draft.key[0])


PATTERNS = StoredTable(
    TableName.PATTERNS,
    "Payment patterns and seasons",
    (
        need("pattern", ColumnType.TEXT, "The pattern's name"),
        need(
            "month",
            ColumnType.NUMBER,
            "Payments: the age at the end of the step, from the start of the accident period. Seasons: 1 to 12",
            low=1,
            high=LONGEST_TERM_IN_MONTHS,
            months_in_unit=1,
            last_resorts="months, year, years, quarter, development, development month, development year, age",
        ),
        need("share", ColumnType.RATE, "Of the whole; the shares add up to 1", low=-1, high=1, least_percentage=1),
    ),
    key=("pattern",),
    identity=("month",),
    across=("month",),
    value="share",
    synonyms="cadences",
    check_against_book=_check_shares,
)
