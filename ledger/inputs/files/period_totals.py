"""Totals over time: a column `Q1 2024` after January, February and March, or a row for 2024 beside its quarters.

Nothing marks such a total but its period, which holds those of other rows. A projection may well have a premium on its
first day and the same again in its first year, or a yearly amount beside monthly ones. So a longer period is passed
over only if it is the sum of several shorter ones. Where periods are columns, a column is a total in every row or
in none.
"""

import numpy as np

from ledger.domain.dates import add_months
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Mask, Text, combination_codes

_ROUNDING = 0.5  # of each amount, if they are in whole units
_MOST_ROUNDING = 0.01  # of the total
_FEWEST_DAYS_THAT_HEAD_MONTHS = 3  # as a workbook's columns of months are headed by dates


def pass_over_period_totals(batch: Batch, counted_in: str = "") -> None:
    """For a table of flows by `date`. `counted_in` is the column of counts that the dates may have come from."""
    stated = batch.months_stated.get("date", batch.months_stated.get(counted_in))
    if stated is None or len(np.unique(lengths := np.nan_to_num(stated))) < 2:
        return
    are_columns = batch.layout.across in ("date", counted_in) and batch.places is not None
    parts = np.zeros(len(batch), int)  # how many shorter periods lie within each row's
    is_their_sum = np.zeros(len(batch), bool)
    for rows in _series(batch, are_columns):
        found = _sums_among(batch.array("date")[rows], lengths[rows], batch.array("amount")[rows], are_columns)
        parts[rows], is_their_sum[rows] = found
    is_total = is_their_sum & (parts > 1)
    if are_columns:
        is_total = np.isin(np.asarray(batch.places), np.asarray(batch.places)[is_total])
        message = "is in a column of totals, but is not the sum of its shorter periods"
        is_wrong = is_total & ~is_their_sum & (batch.array("amount") != 0)
        batch.report(is_wrong, "amount", message, "Correct the row, or delete the column.")
    if (in_doubt := batch.row_numbers[is_their_sum & ~is_total]).size:
        batch.doubt(f"row {in_doubt[0]} has a period with the amount of a shorter one within it. Both were loaded")
    batch.pass_over(is_total, Reason.TOTAL)


def _series(batch: Batch, are_columns: bool) -> list[np.ndarray]:
    """The rows of each flow, which differ only in their dates and references."""
    if are_columns:
        keys = [batch.row_numbers]
    else:
        others = [values for name, values in batch.columns.items() if name not in ("date", "amount", "reference")]
        keys = [values.distinct_codes() if isinstance(values, Text) else values for values in others]
        if batch.fingerprints is not None and batch.layout.detail_places:
            keys.append(batch.fingerprints)
    series = combination_codes(keys)
    order = np.argsort(series, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(series[order])) + 1)


def _sums_among(
    last_days: np.ndarray, lengths: np.ndarray, amounts: np.ndarray, are_columns: bool
) -> tuple[np.ndarray, Mask]:
    """A length of nil is a single day. The shorter periods go first, so that a year is not set against its quarters."""
    parts = np.zeros(len(amounts), int)
    is_their_sum = np.zeros(len(amounts), bool)
    longer = np.flatnonzero((lengths > lengths.min()) & (amounts != 0))
    days_before = add_months(last_days, -lengths.astype(int))
    for row in longer[np.argsort(lengths[longer])].tolist():
        is_within = (last_days > days_before[row]) & (last_days <= last_days[row]) & (lengths < lengths[row])
        is_a_day = is_within & (lengths == 0)
        if not are_columns or is_a_day.sum() < _FEWEST_DAYS_THAT_HEAD_MONTHS:
            is_within &= ~is_a_day
        within = amounts[is_within & ~(is_their_sum & (parts > 1))]
        tolerance = min(_ROUNDING * (len(within) + 1), _MOST_ROUNDING * abs(amounts[row]))
        parts[row] = len(within)
        is_their_sum[row] = abs(within.sum() - amounts[row]) <= tolerance
    return parts, is_their_sum
