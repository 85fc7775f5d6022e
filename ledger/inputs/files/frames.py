"""DataFrames as sheets.

A DataFrame has no file to name and to digest. The trail calls it "DataFrame", followed by its table where the caller
gave one, and keeps the digest of its columns in Arrow's stream format. Books hold such digests, so the columns are
digested as Arrow takes them, before they are made plain.
"""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from ledger.inputs.files.arrays import from_texts
from ledger.inputs.files.cells import TYPED, cell_text
from ledger.inputs.files.column_types import flat_header, plain_column, value_text
from ledger.inputs.files.sheet import Body, Sheet, row_numbers
from ledger.inputs.problems import FRAME_NAME, Origin
from ledger.inputs.schema import Table

_NUMBERS = {int, float, np.int64, np.float64}


class FrameSheet(Sheet):
    point_by_default = True

    def __init__(self, frame: Any, table: Table | None) -> None:
        frame = _with_index_as_columns(frame)
        self._series = [frame.iloc[:, place] for place in range(frame.shape[1])]
        self._arrays = list(map(_as_arrow, self._series))
        name = f"{FRAME_NAME} {table.name}" if table else FRAME_NAME
        super().__init__(Origin(name, "", _digest(frame, self._series, self._arrays)), [_header(frame)], table)

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        columns = [
            _plain(series, self._arrays[place], place in repetitive) for place, series in enumerate(self._series)
        ]
        yield Body(columns, row_numbers(1, len(columns[0])))


def _with_index_as_columns(frame: Any) -> Any:
    """An index without a name only numbers the rows, and one with a column's name repeats that column."""
    names = frame.index.names
    if all(name is None or name in frame.columns for name in names):
        return frame
    levels = [level for level, name in enumerate(names) if name is None or name not in frame.columns]
    return frame.reset_index(level=levels, allow_duplicates=True)


def _header(frame: Any) -> list[str]:
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    return flat_header([[value_text(level).lstrip(TYPED) for level in levels] for levels in labels])


def _as_arrow(series: Any) -> pa.Array | None:
    """None for Periods, and for a mix of types that Arrow cannot hold."""
    if not str(series.dtype).startswith("period"):
        with suppress(pa.ArrowException, OverflowError, TypeError, ValueError):
            array = pa.array(series, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return None


def _plain(series: Any, array: pa.Array | None, holds_names: bool) -> pa.Array:
    if array is None or _may_be_coerced(series, array):
        return from_texts([value_text(value, holds_names) for value in series])
    return plain_column(array, holds_names)


def _may_be_coerced(series: Any, array: pa.Array) -> bool:
    """Arrow gives a column of objects its first one's type and time zone: after a date, 45657 is a day of 2095."""
    if series.dtype == "category":
        series = series.cat.categories
    if series.dtype != object or pa.types.is_string(array.type):
        return False
    kinds = set(map(type, series.dropna()))
    return pa.types.is_timestamp(array.type) or (len(kinds) > 1 and not kinds <= _NUMBERS)


def _digest(frame: Any, series: list[Any], arrays: list[pa.Array | None]) -> str:
    columns = [
        from_texts([cell_text(value) for value in values]) if array is None else array
        for values, array in zip(series, arrays, strict=True)
    ]
    stream = pa.BufferOutputStream()
    batch = pa.RecordBatch.from_arrays(columns, [cell_text(name).lstrip(TYPED) for name in frame.columns])
    with pa.ipc.new_stream(stream, batch.schema) as writer:
        writer.write_batch(batch)
    return hashlib.sha256(stream.getvalue()).hexdigest()
