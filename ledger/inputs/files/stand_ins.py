"""A column that may stand in for a row's group, as the contract of an actual does.

It counts only in the rows that name no group. In the others it is a detail like a claim's number: it is not read, and
rows that differ only in it are added up. A row can ask for it to be kept beside its group.
"""

import numpy as np
import pyarrow as pa

from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask, Text
from ledger.inputs.schema import DASHES, YES


def blank_where_not_read(batch: Batch) -> None:
    table = batch.layout.table
    if table.stand_in not in batch.cells or table.owner not in batch.cells:
        return
    owners = as_text(batch.cells[table.owner])
    has_no_owner = ~owners.where(_says_something)
    is_read = has_no_owner | _asks_to_keep_it(batch)
    if not is_read.any():
        del batch.cells[table.stand_in]
        return
    stand_ins = as_text(batch.cells[table.stand_in])
    batch.cells[table.stand_in] = _only_in(is_read, stand_ins)
    batch.cells[table.owner] = _only_in(~(has_no_owner & stand_ins.where(_says_something)), owners)


def rows_with_a_stand_in(batch: Batch, name: str) -> Mask:
    """Those that may leave this column blank."""
    table = batch.layout.table
    if name != table.owner or table.stand_in not in batch.cells:
        return np.zeros(len(batch), bool)
    return as_text(batch.cells[table.stand_in]).where(lambda cell: _says_something(cell) and not _is_total(cell))


def _says_something(cell: str) -> bool:
    return cell != "" and cell not in DASHES


def _is_total(cell: str) -> bool:
    return not cell[-1].isdigit() and vocabulary.is_total(cell)  # the first spares nearly every contract number


def _asks_to_keep_it(batch: Batch) -> Mask:
    table = batch.layout.table
    if table.keeps_stand_in not in batch.cells:
        return np.zeros(len(batch), bool)
    keywords = vocabulary.keywords(table.column(table.keeps_stand_in))
    return as_text(batch.cells[table.keeps_stand_in]).where(
        lambda cell: keywords.get(vocabulary.normalise(cell)) == YES
    )


def _only_in(rows: Mask, text: Text) -> pa.Array:
    used, codes = np.unique(np.where(rows, text.codes, len(text.values)), return_inverse=True)
    values = np.array([*text.values, ""], object)[used].tolist()
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), pa.array(values, pa.string()))
