"""Rows of totals and subtotals, which would count twice.

A word such as "Total" makes a row a suspect, but proves nothing: a claimant or a kind of loss may be called so. What
becomes of a suspect depends on how much else speaks against it, and on its amounts.

    the suspect                                     is the sum of       else
    cannot be an ordinary row: it lacks its date    any rows            refused, since rows may be missing
    is numbered "Total", or "Total" and its group   any rows            refused if it has like rows, else warned of
    has the word anywhere else                      like rows, several  warned of, if it could be a total
    has the word, and a number of its own           -                   an ordinary row

In the second column it is passed over. Like rows are those that share all its labels.
"""

from dataclasses import replace

import numpy as np

from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Mask
from ledger.inputs.files.sums import Sums, sums_of
from ledger.inputs.files.suspected_totals import Suspects
from ledger.inputs.files.total_words import Wording


def settle(batch: Batch, suspects: Suspects, source_rows: np.ndarray) -> None:
    """Once the amounts are parsed. `source_rows` gives the row of the sheet that each of the batch's came from."""
    if batch.problems.count or not suspects.rows.any():
        return
    amounts = _amounts(batch, source_rows, len(suspects.row_numbers))
    sums = sums_of(amounts, suspects.rows, suspects.labels)
    if batch.as_written:  # a total has no kind or currency of its own, and so may have missed its rows' scale
        unscaled = _amounts(replace(batch, columns=batch.columns | batch.as_written), source_rows, len(amounts))
        sums = Sums(*map(np.maximum, sums, sums_of(unscaled, suspects.rows, suspects.labels)))
    summed = np.maximum(sums.like_rows_summed, sums.block_rows_summed)
    has_amounts = np.nan_to_num(amounts).any(axis=1)
    is_unproved = (summed == 0) & has_amounts

    passed_over = suspects.malformed | (suspects.numbered_so & (summed > 0))
    refused = (suspects.malformed | (suspects.numbered_so & sums.has_like_rows)) & is_unproved
    worded_totals, worded_refusals = _verdict_on_words(suspects, sums)
    passed_over |= worded_totals
    if (summed[suspects.unlabelled] > 0).all():  # otherwise they may only be rows without a number
        passed_over |= suspects.unlabelled
    elif suspects.unlabelled[-1]:
        batch.doubt(f"its last row, {suspects.row_numbers[-1]}, has only an amount, as a total has, but was loaded")
    could_be_a_total = suspects.numbered_so | (suspects.worded_so & ((summed > 0) | sums.has_like_rows))

    _refuse(batch, suspects, refused | worded_refusals)
    _warn(batch, suspects, could_be_a_total & ~passed_over & has_amounts)
    batch.mark(passed_over[source_rows], Reason.TOTAL)


def _verdict_on_words(suspects: Suspects, sums: Sums) -> tuple[Mask, Mask]:
    """Those to pass over and those to refuse. Either all are totals, of which one proves it, or they are in doubt."""
    worded = suspects.worded_so
    nothing = np.zeros(len(worded), bool)
    if not (sums.like_rows_summed[worded] > 1).any():
        return nothing, nothing
    is_a_sum = sums.like_rows_summed > 0
    return (worded, nothing) if is_a_sum[worded].all() else (nothing, worded & ~is_a_sum)


def _amounts(batch: Batch, source_rows: np.ndarray, height: int) -> np.ndarray:
    """By row and column of amounts, with NaN for a blank. Each column of a wide layout is one of its own."""
    table = batch.layout.table
    if batch.places is not None:
        places, columns = np.unique(batch.places, return_inverse=True)
        amounts = np.full((height, len(places)), np.nan)
        amounts[source_rows, columns] = batch.array(table.value)
        return amounts
    names = [name for name in batch.columns if table.column(name).is_money or name == table.value]
    return np.array([batch.array(name) for name in names]).reshape(len(names), height).T


def _refuse(batch: Batch, suspects: Suspects, rows: Mask) -> None:
    """Each row is blamed at its first word of a total, or else at its first amount."""
    message = "begins a totals row, but is not the sum of the rows that it would total"
    remedy = "See whether rows are missing, and then delete it. If it is no total, complete it or rename it."
    for place, wordings in suspects.wordings.items():
        _blame(batch, suspects, place, rows & (wordings > Wording.ORDINARY), message, remedy)
        rows = rows & (wordings == Wording.ORDINARY)
    if rows.any():
        place = next(place for place, column in batch.layout.number_places.items() if column.is_money)
        message = "stands in a row without labels, and is no total"
        _blame(batch, suspects, place, rows, message, "Fill them in, or delete the row.")


def _blame(batch: Batch, suspects: Suspects, place: int, rows: Mask, message: str, remedy: str) -> None:
    name = "".join(batch.layout.header[place : place + 1]) or f"{place + 1} (no name)"
    cells = {name: suspects.arrays[place]}
    as_read = replace(batch, cells=cells, row_numbers=suspects.row_numbers, places=None, reasons=None)
    as_read.report(rows, name, message, remedy)  # it shares the batch's problems


def _warn(batch: Batch, suspects: Suspects, rows: Mask) -> None:
    if rows.any():
        others = f" (as were {rows.sum() - 1:,} more)" if rows.sum() > 1 else ""
        first = suspects.row_numbers[rows][0]
        batch.doubt(f"row {first} was loaded{others}, though its words are those of a total. Delete it if it is one")
