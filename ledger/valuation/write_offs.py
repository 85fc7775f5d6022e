"""Premiums written off contract by contract, set against what each contract still owes (B126).

A write-off cannot take off more than that. So it shrinks if the premium is received after all, or if a cancellation or
an endorsement gives the same premium back.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import TableName
from ledger.valuation.contract_history import TERM, history_of, in_order
from ledger.valuation.contract_states import of_terms
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import eve_of

_NUMBER = "contract"
_GROUPS_REMEMBERED = 2  # a period is measured more than once, and reading contract numbers is slow


class NamedWriteOffs(NamedTuple):
    """Those that name their contract, since the group entered the book. In major units."""

    loaded: float = 0.0
    owed: float = 0.0  # the part of them that the contracts would otherwise still owe
    surely_owed: float = 0.0  # the part of that for the contracts whose receipts are known
    new_and_not_owed: float = 0.0  # of those booked in the period
    given_back_too: float = 0.0  # in the period, by the contracts whose receipts are not known
    owed_by_contract: Mapping[str, float] = {}


class _Days(NamedTuple):
    before_the_book: Day  # what was written off by then is settled, as if it had been received
    previous_close: Day
    last_receipt: Day
    close: Day


class _Accounts(NamedTuple):
    """Of the contracts that have a write-off. Each array has an amount for each number."""

    numbers: tuple[str, ...]
    written_off: np.ndarray
    newly_written_off: np.ndarray
    received: np.ndarray
    are_receipts_known: np.ndarray  # some name the contract, or none in the group lacks a name


def named_write_offs(inputs: PeriodInputs) -> NamedWriteOffs:
    closed = inputs.state.closed
    days = _Days(
        before_the_book=eve_of(inputs.terms) if inputs.terms.is_taken_on else NO_DATE,
        previous_close=closed,
        last_receipt=closed if inputs.is_as_expected else inputs.end,
        close=inputs.end,
    )
    accounts = _accounts(tuple(inputs.blobs[record.digest] for record in inputs.known(TableName.ACTUALS)), days)
    if not accounts.numbers:
        return NamedWriteOffs()
    premium = _premiums(accounts.numbers, inputs.end, inputs)
    owed = np.minimum(accounts.written_off, np.maximum(premium - accounts.received, 0))
    given_back = np.clip(_premiums(accounts.numbers, closed, inputs) - premium, 0, np.maximum(owed, 0))
    return NamedWriteOffs(
        loaded=float(accounts.written_off.sum()),
        owed=float(owed.sum()),
        surely_owed=float(owed[accounts.are_receipts_known].sum()),
        new_and_not_owed=float(np.clip(accounts.newly_written_off, 0, accounts.written_off - owed).sum()),
        given_back_too=float(given_back[~accounts.are_receipts_known].sum()),
        owed_by_contract=dict(zip(accounts.numbers, owed.tolist(), strict=True)),
    )


def numbers_of(terms: np.ndarray, inputs: PeriodInputs) -> list[str]:
    """The contract numbers of some terms, in the order of the terms."""
    rows = _numbered_rows(_instalments(inputs))
    return list(dict.fromkeys(rows[_NUMBER][np.isin(rows[TERM], terms)].tolist()))


@lru_cache(_GROUPS_REMEMBERED)
def _accounts(actuals: tuple[bytes, ...], days: _Days) -> _Accounts:
    """One record at a time, since the numbers of all of them together take much memory."""
    stored = [records.decode_numbers(blob) for blob in actuals]
    write_offs = [_are_write_offs(rows, days) for rows in stored]
    numbers = _numbers_in(actuals, write_offs)
    written_off, newly_written_off, received, receipts = np.zeros((4, len(numbers)))
    lacks_names = False
    for blob, rows, is_write_off in zip(actuals, stored, write_offs, strict=True) if numbers else ():
        booked = records.booking_dates(rows)
        is_receipt = (rows["kind"] == kinds.PREMIUM) & (booked <= days.last_receipt)
        is_receipt |= (rows["kind"] == kinds.WRITE_OFF) & (booked <= days.before_the_book)
        names = records.decode_text(blob, _NUMBER)
        lacks_names = lacks_names or bool((names[is_receipt] == "").any())
        found, place = _places(names, numbers)
        amounts = rows["amount"][found]
        is_new = booked[found] > days.previous_close
        np.add.at(written_off, place, amounts * is_write_off[found])
        np.add.at(newly_written_off, place, amounts * (is_write_off[found] & is_new))
        np.add.at(received, place, amounts * is_receipt[found])
        np.add.at(receipts, place, is_receipt[found])
    return _Accounts(numbers, written_off, newly_written_off, received, (receipts > 0) | (not lacks_names))


def _are_write_offs(actuals: records.Columns, days: _Days) -> np.ndarray:
    booked = records.booking_dates(actuals)
    return np.asarray((actuals["kind"] == kinds.WRITE_OFF) & (booked > days.before_the_book) & (booked <= days.close))


def _numbers_in(actuals: Sequence[bytes], chosen: Sequence[np.ndarray]) -> tuple[str, ...]:
    numbers: set[str] = set()
    for blob, rows in zip(actuals, chosen, strict=True):
        if rows.any():
            numbers.update(records.decode_text(blob, _NUMBER)[rows].tolist())
    return tuple(sorted(numbers - {""}))


def _places(names: np.ndarray, numbers: Collection[str]) -> tuple[np.ndarray, np.ndarray]:
    """The rows whose name is among the numbers, and the place of each among them."""
    place_of = {number: place for place, number in enumerate(numbers)}
    found = np.flatnonzero(np.fromiter(map(place_of.__contains__, names.tolist()), bool, len(names)))
    return found, np.array([place_of[name] for name in names[found].tolist()], int)


def numbered_terms(inputs: PeriodInputs) -> records.Columns:
    """The `term` and the `contract` number of each of the group's rows."""
    return _numbered_rows(_instalments(inputs))


def _premiums(numbers: tuple[str, ...], day: Day, inputs: PeriodInputs) -> np.ndarray:
    """Over all of each number's terms in the group, less what cancellations gave back, as known on a day."""
    rows = _numbered_rows(_instalments(inputs))
    found, place = _places(rows[_NUMBER], numbers)
    terms = rows[TERM][found]
    cover = cover_known_on(of_terms(contracts_of(inputs) or {}, terms), day, inputs.terms, inputs.market)
    if cover is None:
        return np.zeros(len(numbers))
    return np.bincount(place[np.searchsorted(terms, cover.layers.term)], cover.premium_kept(), len(numbers))


def _instalments(inputs: PeriodInputs) -> tuple[bytes, ...]:
    return tuple(inputs.blobs[record.digest] for record in in_order(inputs.known(TableName.CONTRACTS)))


@lru_cache(1)
def _numbered_rows(instalments: tuple[bytes, ...]) -> records.Columns:
    numbered = [records.decode_numbers(blob) | {_NUMBER: records.decode_text(blob, _NUMBER)} for blob in instalments]
    rows = history_of(numbered)
    return {TERM: rows[TERM], _NUMBER: rows[_NUMBER]}
