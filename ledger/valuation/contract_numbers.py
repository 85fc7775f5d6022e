"""The numbers of a group's contracts. They are slow to read, so the rules work on terms and ask for these last."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from ledger.domain import records
from ledger.domain.records import TableName
from ledger.valuation.contract_history import TERM, history_of, in_order
from ledger.valuation.period import PeriodInputs

NUMBER = "contract"


def numbered_terms(inputs: PeriodInputs) -> records.Columns:
    """The `term` and the `contract` number of each of the group's rows."""
    return _numbered_rows(tuple(inputs.blobs[record.digest] for record in in_order(inputs.known(TableName.CONTRACTS))))


def numbers_of(terms: np.ndarray, inputs: PeriodInputs) -> list[str]:
    """The contract numbers of some terms, in the order of the terms."""
    rows = numbered_terms(inputs)
    return list(dict.fromkeys(rows[NUMBER][np.isin(rows[TERM], terms)].tolist()))


def places_among(names: np.ndarray, numbers: Collection[str]) -> tuple[np.ndarray, np.ndarray]:
    """The rows whose name is among the numbers, and the place of each among them."""
    place_of = {number: place for place, number in enumerate(numbers)}
    found = np.flatnonzero(np.fromiter(map(place_of.__contains__, names.tolist()), bool, len(names)))
    return found, np.array([place_of[name] for name in names[found].tolist()], int)


@lru_cache(1)
def _numbered_rows(instalments: tuple[bytes, ...]) -> records.Columns:
    numbered = [records.decode_numbers(blob) | {NUMBER: records.decode_text(blob, NUMBER)} for blob in instalments]
    rows = history_of(numbered)
    return {TERM: rows[TERM], NUMBER: rows[NUMBER]}
