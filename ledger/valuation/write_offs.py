"""Premiums written off contract by contract, set against what each contract still owes (B126).

A write-off cannot take off more than that. So it shrinks if the premium is received after all, or if a cancellation or
an endorsement gives the same premium back.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.records import Columns, TableName
from ledger.valuation.contract_history import TERM, history_of, in_order
from ledger.valuation.contract_states import of_terms
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import eve_of

_NUMBER = "contract"


class NamedWriteOffs(NamedTuple):
    """Those that name their contract, since the group entered the book. In major units."""

    loaded: float = 0.0
    owed: float = 0.0  # the part of them that the contracts would otherwise still owe
    new_and_not_owed: float = 0.0  # of those booked in the period
    are_all_receipts_named: bool = False  # so that what each contract owes is known exactly


def named_write_offs(inputs: PeriodInputs) -> NamedWriteOffs:
    rows = [_booked_by_the_close(inputs.columns(record), inputs) for record in inputs.known(TableName.ACTUALS)]
    written_off: Counter[str] = Counter()
    new: Counter[str] = Counter()
    for part in rows:
        written_off.update(_by_contract(part, part["is_write_off"]))
        new.update(_by_contract(part, part["is_write_off"] & (part["booked"] > inputs.state.closed)))
    if not written_off:
        return NamedWriteOffs()

    owing = _premiums_of(set(written_off), inputs)
    for part in rows:
        is_concerned = np.fromiter(map(written_off.__contains__, part[_NUMBER].tolist()), bool)
        owing.subtract(_by_contract(part, is_concerned & ~part["is_write_off"]))
    owed = {number: min(amount, max(owing[number], 0)) for number, amount in written_off.items()}
    return NamedWriteOffs(
        loaded=sum(written_off.values()),
        owed=sum(owed.values()),
        new_and_not_owed=sum(min(max(amount, 0), written_off[number] - owed[number]) for number, amount in new.items()),
        are_all_receipts_named=not any((~part["is_write_off"] & (part[_NUMBER] == "")).any() for part in rows),
    )


def numbers_of(terms: np.ndarray, inputs: PeriodInputs) -> list[str]:
    """The contract numbers of some terms, in the order of the terms."""
    numbered = _numbered_rows(inputs)
    return list(dict.fromkeys(numbered[_NUMBER][np.isin(numbered[TERM], terms)].tolist()))


def _booked_by_the_close(actuals: Columns, inputs: PeriodInputs) -> Columns:
    """Premiums and write-offs. What was written off before a take-on is settled, as if it had been received."""
    booked = records.booking_dates(actuals)
    is_write_off = actuals["kind"] == kinds.WRITE_OFF
    last_receipt = inputs.state.closed if inputs.is_as_expected else inputs.end
    is_receipt = (actuals["kind"] == kinds.PREMIUM) & (booked <= last_receipt)
    is_in_the_book = booked > eve_of(inputs.terms) if inputs.terms.is_taken_on else True
    rows = {
        _NUMBER: actuals.get(_NUMBER, np.full(len(booked), "", object)),
        "booked": booked,
        "amount": actuals["amount"],
        "is_write_off": is_write_off & is_in_the_book,
    }
    return records.take(rows, is_receipt | (is_write_off & (booked <= inputs.end)))


def _by_contract(rows: Columns, chosen: np.ndarray) -> Counter[str]:
    sums: Counter[str] = Counter()
    for number, amount in zip(rows[_NUMBER][chosen].tolist(), rows["amount"][chosen].tolist(), strict=True):
        if number:
            sums[number] += amount
    return sums


def _premiums_of(numbers: set[str], inputs: PeriodInputs) -> Counter[str]:
    """Over all their terms in the group, less what cancellations gave back."""
    numbered = _numbered_rows(inputs)
    chosen = records.take(numbered, np.fromiter(map(numbers.__contains__, numbered[_NUMBER].tolist()), bool))
    number_of_term = dict(zip(chosen[TERM].tolist(), chosen[_NUMBER].tolist(), strict=True))
    contracts = of_terms(contracts_of(inputs) or {}, chosen[TERM])
    cover = cover_known_on(contracts, inputs.end, inputs.terms, inputs.market)
    premiums: Counter[str] = Counter()
    if cover is not None:
        for term, kept in zip(cover.layers.term.tolist(), cover.premium_kept().tolist(), strict=True):
            premiums[number_of_term[term]] += kept
    return premiums


def _numbered_rows(inputs: PeriodInputs) -> Columns:
    """Slow, since it reads the text of every row."""
    rows = history_of([inputs.columns(record) for record in in_order(inputs.known(TableName.CONTRACTS))])
    return {TERM: rows[TERM], _NUMBER: rows[_NUMBER]}
