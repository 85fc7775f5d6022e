"""The balances: a group's LRC, LIC, CSM and acquisition asset at any day are the sum of its entries up to that day.

They are never read from the state that a close stores. To be quick, the table keeps what each close or reversal of a
group changed, in one row with a column for each account, and the database adds those rows up. A period that is only
simulated goes through the same fold, in memory.

The second half of the module folds the accounts into the columns and lines that the statements show.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import StrEnum, auto
from functools import cache

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text, func, select

from ledger.domain.accounts import BALANCE_ACCOUNTS, Account, Balances
from ledger.domain.dates import Day
from ledger.domain.events.accounting import AccountingEvent, Entry
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.group import balances_after
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.domain.terms import Model, Side
from ledger.storage.bulk import Row
from ledger.storage.projection import Projection
from ledger.storage.view import BookView, narrowed_to

_OWN = [Column(account.value, BigInteger, nullable=False) for account in BALANCE_ACCOUNTS]
_TRANSLATED = [Column(f"translated_{account}", BigInteger, nullable=False) for account in BALANCE_ACCOUNTS]

table = Table(
    "balance_changes",
    MetaData(),
    Column("owner", Text, primary_key=True),  # first, so that adding up by group needs no sort
    Column("day", Integer, primary_key=True),
    Column("position", BigInteger, primary_key=True),  # of the event that ends the close or the reversal
    *_OWN,
    *_TRANSLATED,
    sqlite_with_rowid=False,
)


def in_reporting_currency(entries: Iterable[Entry]) -> list[Entry]:
    """The same entries with their translated amounts. One that has none is in the reporting currency already."""
    return [entry if entry.translated is None else Entry(entry.movement, entry.translated) for entry in entries]


def _fold(events: Sequence[RecordedEvent[Event]]) -> Iterator[Row]:
    entries: list[Entry] = []
    for recorded in events:
        if isinstance(recorded.event, AccountingEvent):
            entries += recorded.event.entries
        elif entries:
            yield recorded.group, recorded.day, recorded.position, *_changes(entries)
            entries = []


def _changes(entries: list[Entry]) -> list[MinorUnits]:
    """The row's amounts: each account's change in the group's own currency, and then in the reporting currency."""
    own = _by_account(entries)
    translated_entries = in_reporting_currency(entries)
    if translated_entries == entries:
        return own + own
    return own + _by_account(translated_entries)


def _by_account(entries: list[Entry]) -> list[MinorUnits]:
    changes = balances_after({}, entries)
    return [changes.get(account, 0) for account in BALANCE_ACCOUNTS]


BALANCES = Projection(table, version=1, fold=_fold)


def booked_balances(view: BookView, day: Day, groups: Collection[str], *, translated: bool) -> dict[str, Balances]:
    """Of those groups that have had entries up to the day."""
    # The database adds up within a group only, where every running total is near a balance and so fits in 64 bits.
    sums = map(func.sum, _TRANSLATED if translated else _OWN)
    query = select(table.c.owner, *sums).where(table.c.day <= day).group_by(table.c.owner)
    rows = view.query(BALANCES, narrowed_to(query, table, groups))
    return {group: _as_balances(amounts) for group, *amounts in rows if group in groups}


def _as_balances(sums: Sequence[MinorUnits]) -> Balances:
    """PostgreSQL gives each sum as a Decimal."""
    return {account: int(amount) for account, amount in zip(BALANCE_ACCOUNTS, sums, strict=True) if amount}


class BalanceColumn(StrEnum):
    """The columns of the report of balances. `TOTAL` is the LRC and the LIC, without the acquisition asset."""

    PV_REMAINING = auto()
    RA_REMAINING = auto()
    CSM = auto()
    LRC = auto()
    LOSS_COMPONENT = auto()
    PV_INCURRED = auto()
    RA_INCURRED = auto()
    LIC = auto()
    TOTAL = auto()
    ACQUISITION_ASSET = auto()


BALANCE_COLUMNS = tuple(BalanceColumn)

_IN_LRC = (BalanceColumn.LRC, BalanceColumn.TOTAL)
_IN_LIC = (BalanceColumn.LIC, BalanceColumn.TOTAL)
_COLUMNS_BY_ACCOUNT = {
    Account.PV_REMAINING: (BalanceColumn.PV_REMAINING, *_IN_LRC),
    Account.RA_REMAINING: (BalanceColumn.RA_REMAINING, *_IN_LRC),
    Account.CSM: (BalanceColumn.CSM, *_IN_LRC),
    Account.PAA_REMAINING: _IN_LRC,
    Account.LOSS_COMPONENT: (BalanceColumn.LOSS_COMPONENT, *_IN_LRC),
    Account.PV_INCURRED: (BalanceColumn.PV_INCURRED, *_IN_LIC),
    Account.RA_INCURRED: (BalanceColumn.RA_INCURRED, *_IN_LIC),
    Account.ACQUISITION_ASSET: (BalanceColumn.ACQUISITION_ASSET,),
}


def balance_columns(balances: Balances, model: Model) -> dict[BalanceColumn, MinorUnits]:
    columns = dict.fromkeys(BALANCE_COLUMNS, 0)
    for account, amount in balances.items():
        for column in _COLUMNS_BY_ACCOUNT[account]:
            columns[column] += amount
    if model is not Model.PAA:  # the loss component is a part of the fulfilment cash flows (49)
        columns[BalanceColumn.PV_REMAINING] += balances.get(Account.LOSS_COMPONENT, 0)
    return columns


@cache
def balance_effects(movement: Movement, model: Model) -> Mapping[str, int]:
    """The sign with which a movement enters each column that it changes."""
    columns = balance_columns(dict(movement.balance_signs), model)
    return {column: sign for column, sign in columns.items() if sign}


class PositionLine(StrEnum):
    """The lines of the statement of financial position (78), and what they come to."""

    INSURANCE_ASSETS = auto()
    REINSURANCE_ASSETS = auto()
    INSURANCE_LIABILITIES = auto()
    REINSURANCE_LIABILITIES = auto()
    NET_LIABILITY = auto()

    @property
    def sign(self) -> int:
        """Balances are signed as liabilities, and the statement shows an asset as positive."""
        is_asset = self in _ASSET_LINES.values()
        return -1 if is_asset else 1


_ASSET_LINES = {Side.ISSUED: PositionLine.INSURANCE_ASSETS, Side.HELD: PositionLine.REINSURANCE_ASSETS}
_LIABILITY_LINES = {Side.ISSUED: PositionLine.INSURANCE_LIABILITIES, Side.HELD: PositionLine.REINSURANCE_LIABILITIES}


def position_lines(balances: Balances, side: Side, in_asset_position: bool) -> dict[PositionLine, MinorUnits]:
    """A group's part of the statement. Its portfolio as a whole decides whether it is among the assets (78-79)."""
    carrying_amount = sum(balances.values())
    line = _ASSET_LINES[side] if in_asset_position else _LIABILITY_LINES[side]
    return {line: line.sign * carrying_amount, PositionLine.NET_LIABILITY: carrying_amount}
