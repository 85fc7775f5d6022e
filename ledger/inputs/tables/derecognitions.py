"""The table `derecognitions`: the day on which a whole group leaves the book, and at what price (74-77).

The date is the record's key, so a row with another date is a second record and no correction. A group has only one.
"""

from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.records import TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.schema import ColumnType, need
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import GROUP, check_not_before_recognition


def _check_only_once(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    for draft in reading.of(TableName.DERECOGNITIONS):
        dates = [record.key[0] for record in book.view.records([TableName.DERECOGNITIONS], [draft.owner])]
        if len(dates) > 1:
            message = f"{draft.owner} would be derecognised on {' and on '.join(dates)}"
            yield draft.problem(message, "Withdraw one first.")


DERECOGNITIONS = StoredTable(
    TableName.DERECOGNITIONS,
    "A group that is transferred or extinguished (74-77)",
    (
        GROUP,
        need("date", ColumnType.DATE, "Its last day in the book"),
        need(
            "price",
            ColumnType.AMOUNT,
            "Paid to whoever takes it over, or for a treaty received; 0 if nothing",
            signed_as=kinds.CLAIM,
            has_either_sign=True,
        ),
    ),
    owner="group",
    key=("date",),
    when="date",
    synonyms="transfers",
    check_against_group=check_not_before_recognition,
    check_against_book=_check_only_once,
)
