"""Totals over time: a column `Q1 2024` after January, February and March, or a row for 2024 beside its quarters.

Nothing marks such a total but its period, which holds those of other rows. A projection may well have months at first
and years later, or a yearly amount beside monthly ones. So a longer period is passed over only if it is their sum.
"""

import numpy as np

from ledger.domain.dates import add_months
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Text

_ROUNDING = 1e-3  # of the total


def pass_over_period_totals(batch: Batch, counted_in: str = "") -> None:
    """For a table of flows by `date`. `counted_in` is the column of counts that the dates may have come from."""
    lengths = batch.months_stated.get("date", batch.months_stated.get(counted_in))
    if lengths is None or len(np.unique(lengths := np.nan_to_num(lengths))) < 2:
        return
    others = [values for name, values in batch.columns.items() if name not in ("date", "amount")]
    codes = [values.distinct_codes() if isinstance(values, Text) else values for values in others]
    if batch.layout.across:
        codes.append(batch.row_numbers)
    series = np.unique(codes, axis=1, return_inverse=True)[1].ravel()
    order = np.argsort(series, kind="stable")
    is_total = np.zeros(len(batch), bool)
    for rows in np.split(order, np.flatnonzero(np.diff(series[order])) + 1):
        fewest = 1 if batch.layout.across else 2  # two rows may be equal by chance, but hardly two columns
        is_total[rows] = _totals_among(batch.array("date")[rows], lengths[rows], batch.array("amount")[rows], fewest)
    batch.pass_over(is_total, Reason.TOTAL)


def _totals_among(last_days: np.ndarray, lengths: np.ndarray, amounts: np.ndarray, fewest: int) -> np.ndarray:
    """Of the rows of one series. The shorter periods go first, so that a year is not set against its own quarters."""
    is_total = np.zeros(len(amounts), bool)
    longer = np.flatnonzero((lengths > lengths.min()) & (amounts != 0))
    days_before = add_months(last_days, -lengths.astype(int))
    for row in longer[np.argsort(lengths[longer])].tolist():
        is_within = (last_days > days_before[row]) & (last_days <= last_days[row]) & (lengths < lengths[row])
        parts = amounts[is_within & ~is_total]
        is_total[row] = len(parts) >= fewest and abs(parts.sum() - amounts[row]) <= _ROUNDING * abs(amounts[row])
    return is_total
