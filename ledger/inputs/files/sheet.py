"""A sheet: one table's worth of cells, whatever the format that they came in.

A sheet shows its first rows as text, for the header to be found in. Once that is known, it gives the rows under the
header as columns of Arrow arrays: all at once, or in batches where its format allows.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from ledger.inputs.files.arrays import from_texts
from ledger.inputs.files.cells import Mask
from ledger.inputs.files.dates import EPOCH_1900
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.problems import Origin
from ledger.inputs.schema import Table

HEAD_ROWS = 40  # room for a title and a block of notes above the header

Grid: TypeAlias = list[list[str]]  # rows of cells


class Body(NamedTuple):
    """Rows under the header."""

    columns: list[pa.Array]
    row_numbers: np.ndarray  # as the user's editor shows them
    merged: Mapping[int, Mask] = MappingProxyType({})  # by column: the cells that only continue a merged range


class Sheet(ABC):
    point_by_default = False  # whether 1.234 can only be a fraction here
    is_rearranged = False  # whether its rows are in another order than in the file
    is_hidden = False
    epoch = EPOCH_1900  # the day that a bare number in a column of dates counts from

    def __init__(self, origin: Origin, head: Grid, table: Table | None = None) -> None:
        self.origin = origin
        self.head = head
        self.table = table  # where the caller or the format says which table it is

    @property
    def is_empty(self) -> bool:
        return not any(any(row) for row in self.head)

    @abstractmethod
    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        """All the rows under the header, which counts from 0.

        The `repetitive` columns are all those that are read as names, keywords or dates. Most have few distinct values.
        """

    def batches(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        """The same rows, a part at a time."""
        raise WholeSheetNeeded


class GridSheet(Sheet):
    """Rows of text that are already in memory."""

    def __init__(self, origin: Origin, rows: Grid, table: Table | None = None) -> None:
        super().__init__(origin, rows[:HEAD_ROWS], table)
        self.rows = rows

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        yield body_of(self.rows[header_row + 1 :], first_number_under(header_row))


def first_number_under(header_row: int) -> int:
    """Editors number rows from 1."""
    return header_row + 2


def row_numbers(first: int, count: int) -> np.ndarray:
    return np.arange(first, first + count, dtype=np.int32)


def body_of(rows: Grid, first_number: int) -> Body:
    columns = [from_texts(column) for column in zip_longest(*rows, fillvalue="")]
    return Body(columns, row_numbers(first_number, len(rows)))


def bodies_of(batches: Iterable[pa.RecordBatch], first_number: int) -> Iterator[Body]:
    """The next batch is read while this one is parsed: Arrow does not hold the interpreter's lock."""
    remaining = iter(batches)
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, remaining, None)
        while (batch := coming.result()) is not None:
            coming = reader.submit(next, remaining, None)
            yield Body(batch.columns, row_numbers(first_number, len(batch)))
            first_number += len(batch)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
