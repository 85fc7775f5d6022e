"""Premiums written off contract by contract, set against what each contract still owes (B126).

A write-off cannot take off more than that. So it shrinks if the premium is received after all, or if a cancellation or
an endorsement gives the same premium back.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.valuation.contract_accounts import accounts_written_off
from ledger.valuation.contract_history import TERM
from ledger.valuation.contract_numbers import NUMBER, numbered_terms, places_among
from ledger.valuation.contract_states import of_terms
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.period import PeriodInputs


class NamedWriteOffs(NamedTuple):
    """Those that name their contract, since the group entered the book. In major units."""

    loaded: float = 0.0
    owed: float = 0.0  # the part of them that the contracts would otherwise still owe
    surely_owed: float = 0.0  # the part of that for the contracts whose receipts are known
    new_and_not_owed: float = 0.0  # of those booked in the period
    given_back_too: float = 0.0  # in the period, by the contracts whose receipts are not known
    owed_by_contract: Mapping[str, float] = {}


def named_write_offs(inputs: PeriodInputs) -> NamedWriteOffs:
    accounts = accounts_written_off(inputs)
    if not accounts.numbers:
        return NamedWriteOffs()
    premium_before, premium = _premiums(accounts.numbers, (inputs.state.closed, inputs.end), inputs)
    owed = np.minimum(accounts.written_off, np.maximum(premium - accounts.received, 0))
    given_back = np.clip(premium_before - premium, 0, np.maximum(owed, 0))
    return NamedWriteOffs(
        loaded=float(accounts.written_off.sum()),
        owed=float(owed.sum()),
        surely_owed=float(owed[accounts.are_receipts_known].sum()),
        new_and_not_owed=float(np.clip(accounts.newly_written_off, 0, accounts.written_off - owed).sum()),
        given_back_too=float(given_back[~accounts.are_receipts_known].sum()),
        owed_by_contract=dict(zip(accounts.numbers, owed.tolist(), strict=True)),
    )


def _premiums(numbers: tuple[str, ...], days: tuple[Day, ...], inputs: PeriodInputs) -> np.ndarray:
    """Over all of each number's terms in the group, less what cancellations gave back, as known on each day."""
    rows = numbered_terms(inputs)
    found, place = places_among(rows[NUMBER], numbers)
    terms = rows[TERM][found]
    contracts = of_terms(contracts_of(inputs) or {}, terms)
    premiums = np.zeros((len(days), len(numbers)))
    for on_that_day, day in zip(premiums, days, strict=True):
        if cover := cover_known_on(contracts, day, inputs.terms, inputs.market):
            np.add.at(on_that_day, place[np.searchsorted(terms, cover.layers.term)], cover.premium_kept())
    return premiums
