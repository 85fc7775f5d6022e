"""The general ledger's trial balance, which is read to be compared with ours and is never stored."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.records import Cell
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.schema import Column, ColumnType, Table

TRIAL_BALANCE = Table(
    "trial_balance",
    "A trial balance from the general ledger",
    (
        Column(
            "account",
            ColumnType.TEXT,
            "The account",
            required=True,
            synonyms="gl account, account number, compte, comptenum",
        ),
        Column("name", ColumnType.TEXT, "Its name", synonyms="gl name, account name, description, libelle, comptelib"),
        Column("currency", ColumnType.CURRENCY, "Needed where the book has several"),
        Column("balance", ColumnType.AMOUNT, "A debit positive", synonyms="amount, solde"),
        Column("debit", ColumnType.AMOUNT, "Instead of balance"),
        Column("credit", ColumnType.AMOUNT, "Instead of balance"),
    ),
    one_of=("balance", "debit"),
)


class LedgerBalance(NamedTuple):
    account: str
    currency: str  # blank if it is not given
    balance: float  # in major units, a debit positive


def read_trial_balance(source: Source, options: ReadOptions) -> Iterator[LedgerBalance]:
    """The source is opened when the first balance is asked for."""
    from ledger.inputs.reading import read_table  # it imports pyarrow, which only reading needs

    for row in records.rows(read_table(source, TRIAL_BALANCE, options)):
        yield LedgerBalance(str(row["account"]), str(row.get("currency", "")), _balance(row))


def _balance(row: Mapping[str, Cell]) -> float:
    if "balance" in row:
        return float(row["balance"])
    return float(row.get("debit", 0.0)) - float(row.get("credit", 0.0))
