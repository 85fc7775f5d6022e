"""Parquet files. Their header is their schema, and their rows are numbered from 1."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
from pyarrow import parquet

from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.sheet import Body, Sheet, bodies_of, file_digest
from ledger.inputs.problems import Origin

_BATCH_ROWS = 2**19  # large enough that the work for each batch does not count
_UNNAMED_INDEX = "__index_level_"  # how pandas names an index that it saves with a DataFrame


class ParquetSheet(Sheet):
    point_by_default = True

    def __init__(self, path: Path) -> None:
        try:
            schema = parquet.read_schema(path)
        except (pa.ArrowException, OSError):
            raise UnreadableFile("is not a Parquet file") from None
        self._path = path
        self._names = [name for name in schema.names if not name.startswith(_UNNAMED_INDEX)]
        super().__init__(Origin(str(path), "", file_digest(path)), [self._names])

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        with self._opened(repetitive) as file:
            rows = file.read(self._names).unify_dictionaries().combine_chunks()
            yield from bodies_of(rows.to_batches(), first_number=1)

    def batches(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        with self._opened(repetitive) as file:
            yield from bodies_of(file.iter_batches(_BATCH_ROWS, columns=self._names), first_number=1)

    @contextmanager
    def _opened(self, repetitive: set[int]) -> Iterator[parquet.ParquetFile]:
        try:
            yield parquet.ParquetFile(self._path, read_dictionary=[self._names[place] for place in repetitive])
        except (pa.ArrowException, OSError) as error:
            raise UnreadableFile(f"is a damaged Parquet file ({error})") from None
