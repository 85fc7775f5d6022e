"""The columns of a contract, by the part that they play when it is loaded again."""

from collections.abc import Iterable

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE
from ledger.domain.records import Columns
from ledger.inputs.canonical import cells_differ
from ledger.inputs.tables.contracts import REVISION as REVISION
from ledger.valuation.contract_history import BOOKING_DATE, EFFECTIVE_DATE

AT_ISSUE = ("issue_date", "profitability", "combined_ratio")  # they chose its group, so no news changes them (24)
AMOUNTS = ("premium", "commission")
COVER = ("start_date", "end_date", "cancellation_date")
STATE = (*COVER, *AMOUNTS)
OF_A_ROW = (*STATE, BOOKING_DATE, EFFECTIVE_DATE)

_TEXTS = ("contract", "profitability")
_NUMBERS = (*AMOUNTS, "combined_ratio", REVISION)
_FLOAT_ERROR = 1e-13  # of an amount, when it is once given whole and once in parts


def with_blanks(rows: Columns, names: Iterable[str]) -> Columns:
    """Just these columns, whether or not the rows have them."""
    return {name: rows[name] if name in rows else _blanks(name, records.length(rows)) for name in names}


def _blanks(name: str, count: int) -> np.ndarray:
    if name in _TEXTS:
        return np.full(count, "", object)
    if name in _NUMBERS:
        return np.full(count, np.nan)
    return np.full(count, NO_DATE, np.int32)


def only(rows: Columns, names: Iterable[str], index: np.ndarray) -> Columns:
    return {name: rows[name][index] for name in names}


def differ(these: Columns, those: Columns, names: Iterable[str]) -> np.ndarray:
    """Row by row. A blank amount is nil."""
    found = np.zeros(records.length(these), bool)
    for name in names:
        if name in AMOUNTS:
            amounts = np.nan_to_num(these[name])
            found |= np.abs(amounts - np.nan_to_num(those[name])) > _FLOAT_ERROR * np.abs(amounts)
        else:
            found |= cells_differ(these[name], those[name])
    return found


def last_days(rows: Columns) -> np.ndarray:
    """The end date, or that of an earlier cancellation."""
    cancelled = rows["cancellation_date"]
    return np.where(cancelled == NO_DATE, rows["end_date"], np.minimum(cancelled, rows["end_date"]))
