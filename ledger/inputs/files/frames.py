"""DataFrames as sheets.

A DataFrame has no file to name and to digest. The trail calls it "DataFrame", followed by its table where the caller
gave one, and keeps the digest of its columns in Arrow's stream format.
"""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pyarrow as pa

from ledger.inputs.files.cells import TYPED, cell_text
from ledger.inputs.files.sheet import Body, Sheet, row_numbers
from ledger.inputs.problems import FRAME_NAME, Origin
from ledger.inputs.schema import Table


class FrameSheet(Sheet):
    point_by_default = True

    def __init__(self, frame: Any, table: Table | None) -> None:
        has_named_index = any(name is not None and name not in frame.columns for name in frame.index.names)
        if has_named_index:
            frame = frame.reset_index()
        self._columns = [_as_arrow(frame.iloc[:, place]) for place in range(frame.shape[1])]
        header = [cell_text(name).lstrip(TYPED) for name in frame.columns]
        name = f"{FRAME_NAME} {table.name}" if table else FRAME_NAME
        super().__init__(Origin(name, "", _digest(self._columns, header)), [header], table)

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        yield Body(self._columns, row_numbers(1, len(self._columns[0])))


def _as_arrow(series: Any) -> pa.Array:
    """Periods, which Arrow would turn into counts, and columns of mixed types are read cell by cell."""
    if not str(series.dtype).startswith("period"):
        with suppress(pa.ArrowException, OverflowError, TypeError, ValueError):
            array = pa.array(series, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return pa.array([cell_text(value) for value in series], pa.string())


def _digest(columns: list[pa.Array], header: list[str]) -> str:
    stream = pa.BufferOutputStream()
    batch = pa.RecordBatch.from_arrays(columns, header)
    with pa.ipc.new_stream(stream, batch.schema) as writer:
        writer.write_batch(batch)
    return hashlib.sha256(stream.getvalue()).hexdigest()
