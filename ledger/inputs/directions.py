"""Which way each amount of a load goes, by its kind and its group's side, and how many of them are negative."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from itertools import product
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.records import TableName
from ledger.domain.terms import Side, Terms
from ledger.inputs.drafts import Address, Draft, Part, Reading
from ledger.inputs.problems import Origin
from ledger.inputs.schema import Column
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables import TABLES


class Direction(IntEnum):
    NEITHER = 0
    OUT = 1
    IN = 2


def _directions(paid: tuple[kinds.Kind, ...], received: tuple[kinds.Kind, ...]) -> np.ndarray:
    by_kind = kinds.by_kind(*paid) * Direction.OUT + kinds.by_kind(*received) * Direction.IN
    return by_kind.astype(np.int8)


_BORNE_BY_THE_ISSUER = (
    kinds.CLAIM,
    kinds.EXPENSE,
    kinds.ACQUISITION,
    kinds.INVESTMENT_COMPONENT,
    kinds.CEDING_COMMISSION,
    kinds.SLIDING_COMMISSION,
    kinds.PROFIT_COMMISSION,
    kinds.WRITE_OFF,
)
_RETURNS = (kinds.INVESTMENT_INCOME, kinds.UNDERLYING_RETURN)
_OF_CONTRACTS_ISSUED = _directions((*_BORNE_BY_THE_ISSUER, kinds.OTHER_EXPENSE), (kinds.PREMIUM, *_RETURNS))
_OF_REINSURANCE_HELD = _directions(
    (kinds.PREMIUM, kinds.REINSTATEMENT_PREMIUM, kinds.OTHER_EXPENSE), (*_BORNE_BY_THE_ISSUER, *_RETURNS)
)
_IS_A_RETURN = kinds.by_kind(*_RETURNS)  # which is often negative, and so shows nothing
LIABILITIES = (kinds.RISK_ADJUSTMENT, kinds.GUARANTEE_VALUE)

_SIGNED_COLUMNS = {
    name: [column for column in table.columns if column.signed_as is not None or (table.additive and column.is_money)]
    for name, table in TABLES.items()
}


class SheetColumn(NamedTuple):
    origin: Origin
    table: StoredTable
    column: Column


class Amounts(NamedTuple):
    """One column of one part of a draft."""

    part: Part
    name: str
    address: Address  # of the draft
    kinds: np.ndarray
    is_held: bool
    shows_sign: np.ndarray  # the rows that would be positive in a sheet with natural signs, as a rule

    @property
    def values(self) -> np.ndarray:
        return self.part.columns[self.name]

    @property
    def directions(self) -> np.ndarray:
        return (_OF_REINSURANCE_HELD if self.is_held else _OF_CONTRACTS_ISSUED)[self.kinds]


class _ReinsuranceHeld(NamedTuple):
    groups: set[str]
    portfolios: set[str]  # that have no other groups

    def owns(self, draft: Draft) -> bool:
        if draft.portfolio:
            return draft.portfolio in self.portfolios
        return draft.owner in self.groups if draft.table.owner else draft.key[0] in self.portfolios


@dataclass
class Count:
    """Of the amounts that go one way."""

    negative: int = 0
    positive: int = 0
    total: float = 0.0
    first_negative: tuple[int, float] = (0, 0.0)  # its row and amount, if there is one

    @classmethod
    def of(cls, parts: list[Amounts], direction: Direction) -> "Count":
        count = cls()
        for amounts in parts:
            values = np.where(amounts.shows_sign & (amounts.directions == direction), amounts.values, 0.0)
            is_negative = values < 0
            if not count.negative and is_negative.any():
                index = int(np.argmax(is_negative))
                count.first_negative = int(amounts.part.row_numbers[index]), values.item(index)
            count.negative += int(is_negative.sum())
            count.positive += int((values > 0).sum())
            count.total += float(np.nansum(values))
        return count

    def finding(self, noun: str) -> str:
        return f"{self.negative:,} of its {self.negative + self.positive:,} {noun} are negative"

    @property
    def is_mostly_negative(self) -> bool:
        return self.negative > self.positive and self.total < 0

    @property
    def is_mostly_positive(self) -> bool:
        return self.positive > self.negative and self.total > 0


def _reinsurance_held(reading: Reading, groups: Mapping[str, Terms]) -> _ReinsuranceHeld:
    sides = {name: (terms.portfolio, terms.is_held) for name, terms in groups.items()}
    for draft in reading.of(TableName.GROUPS):
        row = draft.parts[0].columns
        sides[draft.owner] = (row["portfolio"][0], "side" in row and row["side"][0] == Side.HELD)
    with_issued = {portfolio for portfolio, is_held in sides.values() if not is_held}
    return _ReinsuranceHeld(
        groups={name for name, (_, is_held) in sides.items() if is_held},
        portfolios={portfolio for portfolio, _ in sides.values()} - with_issued,
    )


def amounts_by_sheet(
    reading: Reading, groups: Mapping[str, Terms], tables: Iterable[str]
) -> dict[SheetColumn, list[Amounts]]:
    """Of every sheet under `--signs`, and otherwise of those with a negative amount."""
    held = _reinsurance_held(reading, groups)
    sheets: dict[SheetColumn, list[Amounts]] = defaultdict(list)
    for name in tables:
        table = TABLES[name]
        for draft in reading.of(name) if _SIGNED_COLUMNS[name] else ():
            parts = [part for part in draft.parts if reading.options.signs or part.origin in reading.with_negatives]
            for part, column in product(parts, _SIGNED_COLUMNS[name]):
                if column.name in part.columns:
                    kinds_of_rows = _kinds_of_rows(column, part)
                    shows_sign = ~_IS_A_RETURN[kinds_of_rows]
                    if table.shows_signs:
                        shows_sign &= table.shows_signs(part.columns, draft)
                    amounts = Amounts(part, column.name, draft.address, kinds_of_rows, held.owns(draft), shows_sign)
                    sheets[SheetColumn(part.origin, table, column)].append(amounts)
    return sheets


def _kinds_of_rows(column: Column, part: Part) -> np.ndarray:
    return part.columns["kind"] if column.signed_as is None else np.full(len(part.row_numbers), column.signed_as)
