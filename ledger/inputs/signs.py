"""Amounts that are written with the sign of their direction.

A book keeps every amount positive in its natural direction, so that a premium and a claim are both positive. Many
systems write what the insurer pays as negative instead, and general ledgers what it receives. Where the user says so,
those amounts are turned round. Where a sheet only looks so, it is refused: refunds and recoveries look the same, and a
wrong guess would reverse the result.

Each column of each sheet is judged by itself, since a folder often holds the files of several systems.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import numpy as np

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.terms import Terms
from ledger.inputs.directions import LIABILITIES, Amounts, Count, Direction, SheetColumn, amounts_by_sheet
from ledger.inputs.drafts import Address, Reading
from ledger.inputs.files.batch import Sum
from ledger.inputs.options import Signs

_TURNED_BY = {Signs.OUTFLOWS_NEGATIVE: Direction.OUT, Signs.INFLOWS_NEGATIVE: Direction.IN}
_NOUNS = {Direction.OUT: "outflows", Direction.IN: "inflows"}


def settle_signs(reading: Reading, groups: Mapping[str, Terms], tables: Iterable[str]) -> None:
    """`groups` are those that the book has before the load."""
    stated = reading.options.signs
    if stated == Signs.NATURAL or not (stated or reading.with_negatives):
        return
    turned = _TURNED_BY.get(Signs(stated)) if stated else None
    for sheet, parts in amounts_by_sheet(reading, groups, tables).items():
        if turned:
            change = _turn_round(sheet, parts, turned)
            if sheet.column.name in sheet.table.with_control_totals:
                reading.amounts_read[sheet.table.name, sheet.column.name].append(Sum(change, abs(change)))
        elif _negative_liabilities(parts):
            text = f"{sheet.origin.label}: a risk adjustment or a guarantee is negative in total, and was loaded so."
            warn(NoticeCode.DOUBTFUL_SIGNS, f"{text} {_remedy(Direction.OUT)}")
        if sheet.origin in reading.with_negatives and not sheet.column.has_either_sign:
            for direction in sorted(_NOUNS.keys() - {turned}):
                reading.problems.extend(_question(sheet, parts, direction, is_stated=bool(turned)))


def _turn_round(sheet: SheetColumn, parts: list[Amounts], direction: Direction) -> float:
    """Returns by how much the column's sum changes."""
    is_turned = _is_to_be_turned(sheet, parts, direction)
    negative_liabilities = _negative_liabilities(parts)
    change = 0.0
    for amounts in parts:
        rows = (amounts.directions == direction) & is_turned
        for liability in LIABILITIES:
            if (amounts.address, liability) in negative_liabilities:
                rows |= amounts.kinds == liability
        change -= 2 * float(np.nansum(amounts.values[rows]))
        # Adding nil removes a negative zero, which would change the digest.
        amounts.part.columns[amounts.name] = np.where(rows, -amounts.values, amounts.values) + 0.0
    return change


def _is_to_be_turned(sheet: SheetColumn, parts: list[Amounts], direction: Direction) -> bool:
    """Reserves and triangles often come positive from another system than the cash, and can mean nothing else."""
    count = Count.of(parts, direction)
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


def _negative_liabilities(parts: list[Amounts]) -> set[tuple[Address, kinds.Kind]]:
    """Systems differ on the sign of these, but neither is ever negative in the total of one record."""
    totals: dict[tuple[Address, kinds.Kind], float] = defaultdict(float)
    for amounts, liability in product(parts, LIABILITIES):
        rows = (amounts.kinds == liability) & amounts.shows_sign
        totals[amounts.address, liability] += float(np.nansum(amounts.values[rows]))
    return {key for key, total in totals.items() if total < 0}


def _question(sheet: SheetColumn, parts: list[Amounts], direction: Direction, is_stated: bool) -> Iterator[Problem]:
    """`is_stated`: the user has said that the amounts which go the other way are the negative ones."""
    count = Count.of(parts, direction)
    noun = _NOUNS[direction]
    if not count.is_mostly_negative:
        ceded = Count.of([amounts for amounts in parts if amounts.is_held], direction)
        if ceded.is_mostly_negative and ceded.negative > 1:  # some systems negate only what is ceded
            _warn_of_negatives(sheet, ceded, f"{noun} of reinsurance held", direction)
        return
    has_other_amounts = any((amounts.values[amounts.directions != direction] > 0).any() for amounts in parts)
    may_be_one_refund = count.negative == 1 and (direction is Direction.IN or not has_other_amounts)
    is_a_lone_refund = may_be_one_refund and not has_other_amounts and sheet.table.is_always_turned
    if not may_be_one_refund and not is_stated:
        message = f"is negative: {count.finding(noun)}"
        row, amount = count.first_negative
        yield sheet.origin.problem(
            message, _remedy(direction), row=row, column=sheet.column.name, value=f"{amount:.15g}"
        )
    elif count.negative > 1 or not (is_stated or is_a_lone_refund):
        _warn_of_negatives(sheet, count, noun, direction)


def _warn_of_negatives(sheet: SheetColumn, count: Count, noun: str, direction: Direction) -> None:
    row, _ = count.first_negative
    text = f"{sheet.origin.label}: {count.finding(noun)}, and were loaded so (row {row})."
    warn(NoticeCode.DOUBTFUL_SIGNS, f"{text} {_remedy(direction)}")


def _remedy(direction: Direction) -> str:
    return f"Say --signs {_NOUNS[direction]}-negative, or --signs natural if they really are refunds and recoveries."
