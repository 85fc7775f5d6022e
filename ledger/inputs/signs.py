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
from itertools import product
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Side, Terms
from ledger.inputs.drafts import Address, Draft, Part, Reading
from ledger.inputs.files.batch import Sum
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
        return draft.owner in self.groups if draft.table.owner else draft.key[0] in self.portfolios


@dataclass
class _Count:
    """Of the amounts that go one way."""

    negative: int = 0
    positive: int = 0
    total: float = 0.0
    first_negative: tuple[int, float] = (0, 0.0)  # its row and amount, if there is one

    @classmethod
    def of(cls, parts: list[_Amounts], direction: _Direction) -> "_Count":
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


def settle_signs(reading: Reading, groups: Mapping[str, Terms]) -> None:
    """`groups` are those that the book has before the load."""
    stated = reading.options.signs
    if stated == Signs.NATURAL:
        return
    turned = _TURNED_BY.get(Signs(stated)) if stated else None
    for sheet, parts in _amounts_by_sheet(reading, _reinsurance_held(reading, groups)).items():
        if turned:
            change = _turn_round(sheet, parts, turned)
            if sheet.column.name in sheet.table.with_control_totals:
                reading.amounts_read[sheet.table.name, sheet.column.name].append(Sum(change, abs(change)))
        elif _negative_liabilities(parts):
            text = f"{sheet.origin.label}: a risk adjustment or a guarantee is negative in total, and was loaded so."
            warn(NoticeCode.DOUBTFUL_SIGNS, f"{text} {_remedy(_Direction.OUT)}")
        if sheet.origin in reading.with_negatives and not sheet.column.has_either_sign:
            for direction in sorted(_NOUNS.keys() - {turned}):
                reading.problems.extend(_question(sheet, parts, direction, is_stated=bool(turned)))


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


def _amounts_by_sheet(reading: Reading, held: _ReinsuranceHeld) -> dict[_SheetColumn, list[_Amounts]]:
    sheets: dict[_SheetColumn, list[_Amounts]] = defaultdict(list)
    for name, table in TABLES.items():
        for draft in reading.of(name) if _SIGNED_COLUMNS[name] else ():
            parts = [part for part in draft.parts if reading.options.signs or part.origin in reading.with_negatives]
            for part, column in product(parts, _SIGNED_COLUMNS[name]):
                if column.name in part.columns:
                    kinds_of_rows = _kinds_of_rows(column, part)
                    shows_sign = ~_IS_A_RETURN[kinds_of_rows]
                    if table.shows_signs:
                        shows_sign &= table.shows_signs(part.columns, draft)
                    amounts = _Amounts(part, column.name, draft.address, kinds_of_rows, held.owns(draft), shows_sign)
                    sheets[_SheetColumn(part.origin, table, column)].append(amounts)
    return sheets


def _kinds_of_rows(column: Column, part: Part) -> np.ndarray:
    return part.columns["kind"] if column.signed_as is None else np.full(len(part.row_numbers), column.signed_as)


def _turn_round(sheet: _SheetColumn, parts: list[_Amounts], direction: _Direction) -> float:
    """Returns by how much the column's sum changes."""
    is_turned = _is_to_be_turned(sheet, parts, direction)
    negative_liabilities = _negative_liabilities(parts)
    change = 0.0
    for amounts in parts:
        rows = (amounts.directions == direction) & is_turned
        for liability in _LIABILITIES:
            if (amounts.address, liability) in negative_liabilities:
                rows |= amounts.kinds == liability
        change -= 2 * float(np.nansum(amounts.values[rows]))
        # Adding nil removes a negative zero, which would change the digest.
        amounts.part.columns[amounts.name] = np.where(rows, -amounts.values, amounts.values) + 0.0
    return change


def _is_to_be_turned(sheet: _SheetColumn, parts: list[_Amounts], direction: _Direction) -> bool:
    """Reserves and triangles often come positive from another system than the cash, and can mean nothing else."""
    count = _Count.of(parts, direction)
    label = f"{sheet.origin.label}: its {_NOUNS[direction]} under {sheet.column.name}"
    if sheet.table.is_always_turned:
        if count.is_mostly_positive and count.positive > 1:
            warn(
                NoticeCode.DOUBTFUL_SIGNS, f"{label} are mostly positive, so --signs made them refunds and recoveries."
            )
        return True
    if count.is_mostly_positive:
        are_increments = sheet.table.can_be_added
        may_be_salvage = are_increments and any(are_increments(amounts.part.columns).any() for amounts in parts)
        is_in_doubt = count.positive == 1 or sheet.column.has_either_sign or may_be_salvage
        tell = warn if is_in_doubt else notify
        tell(NoticeCode.DOUBTFUL_SIGNS, f"{label} are positive already, so --signs left them as they are.")
        return False
    has_amounts = any(np.nan_to_num(amounts.values[amounts.directions == direction]).any() for amounts in parts)
    if has_amounts and (sheet.column.has_either_sign or not count.negative):
        warn(NoticeCode.DOUBTFUL_SIGNS, f"{label} were turned round as --signs says, though they can have either sign.")
    return True


def _negative_liabilities(parts: list[_Amounts]) -> set[tuple[Address, kinds.Kind]]:
    """Systems differ on the sign of these, but neither is ever negative in the total of one record."""
    totals: dict[tuple[Address, kinds.Kind], float] = defaultdict(float)
    for amounts, liability in product(parts, _LIABILITIES):
        rows = (amounts.kinds == liability) & amounts.shows_sign
        totals[amounts.address, liability] += float(np.nansum(amounts.values[rows]))
    return {key for key, total in totals.items() if total < 0}


def _question(sheet: _SheetColumn, parts: list[_Amounts], direction: _Direction, is_stated: bool) -> Iterator[Problem]:
    """`is_stated`: the user has said that the amounts which go the other way are the negative ones."""
    count = _Count.of(parts, direction)
    noun = _NOUNS[direction]
    if not count.is_mostly_negative:
        ceded = _Count.of([amounts for amounts in parts if amounts.is_held], direction)
        if ceded.is_mostly_negative and ceded.negative > 1:  # some systems negate only what is ceded
            _warn_of_negatives(sheet, ceded, f"{noun} of reinsurance held", direction)
        return
    has_other_amounts = any((amounts.values[amounts.directions != direction] > 0).any() for amounts in parts)
    may_be_one_refund = count.negative == 1 and (direction is _Direction.IN or not has_other_amounts)
    is_a_lone_refund = may_be_one_refund and not has_other_amounts and sheet.table.is_always_turned
    if not may_be_one_refund and not is_stated:
        message = f"is negative: {count.finding(noun)}"
        row, amount = count.first_negative
        yield sheet.origin.problem(
            message, _remedy(direction), row=row, column=sheet.column.name, value=f"{amount:.15g}"
        )
    elif count.negative > 1 or not (is_stated or is_a_lone_refund):
        _warn_of_negatives(sheet, count, noun, direction)


def _warn_of_negatives(sheet: _SheetColumn, count: _Count, noun: str, direction: _Direction) -> None:
    row, _ = count.first_negative
    text = f"{sheet.origin.label}: {count.finding(noun)}, and were loaded so (row {row})."
    warn(NoticeCode.DOUBTFUL_SIGNS, f"{text} {_remedy(direction)}")


def _remedy(direction: _Direction) -> str:
    return f"Say --signs {_NOUNS[direction]}-negative, or --signs natural if they really are refunds and recoveries."
