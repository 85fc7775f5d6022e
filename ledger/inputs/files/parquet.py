"""Parquet files. Their header is their schema, and their rows are numbered from 1.

pandas keeps some of a DataFrame outside the columns, in a note on the schema: an index that only counts, the levels of
its header, and which columns hold Periods. That note is read here, without pandas.
"""

import ast
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from ledger.inputs.files.arrays import from_numpy
from ledger.inputs.files.column_types import flat_header, plain_column, with_frequency
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.periods import label_text
from ledger.inputs.files.sheet import Body, Sheet, bodies_of, file_digest
from ledger.inputs.problems import Origin

_BATCH_ROWS = 2**19  # large enough that the work for each batch does not count
_UNNAMED_INDEX = "__index_level_"  # how pandas names an index that it saves with a DataFrame
_PERIOD_TYPE = re.compile(r"period\[(.+)\]")
_SPARK_TIME_UNIT = "us"  # in nanoseconds, the usual unit, a day after 2262 would wrap round to another


class ParquetSheet(Sheet):
    point_by_default = True

    def __init__(self, path: Path) -> None:
        try:
            with parquet.ParquetFile(path) as file:
                self._schema = file.schema_arrow
                row_count = file.metadata.num_rows
        except (pa.ArrowException, OSError, ValueError):
            raise UnreadableFile("is not a Parquet file") from None
        self._path = path
        self._note = _PandasNote(self._schema)
        self._kept = [place for place, name in enumerate(self._schema.names) if not name.startswith(_UNNAMED_INDEX)]
        names = [self._schema.names[place] for place in self._kept]
        self._counters = self._note.counting_indexes(row_count)
        # Arrow takes a name for every column that bears it, and a dot in it for a path into a nested column.
        are_names_plain = len(set(names)) == len(names) and not any("." in name for name in names)
        self._names_to_read = names if are_names_plain else None
        super().__init__(Origin(str(path), "", file_digest(path)), [[*self._note.header(names), *self._counters]])

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        with self._opened(repetitive) as file:
            rows = file.read(self._names_to_read).unify_dictionaries().combine_chunks()
            yield from bodies_of(self._plain(rows.to_batches(), repetitive), first_number=1)

    def batches(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        with self._opened(repetitive) as file:
            batches = file.iter_batches(_BATCH_ROWS, columns=self._names_to_read)
            yield from bodies_of(self._plain(batches, repetitive), first_number=1)

    def _plain(self, batches: Iterable[pa.RecordBatch], repetitive: set[int]) -> Iterator[pa.RecordBatch]:
        start = 0
        for batch in batches:
            if self._names_to_read is None:
                batch = batch.select(self._kept)
            columns = [
                plain_column(batch.column(place), place in repetitive, self._note.described(field))
                for place, field in enumerate(batch.schema)
            ]
            for counter in self._counters.values():
                part = counter[start : start + len(batch)]
                columns.append(from_numpy(np.arange(part.start, part.stop, part.step)))
            start += len(batch)
            yield pa.RecordBatch.from_arrays(columns, self.head[0])

    @contextmanager
    def _opened(self, repetitive: set[int]) -> Iterator[parquet.ParquetFile]:
        # Parquet numbers the leaves of the schema, of which a nested column has several.
        first_leaves = np.cumsum([0, *(_leaf_count(field.type) for field in self._schema)]).tolist()
        places = [kept for place, kept in enumerate(self._kept) if place in repetitive]
        leaves = [first_leaves[place] for place in places if _is_flat(self._schema.field(place))]
        try:
            yield parquet.ParquetFile(self._path, read_dictionary=leaves, coerce_int96_timestamp_unit=_SPARK_TIME_UNIT)
        except (pa.ArrowException, OSError) as error:
            raise UnreadableFile(f"is a damaged Parquet file ({error})") from None


def _is_flat(field: pa.Field) -> bool:
    return not field.type.num_fields and not isinstance(field.type, pa.BaseExtensionType)


def _leaf_count(kind: pa.DataType) -> int:
    stored = getattr(kind, "storage_type", kind)
    return sum(_leaf_count(stored.field(place).type) for place in range(stored.num_fields)) or 1


class _PandasNote:
    """Another program may have changed the file and left the note, so it counts only where it still fits."""

    def __init__(self, schema: pa.Schema) -> None:
        self._names = schema.names
        self._note: dict[str, Any] = {}
        with suppress(ValueError, TypeError):
            self._note = dict(schema.pandas_metadata or {})
        self._frequencies = {entry.get("field_name"): _frequency(entry) for entry in self._entries("columns")}

    def _entries(self, key: str) -> list[dict[str, Any]]:
        return [entry for entry in self._note.get(key) or () if isinstance(entry, dict)]

    def described(self, field: pa.Field) -> pa.Field:
        frequency = self._frequencies.get(field.name)
        return with_frequency(field, frequency) if frequency and pa.types.is_int64(field.type) else field

    def counting_indexes(self, row_count: int) -> dict[str, range]:
        """By name. Such an index, as of terms from 1 to 30, is saved as its first and last value alone."""
        counters = {
            str(entry["name"]): range(entry["start"], entry["stop"], entry["step"])
            for entry in self._entries("index_columns")
            if entry.get("kind") == "range" and entry.get("name") not in (None, *self._names)
        }
        return {name: counter for name, counter in counters.items() if len(counter) == row_count}

    def header(self, names: list[str]) -> list[str]:
        frequencies = list(map(_frequency, self._entries("column_indexes")))
        labels = []
        for name in names:
            levels = _levels(name) if len(frequencies) > 1 else [name]
            if len(levels) == len(frequencies):
                pairs = zip(levels, frequencies, strict=True)
                levels = [label_text(level, frequency) if frequency else level for level, frequency in pairs]
            labels.append(levels)
        return flat_header(labels)


def _frequency(entry: dict[str, Any]) -> str | None:
    period = _PERIOD_TYPE.fullmatch(str(entry.get("numpy_type")))
    return period[1] if period else None


def _levels(name: str) -> list[str]:
    """A label of several levels is saved as Python prints a tuple."""
    with suppress(ValueError, SyntaxError):
        if isinstance(levels := ast.literal_eval(name), tuple):
            return ["" if level == "NaT" else str(level) for level in levels]
    return [name]
