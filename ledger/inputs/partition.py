"""Which record each row of a batch belongs to.

A record is found by its owner and its key, so those columns leave the rows and become the record's address. Files are
mostly written one record after another. Their rows are therefore divided where the address changes, and are sorted
first only if that would leave many short stretches.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, iso, quarter_start
from ledger.domain.records import Columns
from ledger.inputs.drafts import Key, Part, RowNumbers
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Text
from ledger.inputs.schema import FINGERPRINT

# Each stretch costs about as much as sorting this many rows, and a few stretches cost nothing that matters.
_SHORTEST_USEFUL_STRETCH = 20
_FEW_STRETCHES = 100

_AddressColumn: TypeAlias = Text | np.ndarray | None  # names, days, or a column that the sheet leaves out


class AddressedPart(NamedTuple):
    owner: str
    key: Key
    part: Part


def partition(batch: Batch, is_rearranged: bool) -> Iterator[AddressedPart]:
    """The parts of records in a batch, in the order in which each first appears."""
    address = _address_columns(batch)
    columns = _other_columns(batch)
    numbers = batch.row_numbers
    starts = _stretch_starts(address, len(batch))
    is_scattered = len(starts) > max(len(batch) // _SHORTEST_USEFUL_STRETCH, _FEW_STRETCHES)
    if is_scattered:
        order = np.lexsort(_codes(address))
        address = [_reordered(column, order) for column in address]
        columns = records.take(columns, order)
        numbers = numbers[order]
        starts = _stretch_starts(address, len(batch))
    ends = [*starts[1:].tolist(), len(batch)]
    labels = zip(*(_labels(column, starts) for column in address), strict=True)
    stretches = list(zip(starts.tolist(), ends, labels, strict=True))
    if is_scattered:
        stretches.sort(key=lambda stretch: numbers[stretch[0]])
    numbers_ascend = batch.places is None and not batch.options.spread and not is_rearranged
    for start, end, label in stretches:
        rows = slice(start, end)
        part = Part(batch.origin, _compact(numbers[rows], numbers_ascend), records.take(columns, rows))
        yield AddressedPart(label[0], label[1:], part)


def _address_columns(batch: Batch) -> list[_AddressColumn]:
    table = batch.layout.table
    address: list[_AddressColumn] = [batch.columns.get(name) for name in table.address_columns]
    if table.by_quarter:
        address.append(quarter_start(batch.array(table.when)))
    return address


def _other_columns(batch: Batch) -> Columns:
    columns = {
        name: values.expanded() if isinstance(values, Text) else values
        for name, values in batch.columns.items()
        if name not in batch.layout.table.address_columns
    }
    return columns if batch.fingerprints is None else columns | {FINGERPRINT: batch.fingerprints}


def _codes(address: list[_AddressColumn]) -> list[np.ndarray]:
    return [column.codes if isinstance(column, Text) else column for column in address if column is not None]


def _reordered(column: _AddressColumn, order: np.ndarray) -> _AddressColumn:
    if column is None:
        return None
    if isinstance(column, Text):
        return Text(column.codes[order], column.values)
    return column[order]


def _stretch_starts(address: list[_AddressColumn], count: int) -> np.ndarray:
    changes = np.zeros(count, bool)
    changes[0] = True
    for codes in _codes(address):
        changes[1:] |= codes[1:] != codes[:-1]
    return np.flatnonzero(changes)


def _labels(column: _AddressColumn, rows: np.ndarray) -> list[str]:
    if column is None:
        return [""] * len(rows)
    if isinstance(column, Text):
        return [column.values[code] for code in column.codes[rows].tolist()]
    return ["" if day == NO_DATE else iso(day) for day in column[rows].tolist()]


def _compact(numbers: np.ndarray, ascend: bool) -> RowNumbers:
    """Consecutive numbers as a range. Others are copied, so that the batch's own can be freed."""
    first = numbers.item(0)
    last = numbers.item(-1)
    if ascend and last - first + 1 == len(numbers):
        return range(first, last + 1)
    return numbers.copy()
