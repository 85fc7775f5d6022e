"""Amounts that are written with the sign of their direction.

A book keeps every amount positive in its natural direction, so that a premium and a claim are both positive. Many
systems write what the insurer pays as negative instead, and general ledgers what it receives. Where the user says so,
those amounts are turned round. Where a sheet only looks so, it is refused: refunds and recoveries look the same, and a
wrong guess would reverse the result.

Each column of each sheet is judged by itself, since a folder often holds the files of several systems.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Side, Terms
from ledger.inputs.drafts import Draft, Part, Reading
from ledger.inputs.options import Signs
from ledger.inputs.problems import Origin
from ledger.inputs.schema import Column
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables import TABLES


class _Direction(IntEnum):
    NEITHER = 0
    OUT = 1
    IN = 2


def _directions(paid: tuple[kinds.Kind, ...], received: tuple[kinds.Kind, ...]) -> np.ndarray:
    by_kind = kinds.by_kind(*paid) * _Direction.OUT + kinds.by_kind(*received) * _Direction.IN
    return by_kind.astype(np.int8)


_BORNE_BY_THE_ISSUER = (
    kinds.CLAIM,
    kinds.EXPENSE,
    kinds.ACQUISITION,
    kinds.INVESTMENT_COMPONENT,
    kinds.CEDING_COMMISSION,
)
_RETURNS = (kinds.INVESTMENT_INCOME, kinds.UNDERLYING_RETURN)
_OF_CONTRACTS_ISSUED = _directions((*_BORNE_BY_THE_ISSUER, kinds.OTHER_EXPENSE), (kinds.PREMIUM, *_RETURNS))
_OF_REINSURANCE_HELD = _directions((kinds.PREMIUM, kinds.OTHER_EXPENSE), (*_BORNE_BY_THE_ISSUER, *_RETURNS))
_IS_A_RETURN = kinds.by_kind(*_RETURNS)  # which is often negative, and so shows nothing
_LIABILITIES = (kinds.RISK_ADJUSTMENT, kinds.GUARANTEE_VALUE)

_TURNED_BY = {Signs.OUTFLOWS_NEGATIVE: _Direction.OUT, Signs.INFLOWS_NEGATIVE: _Direction.IN}
_NOUNS = {_Direction.OUT: "outflows", _Direction.IN: "inflows"}
_SIGNED_COLUMNS = {
    name: [column for column in table.columns if column.signed_as is not None or (table.additive and column.is_money)]
    for name, table in TABLES.items()
}


class _SheetColumn(NamedTuple):
    origin: Origin
    table: StoredTable
    column: Column


class _Amounts(NamedTuple):
    """One column of one part of a draft."""

    part: Part
    name: str
    kinds: np.ndarray
    is_held: bool
    shows_sign: np.ndarray  # the rows that would be positive in a sheet with natural signs, as a rule

    @property
    def values(self) -> np.ndarray:
        return self.part.columns[self.name]

    @property
    def directions(self) -> np.ndarray:
        return (_OF_REINSURANCE_HELD if self.is_held else _OF_CONTRACTS_ISSUED)[self.kinds]


@dataclass
class _Count:
    """Of the amounts that go one way."""

    negative: int = 0
    positive: int = 0
    total: float = 0.0
    first_negative: tuple[int, float] | None = None  # its row and amount

    @classmethod
    def of(cls, parts: list[_Amounts], direction: _Direction) -> "_Count":
        count = cls()
        for amounts in parts:
            values = np.where(amounts.shows_sign & (amounts.directions == direction), amounts.values, 0.0)
            is_negative = values < 0
            if count.first_negative is None and is_negative.any():
                index = int(np.argmax(is_negative))
                count.first_negative = int(amounts.part.row_numbers[index]), values.item(index)
            count.negative += int(is_negative.sum())
            count.positive += int((values > 0).sum())
            count.total += float(np.nansum(values))
        return count

    @property
    def is_mostly_negative(self) -> bool:
        return self.negative > self.positive and self.total < 0

    @property
    def is_mostly_positive(self) -> bool:
        return self.positive > self.negative and self.total > 0


def settle_signs(reading: Reading, groups: Mapping[str, Terms]) -> None:
    """`groups` are those that the book has before the load."""
    stated = reading.options.signs
    if stated == Signs.NATURAL:
        return
    turned = _TURNED_BY.get(Signs(stated)) if stated else None
    for sheet, parts in _amounts_by_sheet(reading, _held_owners(reading, groups)).items():
        if turned:
            _turn_round(sheet, parts, turned)
        if sheet.origin in reading.with_negatives:
            for direction in _NOUNS.keys() - {turned}:
                reading.problems.extend(_question(sheet, parts, direction, is_stated=bool(turned)))


def _held_owners(reading: Reading, groups: Mapping[str, Terms]) -> set[tuple[str, str]]:
    """Each group of reinsurance held, as (its name, ""), and each portfolio of nothing else, as ("", its name)."""
    sides = {name: (terms.portfolio, terms.is_held) for name, terms in groups.items()}
    for draft in reading.of(TableName.GROUPS):
        row = draft.parts[0].columns
        sides[draft.owner] = (row["portfolio"][0], "side" in row and row["side"][0] == Side.HELD)
    with_issued = {portfolio for portfolio, is_held in sides.values() if not is_held}
    held = {(name, "") for name, (_, is_held) in sides.items() if is_held}
    return held | {("", portfolio) for portfolio, _ in sides.values() if portfolio not in with_issued}


def _amounts_by_sheet(reading: Reading, held: set[tuple[str, str]]) -> dict[_SheetColumn, list[_Amounts]]:
    sheets: dict[_SheetColumn, list[_Amounts]] = defaultdict(list)
    for name, table in TABLES.items():
        for draft in reading.of(name) if _SIGNED_COLUMNS[name] else ():
            parts = [part for part in draft.parts if reading.options.signs or part.origin in reading.with_negatives]
            for part in parts:
                for column in _SIGNED_COLUMNS[name]:
                    if column.name in part.columns:
                        amounts = _amounts_of(table, column, part, _whose(draft) in held)
                        sheets[_SheetColumn(part.origin, table, column)].append(amounts)
    return sheets


def _whose(draft: Draft) -> tuple[str, str]:
    return (draft.owner, "") if draft.table.owner else ("", draft.key[0])


def _amounts_of(table: StoredTable, column: Column, part: Part, is_held: bool) -> _Amounts:
    columns: Columns = part.columns
    of_rows = columns["kind"] if column.signed_as is None else np.full(len(part.row_numbers), column.signed_as)
    shows_sign = ~_IS_A_RETURN[of_rows]
    if table.shows_signs:
        shows_sign &= table.shows_signs(columns)
    return _Amounts(part, column.name, of_rows, is_held, shows_sign)


def _turn_round(sheet: _SheetColumn, parts: list[_Amounts], direction: _Direction) -> None:
    """Reserves and triangles often come positive from another system than the cash, and can mean nothing else."""
    count = _Count.of(parts, direction)
    label = f"{sheet.origin.label}: its {_NOUNS[direction]} under {sheet.column.name}"
    is_left = count.is_mostly_positive and not sheet.table.is_always_turned
    if is_left:
        tell = warn if count.positive == 1 or sheet.column.has_either_sign else notify
        tell(NoticeCode.DOUBTFUL_SIGNS, f"{label} are positive already, so --signs left them as they are.")
    elif count.is_mostly_positive and count.positive > 1:
        warn(NoticeCode.DOUBTFUL_SIGNS, f"{label} are mostly positive, so --signs made them refunds and recoveries.")
    elif not count.negative and not sheet.table.is_always_turned and any(_has_any(each, direction) for each in parts):
        warn(NoticeCode.DOUBTFUL_SIGNS, f"{label} were turned round as --signs says, though they may be net values.")
    for amounts in parts:
        to_turn = (amounts.directions == direction) & (not is_left)
        for liability in _LIABILITIES:  # systems differ on these, but neither is ever negative in total
            rows = amounts.kinds == liability
            if np.nansum(amounts.values[rows & amounts.shows_sign]) < 0:
                to_turn |= rows
        # Adding nil removes a negative zero, which would change the digest.
        amounts.part.columns[amounts.name] = np.where(to_turn, -amounts.values, amounts.values) + 0.0


def _has_any(amounts: _Amounts, direction: _Direction) -> bool:
    return bool(np.nan_to_num(amounts.values[amounts.directions == direction]).any())


def _question(sheet: _SheetColumn, parts: list[_Amounts], direction: _Direction, is_stated: bool) -> Iterator[Problem]:
    """One negative amount is more likely a refund. So are a few, in a sheet whose convention the user has given."""
    if sheet.column.has_either_sign:
        return
    count = _Count.of(parts, direction)
    is_whole_sheet = count.is_mostly_negative
    if not is_whole_sheet:  # some systems negate only what is ceded
        count = _Count.of([amounts for amounts in parts if amounts.is_held], direction)
    if not count.is_mostly_negative or count.first_negative is None:
        return
    noun = _NOUNS[direction] if is_whole_sheet else f"{_NOUNS[direction]} of reinsurance held"
    finding = f"{count.negative:,} of its {count.negative + count.positive:,} {noun} are negative"
    remedy = f"Say --signs {_NOUNS[direction]}-negative, or --signs natural if they really are refunds and recoveries."
    has_other_amounts = any((each.values[each.directions != direction] > 0).any() for each in parts)
    is_alone = count.negative == 1 and not (has_other_amounts and direction is _Direction.OUT)
    row, amount = count.first_negative
    if is_whole_sheet and not is_alone and not is_stated:
        yield sheet.origin.problem(
            f"is negative: {finding}", remedy, row=row, column=sheet.column.name, value=f"{amount:.15g}"
        )
    elif count.negative > 1 or (
        is_whole_sheet and not is_stated and (has_other_amounts or not sheet.table.is_always_turned)
    ):
        warn(NoticeCode.DOUBTFUL_SIGNS, f"{sheet.origin.label}: {finding}, and were loaded so (row {row}). {remedy}")
