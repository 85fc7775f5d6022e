"""Whether a row's amounts are the sum of other rows.

A total may be of its like rows, which share its labels wherever they stand. Or it may be of a block that lies between
it and another total or an end of the sheet, as subtotals above or below their rows are, and totals of subtotals.
"""

from typing import NamedTuple

import numpy as np

from ledger.inputs.files.cells import Mask, Text, combination_codes

_MOST_FAR_SEARCHES = 1000  # each looks at every other total, and a sheet has few totals of subtotals
_MOST_ROUNDING = 1e-3  # of the amounts' size, however many of them were rounded
_FLOAT_ERROR = 1e-12  # of the size of the whole sheet's amounts, which running sums carry
_ROUNDED_TO = (1e6, 1e3, 1.0, 0.1, 0.01)


class Sums(NamedTuple):
    """For each row of a sheet. Only a suspect is the sum of anything."""

    has_like_rows: Mask
    like_rows_summed: np.ndarray  # how many, if it is their sum, and otherwise nil
    block_rows_summed: np.ndarray  # likewise


class _Terms(NamedTuple):
    """What some sets of rows come to, by set and column of amounts."""

    amounts: np.ndarray
    sizes: np.ndarray  # the amounts without their signs
    counts: np.ndarray  # of the rows

    def at(self, indices: np.ndarray) -> "_Terms":
        return _Terms(*(terms[indices] for terms in self))

    def less(self, other: "_Terms") -> "_Terms":
        return _Terms(*(these - those for these, those in zip(self, other, strict=True)))


def sums_of(amounts: np.ndarray, is_suspect: Mask, labels: list[Text]) -> Sums:
    """`amounts` is by row and column, with NaN for a blank. A blank label of a suspect stands for any."""
    ordinary = np.where(is_suspect[:, None], 0.0, np.nan_to_num(amounts))
    counts = ~is_suspect & ~np.isnan(amounts).all(axis=1)
    rows = _Terms(ordinary, np.abs(ordinary), counts[:, None].astype(float))
    suspects = np.flatnonzero(is_suspect)
    comparison = _Comparison(ordinary)
    of_like_rows = _of_like_rows(rows, suspects, labels)

    sums = Sums(np.zeros(len(amounts), bool), np.zeros(len(amounts), int), np.zeros(len(amounts), int))
    sums.has_like_rows[suspects] = of_like_rows.counts[:, 0] > 0
    sums.like_rows_summed[suspects] = comparison.rows_summed(amounts[suspects], of_like_rows)
    sums.block_rows_summed[suspects] = _blocks_summed(rows, suspects, amounts[suspects], comparison)
    return sums


class _Comparison:
    def __init__(self, amounts: np.ndarray) -> None:
        self._step = next((step for step in _ROUNDED_TO if _are_multiples(amounts, step)), _ROUNDED_TO[-1])
        self._float_error = _FLOAT_ERROR * np.abs(amounts).sum()

    def rows_summed(self, claimed: np.ndarray, sums: _Terms) -> np.ndarray:
        """The rows may have been rounded after they were added up. Such errors mostly cancel out."""
        counts = np.rint(sums.counts)
        rounding = np.minimum(self._step * np.sqrt(2 * counts), _MOST_ROUNDING * sums.sizes)
        differs = np.abs(claimed - sums.amounts) > rounding + self._float_error
        return np.where(differs.any(axis=1), 0, counts[:, 0]).astype(int)


def _are_multiples(amounts: np.ndarray, step: float) -> bool:
    return bool(np.allclose(amounts / step, np.rint(amounts / step), rtol=0, atol=1e-6))


def _of_like_rows(rows: _Terms, suspects: np.ndarray, labels: list[Text]) -> _Terms:
    """The suspects that state the same labels are dealt with together."""
    labels = [*labels, Text(np.zeros(len(rows.counts), int), [""])]  # so that there is one at least
    codes = np.array([text.distinct_codes() for text in labels])
    is_stated = np.array([text.where(bool)[suspects] for text in labels])
    patterns, pattern_of = np.unique(is_stated, axis=1, return_inverse=True)
    sums = _Terms(*(np.zeros_like(terms[suspects]) for terms in rows))
    for index, stated in enumerate(patterns.T):
        kin = combination_codes(codes * stated[:, None])
        chosen = pattern_of.ravel() == index
        for of_suspects, terms in zip(sums, rows, strict=True):
            by_kin = np.zeros((kin.max() + 1, terms.shape[1]))
            np.add.at(by_kin, kin, terms)
            of_suspects[chosen] = by_kin[kin[suspects[chosen]]]
    return sums


def _blocks_summed(rows: _Terms, suspects: np.ndarray, claimed: np.ndarray, comparison: _Comparison) -> np.ndarray:
    running = _Terms(*(np.vstack([np.zeros(terms.shape[1]), np.cumsum(terms, axis=0)]) for terms in rows))
    bounds = np.concatenate([[0], suspects, [len(rows.counts)]])
    just_above = running.at(suspects).less(running.at(bounds[:-2]))
    just_below = running.at(bounds[2:]).less(running.at(suspects))
    counts = np.maximum(comparison.rows_summed(claimed, just_above), comparison.rows_summed(claimed, just_below))
    for index in np.flatnonzero(counts == 0)[:_MOST_FAR_SEARCHES]:
        row = suspects[index]
        to_any_bound = running.at(np.maximum(bounds, row)).less(running.at(np.minimum(bounds, row)))
        counts[index] = comparison.rows_summed(claimed[[index]], to_any_bound).max()
    return counts
