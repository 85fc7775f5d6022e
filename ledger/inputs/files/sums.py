"""Whether a row's amounts are the sum of other rows.

A total may be of the rows that share its labels, wherever they stand, or of a block that lies between it and another
total or an end of the sheet. The second covers subtotals above or below their rows, and totals of subtotals.
"""

import numpy as np

from ledger.inputs.files.cells import Mask, Text

_MOST_FAR_SEARCHES = 1000  # each looks at every other total, and a sheet has few totals of subtotals
_MOST_ROUNDING = 1e-3  # of the amounts' size, however many of them were rounded
_FLOAT_ERROR = 1e-12  # of the size of the whole sheet's amounts, which running sums carry
_ROUNDED_TO = (1e6, 1e3, 1.0, 0.1, 0.01)


class Sums:
    def __init__(self, amounts: np.ndarray, is_suspect: Mask, labels: list[Text]) -> None:
        """`amounts` is by row and column, with NaN for a blank. A blank label of a suspect stands for any."""
        self._suspects = np.flatnonzero(is_suspect)
        self._claimed = amounts[is_suspect]
        self._labels = labels
        ordinary = np.where(is_suspect[:, None], 0.0, np.nan_to_num(amounts))
        # What is added up of each row: its amounts, their sizes, and one for the row itself
        self._terms = np.column_stack([ordinary, np.abs(ordinary), ~is_suspect & ~np.isnan(amounts).all(axis=1)])
        self._step = next((step for step in _ROUNDED_TO if _are_multiples(ordinary, step)), _ROUNDED_TO[-1])
        self._float_error = _FLOAT_ERROR * np.abs(ordinary).sum()
        self.has_amounts: Mask = np.asarray((np.nan_to_num(amounts) != 0).any(axis=1))
        self._of_like_rows = self._sums_of_like_rows()
        self.has_like_rows: Mask = np.zeros(len(amounts), bool)
        self.has_like_rows[is_suspect] = self._of_like_rows[:, -1] > 0

    def rows_summed(self) -> np.ndarray:
        """For each row, how many rows it is the sum of; nil if none."""
        running = np.vstack([np.zeros(self._terms.shape[1]), np.cumsum(self._terms, axis=0)])
        at_bounds = running[np.concatenate([[0], self._suspects, [len(self._terms)]])]
        at_suspects = at_bounds[1:-1]
        candidates = (self._of_like_rows, at_suspects - at_bounds[:-2], at_bounds[2:] - at_suspects)
        counts = np.max([self._counts(self._claimed, sums) for sums in candidates], axis=0)
        for index in np.flatnonzero(counts == 0)[:_MOST_FAR_SEARCHES]:
            blocks = np.vstack(
                [at_suspects[index] - at_bounds[: index + 1], at_bounds[index + 2 :] - at_suspects[index]]
            )
            counts[index] = self._counts(self._claimed[[index]], blocks).max()
        by_row = np.zeros(len(self._terms), int)
        by_row[self._suspects] = counts
        return by_row

    def _counts(self, claimed: np.ndarray, sums: np.ndarray) -> np.ndarray:
        """Of the rows in each sum that is as claimed. The rows may have been rounded after they were added up."""
        width = claimed.shape[1]
        counts = np.rint(sums[:, -1:])
        rounding = np.minimum(self._step * (counts + 1) / 2, _MOST_ROUNDING * sums[:, width:-1])
        differs = np.abs(claimed - sums[:, :width]) > rounding + self._float_error
        return np.where(differs.any(axis=1), 0, counts[:, 0]).astype(int)

    def _sums_of_like_rows(self) -> np.ndarray:
        sums = np.zeros((len(self._suspects), self._terms.shape[1]))
        if not self._labels:
            return sums + self._terms.sum(axis=0)
        codes = np.array([np.unique(text.values, return_inverse=True)[1][text.codes] for text in self._labels])
        is_stated = np.array([text.where(bool)[self._suspects] for text in self._labels])
        patterns, pattern_of = np.unique(is_stated, axis=1, return_inverse=True)
        for index, stated in enumerate(patterns.T):
            _, kin = np.unique(codes * stated[:, None], axis=1, return_inverse=True)
            by_kin = np.column_stack([np.bincount(kin.ravel(), terms) for terms in self._terms.T])
            chosen = pattern_of.ravel() == index
            sums[chosen] = by_kin[kin.ravel()[self._suspects[chosen]]]
        return sums


def _are_multiples(amounts: np.ndarray, step: float) -> bool:
    return bool(np.allclose(amounts / step, np.rint(amounts / step), rtol=0, atol=1e-6))
