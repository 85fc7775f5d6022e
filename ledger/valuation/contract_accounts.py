"""What each of a group's contracts has paid, and has had written off, as far as `actuals` names it.

Any contract may be the next to be written off, and that needs all its receipts. So that a month does not cost more with
every month before it, a group with write-offs carries the totals of its finished quarters, and reads only the rest.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledger.domain import input_scope, records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.kinds import PREMIUM, WRITE_OFF
from ledger.domain.records import Columns, Record, TableName
from ledger.domain.state import CarriedAccounts
from ledger.valuation.contract_numbers import NUMBER, places_among
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import eve_of

_GROUPS_REMEMBERED = 2  # a period is measured more than once, and reading contract numbers is slow
_DECIMALS = 6  # of a total, so that it does not depend on the order in which its rows were loaded


class Accounts(NamedTuple):
    """Of the contracts that have a write-off. Each array has an amount for each number, in major units."""

    numbers: tuple[str, ...]
    written_off: np.ndarray
    newly_written_off: np.ndarray
    received: np.ndarray
    are_receipts_known: np.ndarray  # some name the contract, or none in the group lacks a name


class _Days(NamedTuple):
    before_the_book: Day  # what was written off by then is settled, as if it had been received
    previous_close: Day
    last_receipt: Day
    close: Day

    @classmethod
    def of(cls, inputs: PeriodInputs) -> "_Days":
        return cls(
            before_the_book=eve_of(inputs.terms) if inputs.terms.is_taken_on else NO_DATE,
            previous_close=inputs.state.closed,
            last_receipt=inputs.state.closed if inputs.is_as_expected else inputs.end,
            close=inputs.end,
        )

    def are_write_offs(self, actuals: Columns) -> np.ndarray:
        booked = records.booking_dates(actuals)
        return np.asarray((actuals["kind"] == WRITE_OFF) & (booked > self.before_the_book) & (booked <= self.close))

    def are_receipts(self, actuals: Columns) -> np.ndarray:
        booked = records.booking_dates(actuals)
        is_received = (actuals["kind"] == PREMIUM) & (booked <= self.last_receipt)
        return np.asarray(is_received | ((actuals["kind"] == WRITE_OFF) & (booked <= self.before_the_book)))


class _Totals(NamedTuple):
    """The numbers are bytes, in order, so that a few can be found without reading the others. One may be blank."""

    numbers: np.ndarray
    amounts: np.ndarray

    @classmethod
    def carried(cls, blob: bytes, kind: int) -> "_Totals":
        if not blob:
            return cls(_as_bytes([]), np.zeros(0))
        rows = records.decode(blob)
        of_kind = slice(*np.searchsorted(rows["kind"], [kind, kind + 1]))
        return cls(rows[NUMBER][of_kind], rows["amount"][of_kind])

    def of(self, numbers: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """The total of each, and whether it has one."""
        wanted = _as_bytes(numbers)
        first = np.searchsorted(self.numbers, wanted)
        is_found = np.searchsorted(self.numbers, wanted, side="right") > first
        amounts = np.zeros(len(numbers))
        amounts[is_found] = self.amounts[first[is_found]]
        return amounts, is_found


def accounts_written_off(inputs: PeriodInputs) -> Accounts:
    return _accounts(_carried_blob(inputs), _blobs_of(_not_carried(inputs), inputs), _Days.of(inputs))


def refunds_by_contract(inputs: PeriodInputs) -> float:
    """The premiums that went back in the period, in rows that name their contract."""
    refunded = 0.0
    for blob in _blobs_of(inputs.dated_in_period(TableName.ACTUALS), inputs):
        rows = records.decode_numbers(blob)
        booked = records.booking_dates(rows)
        is_in_period = (booked >= inputs.first_day_of_service) & (booked <= inputs.end)
        is_refund = is_in_period & (rows["kind"] == PREMIUM) & (rows["amount"] < 0)
        if is_refund.any():
            refunded -= float(rows["amount"][is_refund & (records.decode_text(blob, NUMBER) != "")].sum())
    return refunded


def accounts_to_carry(inputs: PeriodInputs) -> tuple[CarriedAccounts, dict[str, bytes]]:
    """With their blob, if they are new.

    They are added up afresh once as many rows have come as they hold. So the book grows in proportion to its cash, and
    a close reads no more earlier rows than the group has contracts.
    """
    carried = _carried_blob(inputs)
    finished = [record for record in _not_carried(inputs) if input_scope.is_finished_by(record, inputs.end)]
    actuals = _blobs_of(finished, inputs)
    if not actuals or sum(map(_rows_in, actuals)) < _rows_in(carried):
        return inputs.state.carried_accounts, {}
    blob = _added_up(carried, actuals, _Days.of(inputs))
    if not blob:
        return inputs.state.carried_accounts, {}
    digest = records.digest_of(blob)
    return CarriedAccounts(digest, through=max(record.last_day for record in finished)), {digest: blob}


def _not_carried(inputs: PeriodInputs) -> list[Record]:
    through = inputs.state.carried_accounts.through
    return input_scope.dated_in_period(inputs.records, TableName.ACTUALS, through, inputs.end)


def _carried_blob(inputs: PeriodInputs) -> bytes:
    digest = inputs.state.carried_accounts.digest
    return inputs.blobs[digest] if digest else b""


def _blobs_of(found: Sequence[Record], inputs: PeriodInputs) -> tuple[bytes, ...]:
    return tuple(inputs.blobs[record.digest] for record in found)


def _rows_in(blob: bytes) -> int:
    return records.length(records.decode_numbers(blob)) if blob else 0


def _as_bytes(numbers: Sequence[str]) -> np.ndarray:
    return np.array([number.encode() for number in numbers], bytes)


@lru_cache(_GROUPS_REMEMBERED)
def _accounts(carried: bytes, actuals: tuple[bytes, ...], days: _Days) -> Accounts:
    """One record at a time, since the numbers of all of them together take much memory."""
    earlier_write_offs = _Totals.carried(carried, WRITE_OFF)
    earlier_receipts = _Totals.carried(carried, PREMIUM)
    numbers = _numbers_written_off(earlier_write_offs, actuals, days)
    written_off, _ = earlier_write_offs.of(numbers)
    newly_written_off = np.zeros(len(numbers))
    received, has_receipts = earlier_receipts.of(numbers)
    lacks_names = b"" in earlier_receipts.numbers[:1].tolist()
    for blob in actuals if numbers else ():
        rows = records.decode_numbers(blob)
        names = records.decode_text(blob, NUMBER)
        is_receipt = days.are_receipts(rows)
        is_write_off = days.are_write_offs(rows)
        is_new = records.booking_dates(rows) > days.previous_close
        found, place = places_among(names, numbers)
        amounts = rows["amount"][found]
        np.add.at(written_off, place, amounts * is_write_off[found])
        np.add.at(newly_written_off, place, amounts * (is_write_off & is_new)[found])
        np.add.at(received, place, amounts * is_receipt[found])
        has_receipts[place[is_receipt[found]]] = True
        lacks_names = lacks_names or bool((names[is_receipt] == "").any())
    return Accounts(numbers, written_off, newly_written_off, received, has_receipts | (not lacks_names))


def _numbers_written_off(earlier: _Totals, actuals: Sequence[bytes], days: _Days) -> tuple[str, ...]:
    numbers = {number.decode() for number in earlier.numbers.tolist()}
    for blob in actuals:
        is_write_off = days.are_write_offs(records.decode_numbers(blob))
        if is_write_off.any():
            numbers.update(records.decode_text(blob, NUMBER)[is_write_off].tolist())
    return tuple(sorted(numbers - {""}))


@lru_cache(1)
def _added_up(carried: bytes, actuals: tuple[bytes, ...], days: _Days) -> bytes:
    """A row for each kind and number, in that order. Empty if there is none."""
    parts = {kind: [_Totals.carried(carried, kind)] for kind in (PREMIUM, WRITE_OFF)}
    for blob in actuals:
        rows = records.decode_numbers(blob)
        numbers = _as_bytes(records.decode_text(blob, NUMBER).tolist())
        for kind, chosen in ((PREMIUM, days.are_receipts(rows)), (WRITE_OFF, days.are_write_offs(rows))):
            parts[kind].append(_Totals(numbers[chosen], rows["amount"][chosen]))
    totals = {kind: _sum_of(parts[kind]) for kind in sorted(parts)}
    columns = {
        "kind": np.concatenate([np.full(len(total.numbers), kind, np.int8) for kind, total in totals.items()]),
        NUMBER: np.concatenate([total.numbers for total in totals.values()]),
        "amount": np.concatenate([total.amounts for total in totals.values()]),
    }
    return records.encode(columns) if records.length(columns) else b""


def _sum_of(parts: Sequence[_Totals]) -> _Totals:
    numbers, amounts = map(np.concatenate, zip(*parts, strict=True))
    distinct, of_row = np.unique(numbers, return_inverse=True)
    return _Totals(distinct, np.bincount(of_row, amounts).round(_DECIMALS))
