"""What `claims` and `assumptions` have in common: a row names its group, or else a whole portfolio.

A portfolio's record belongs to the whole book, and has the portfolio's name after its date in its key. Beside a group,
the column `portfolio` is not read.
"""

from dataclasses import replace

from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Key
from ledger.inputs.schema import Column, ColumnType
from ledger.inputs.tables.common import GROUP

GROUP_OR_PORTFOLIO = (
    replace(GROUP, note="The group's name. A row may name a portfolio instead"),
    Column(
        "portfolio",
        ColumnType.TEXT,
        "Instead of a group: the row is for those of this portfolio's groups that have none of their own",
        format=SECOND_FORMAT,
    ),
)


def complete_key(key: Key, terms: Terms | None) -> Key:
    return key if terms is None else key[:1]


def format_of_key(key: Key, order: int) -> int:
    return FIRST_FORMAT if len(key) == 1 else SECOND_FORMAT
