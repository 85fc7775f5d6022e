"""The tables `allocations` and `drivers`: amounts known only by portfolio, and the weights that share them out (24).

A record of `allocations` holds a portfolio's rows of one calendar quarter, and each load adds to it. A record of
`drivers` is one group's weight, which holds from its date.
"""

from ledger.domain import kinds
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import AMOUNT, GROUP, INCURRED, PORTFOLIO, check_incurred, kind_column


def _check_rows(batch: Batch) -> None:
    is_risk_adjustment = batch.array("kind") == kinds.RISK_ADJUSTMENT
    unreleased = is_risk_adjustment & (batch.dates("released") <= batch.array("date"))
    batch.report(unreleased, "released", "must be after date, for a risk adjustment", "Say when it is released.")
    if (batch.given("released") & ~is_risk_adjustment).any():
        warn(
            NoticeCode.INPUT_WITHOUT_EFFECT, f"{batch.origin.label}: released has an effect only on a risk_adjustment."
        )
    check_incurred(batch)


ALLOCATIONS = StoredTable(
    TableName.ALLOCATIONS,
    "Amounts known only by portfolio",
    (
        PORTFOLIO,
        need("date", ColumnType.DATE, "When it happened, or for a risk adjustment is valued"),
        kind_column(
            kinds.PREMIUM,
            kinds.CLAIM,
            kinds.EXPENSE,
            kinds.ACQUISITION,
            kinds.INVESTMENT_COMPONENT,
            kinds.RISK_ADJUSTMENT,
            kinds.UNDERLYING_RETURN,
            kinds.INVESTMENT_INCOME,
            kinds.OTHER_EXPENSE,
        ),
        AMOUNT,
        need("driver", ColumnType.TEXT, "A name in drivers, or equal, written_premium or outstanding_claims"),
        INCURRED,
        Column("released", ColumnType.DATE, "A risk adjustment on incurred claims: when it will be released"),
    ),
    key=("portfolio",),
    identity=("date", "kind", "driver", "incurred", "released"),
    when="date",
    by_quarter=True,
    merged=True,
    additive=True,
    check_rows=_check_rows,
    is_always_turned=True,
)

DRIVERS = StoredTable(
    TableName.DRIVERS,
    "The weights of an allocation",
    (
        GROUP,
        need("driver", ColumnType.TEXT, "The driver's name"),
        need("date", ColumnType.DATE, "It holds from this date"),
        need("value", ColumnType.AMOUNT, "The group's weight", low=0, is_weight=True),
    ),
    owner="group",
    key=("driver", "date"),
    when="date",
)
