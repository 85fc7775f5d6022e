"""What each of a group's contracts has paid, and has had written off, as far as `actuals` names it.

Any contract may be the next to be written off, and that needs all its receipts. So that a month does not cost more with
every month before it, a group with write-offs carries the totals of its finished quarters, and reads only the rest.
"""

from collections import defaultdict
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


class WriteOff(NamedTuple):
    number: str
    day: Day  # which finds its term
    amount: float


class _Receipts(NamedTuple):
    """Totals by contract. The numbers are bytes, in order, so that a few can be found without reading the others."""

    numbers: np.ndarray  # the first is blank if some receipts name no contract
    amounts: np.ndarray

    @classmethod
    def carried(cls, blob: bytes) -> "_Receipts":
        if not blob:
            return cls(_as_bytes([]), np.zeros(0))
        rows = records.decode(blob)
        receipts = slice(np.count_nonzero(rows["kind"] == PREMIUM))
        return cls(rows[NUMBER][receipts], rows["amount"][receipts])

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


def write_offs_so_far(inputs: PeriodInputs) -> list[WriteOff]:
    """Those that name their contract, since the group entered the book."""
    return _write_offs(_carried_blob(inputs), _blobs_of(_not_carried(inputs), inputs), _Days.of(inputs))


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


def has_receipts_by_contract(inputs: PeriodInputs) -> bool:
    """Whether a premium of the period, or of the history of a take-on, names its contract."""
    last_receipt = _Days.of(inputs).last_receipt
    for blob in _blobs_of(inputs.dated_in_period(TableName.ACTUALS), inputs):
        rows = records.decode_numbers(blob)
        is_receipt = (rows["kind"] == PREMIUM) & (records.booking_dates(rows) <= last_receipt)
        if is_receipt.any() and (records.decode_text(blob, NUMBER)[is_receipt] != "").any():
            return True
    return False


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
    totals: dict[str, float] = defaultdict(float)
    for write_off in _write_offs(carried, actuals, days):
        totals[write_off.number] += write_off.amount
    numbers = tuple(totals)
    earlier = _Receipts.carried(carried)
    received, has_receipts = earlier.of(numbers)
    lacks_names = b"" in earlier.numbers[:1].tolist()
    newly_written_off = np.zeros(len(numbers))
    for blob in actuals if numbers else ():
        rows = records.decode_numbers(blob)
        names = records.decode_text(blob, NUMBER)
        is_receipt = days.are_receipts(rows)
        is_new_write_off = days.are_write_offs(rows) & (records.booking_dates(rows) > days.previous_close)
        found, place = places_among(names, numbers)
        amounts = rows["amount"][found]
        np.add.at(newly_written_off, place, amounts * is_new_write_off[found])
        np.add.at(received, place, amounts * is_receipt[found])
        has_receipts[place[is_receipt[found]]] = True
        lacks_names = lacks_names or bool((names[is_receipt] == "").any())
    return Accounts(
        numbers, np.array(list(totals.values())), newly_written_off, received, has_receipts | (not lacks_names)
    )


def _write_offs(carried: bytes, actuals: Sequence[bytes], days: _Days) -> list[WriteOff]:
    """In an order that does not depend on how they were loaded."""
    found: list[WriteOff] = []
    if carried:
        rows = records.decode(carried)
        chosen = rows["kind"] == WRITE_OFF
        if chosen.any():
            numbers = [number.decode() for number in rows[NUMBER][chosen].tolist()]
            found += map(WriteOff, numbers, rows["incurred"][chosen].tolist(), rows["amount"][chosen].tolist())
    for blob in actuals:
        rows = records.decode_numbers(blob)
        chosen = days.are_write_offs(rows)
        if chosen.any():
            columns = (records.decode_text(blob, NUMBER), records.incurred_dates(rows), rows["amount"])
            found += map(WriteOff, *(column[chosen].tolist() for column in columns))
    return sorted(write_off for write_off in found if write_off.number)


@lru_cache(1)
def _added_up(carried: bytes, actuals: tuple[bytes, ...], days: _Days) -> bytes:
    """The receipts of each contract, and then every write-off. Empty if there are none."""
    receipts = _receipts(carried, actuals, days)
    write_offs = _write_offs(carried, actuals, days)
    count = len(receipts.numbers)
    columns = {
        "kind": np.repeat(np.array([PREMIUM, WRITE_OFF], np.int8), [count, len(write_offs)]),
        NUMBER: np.append(receipts.numbers, _as_bytes([write_off.number for write_off in write_offs])),
        "incurred": np.append(np.full(count, NO_DATE), [write_off.day for write_off in write_offs]).astype(np.int32),
        "amount": np.append(receipts.amounts, [write_off.amount for write_off in write_offs]),
    }
    return records.encode(columns) if records.length(columns) else b""


def _receipts(carried: bytes, actuals: Sequence[bytes], days: _Days) -> _Receipts:
    parts = [_Receipts.carried(carried)]
    for blob in actuals:
        rows = records.decode_numbers(blob)
        chosen = days.are_receipts(rows)
        parts.append(_Receipts(_as_bytes(records.decode_text(blob, NUMBER)[chosen].tolist()), rows["amount"][chosen]))
    numbers, amounts = map(np.concatenate, zip(*parts, strict=True))
    distinct, of_row = np.unique(numbers, return_inverse=True)
    return _Receipts(distinct, np.bincount(of_row, amounts).round(_DECIMALS))
