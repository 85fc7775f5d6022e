"""Files and DataFrames as sheets of cells, whatever their format."""

import codecs
import csv
import hashlib
import io
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.options import MOST_COLUMNS
from ledger.inputs.schema import Table

HEAD_ROWS = 40
BATCH_ROWS = 2**19
TYPED = "\x01"  # marks a cell that its source holds as a number, to which no convention applies
Body = tuple[list[pa.Array], np.ndarray]  # columns of cells, and each row's number


class Unreadable(Exception):
    """The file is not what its name says."""


class NotPlain(Exception):
    """The sheet cannot be read in batches, because some column's convention has to be decided as a whole."""


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, float):
        return TYPED + (str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(float(value)))
    return TYPED + str(value) if hasattr(value, "__float__") else str(value)


@dataclass(eq=False)
class Sheet:
    """Rows of text, already in memory. Other sources override `body`."""

    file: str
    name: str  # the sheet's, in a workbook
    digest: str
    head: list[list[str]]
    rest: list[list[str]] = field(default_factory=list)
    point_by_default: bool = False  # whether 1.234 can only be a fraction here
    table: Table | None = None  # where the caller has said which table it is
    numbers: list[int] = field(default_factory=list)  # of the rows, where they were rearranged
    has_negatives: bool = False

    def problem(self, message: str, remedy: str = "", **place: Any) -> Problem:
        return Problem(message, remedy, self.file, self.name, **place)

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def body(self, header_row: int, repeated: set[int], in_batches: bool) -> Iterator[Body]:
        """The rows under the header. `repeated` are the columns with few distinct values."""
        if in_batches:
            raise NotPlain
        columns, rows = transposed((self.head + self.rest)[header_row + 1 :], header_row + 2)
        yield columns, np.array(self.numbers, np.int32) if self.numbers else rows


def transposed(rows: list[list[str]], first: int) -> Body:
    columns = [pa.array(column, pa.string()) for column in zip_longest(*rows, fillvalue="")]
    return columns, np.arange(first, first + len(rows), dtype=np.int32)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class TextSheet(Sheet):
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path = path
        with path.open("rb") as file:
            start = file.read(2**20)
        self.encoding = _marked_encoding(start) or encoding
        try:
            text = codecs.getincrementaldecoder(self.encoding or "utf-8")().decode(start)
        except UnicodeError:
            text = start.decode(self.encoding or "cp1252", "replace")
        if "\0" in text:
            raise Unreadable("is not a text file")
        stated = re.match(r'"?sep=(.)"?\r?\n', text)
        self.delimiter = stated[1] if stated else _delimiter(text)
        head = list(islice(self._rows(text, strict=False), HEAD_ROWS))
        super().__init__(str(path), "", file_digest(path), head, point_by_default=self.delimiter == ",")

    def _rows(self, text: str, strict: bool) -> Iterator[list[str]]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=self.delimiter, skipinitialspace=True, strict=strict
        )
        try:
            for row in reader:
                if len(row) > MOST_COLUMNS:
                    raise Unreadable(f"has more than {MOST_COLUMNS:,} columns")
                yield row
        except csv.Error as error:
            raise Unreadable(f"has a quote left open, or text after one, at line {reader.line_num} ({error})") from None

    def _text(self) -> str:
        data = self.path.read_bytes()
        try:
            return data.decode(self.encoding or "utf-8")
        except UnicodeError:
            if self.encoding:
                raise Unreadable(f"is not valid {self.encoding}") from None
        try:
            text = data.decode("cp1252")
        except UnicodeError:
            raise Unreadable("is neither UTF-8 nor Windows-1252; name its encoding with --encoding") from None
        if re.search("[ÃÂ][\x80-\xbf€‰‚ƒ„…†‡ˆŠ‹Œ]", text):
            raise Unreadable("mixes UTF-8 with another encoding")
        notify(
            NoticeCode.ENCODING_ASSUMED,
            f"{self.file} is not UTF-8 and was read as Windows-1252; --encoding names another.",
        )
        return text

    def body(self, header_row: int, repeated: set[int], in_batches: bool) -> Iterator[Body]:
        if not in_batches:
            yield transposed(list(islice(self._rows(self._text(), True), header_row + 1, None)), header_row + 2)
            return
        quoted_head = any('"' in cell or "\n" in cell for row in self.head for cell in row)
        if self.encoding not in (None, "utf-8-sig") or quoted_head or not all(self.head[: header_row + 1]):
            raise NotPlain
        from pyarrow import csv as arrow_csv

        names = [str(index) for index in range(len(self.head[header_row]))]
        few = pa.dictionary(pa.int32(), pa.string())
        try:
            batches = arrow_csv.open_csv(
                self.path,
                arrow_csv.ReadOptions(skip_rows=header_row + 1, column_names=names, block_size=2**24),
                arrow_csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types={n: few if int(n) in repeated else pa.string() for n in names}),
            )
            yield from _numbered(batches, header_row + 2, self._check_quotes)
        except pa.ArrowException:
            raise NotPlain from None

    @staticmethod
    def _check_quotes(batch: pa.RecordBatch) -> None:
        """An open quote swallows the rows after it; only the strict reader can tell that from a line break."""
        for column in batch.columns:
            data = (column.dictionary if pa.types.is_dictionary(column.type) else column).buffers()[2]
            if data is not None and any(mark in data.to_pybytes() for mark in (b"\n", b'"')):
                raise NotPlain


def _numbered(batches: Any, first: int, check: Any = None) -> Iterator[Body]:
    """The next batch is read while this one is parsed: Arrow does not hold the interpreter's lock."""
    batches = iter(batches)
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = reader.submit(next, batches, None)
            if check:
                check(batch)
            yield batch.columns, np.arange(first, first + len(batch), dtype=np.int32)
            first += len(batch)


def _marked_encoding(start: bytes) -> str | None:
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    return None if max(even, odd) <= len(start[:400]) // 4 else "utf-16-le" if odd > even else "utf-16-be"


def _delimiter(text: str) -> str:
    """The one that splits some line into the most words: a header is words, and decimal commas split only digits."""
    lines = [re.sub(r'"[^"]*"', "x", line[:5000]) for line in text[:200_000].splitlines()[:HEAD_ROWS]]

    def score(delimiter: str) -> tuple[int, int]:
        counts = [line.count(delimiter) for line in lines]
        worded = [
            count
            for count, line in zip(counts, lines, strict=True)
            if sum(bool(re.search(r"[^\W\d]", cell)) for cell in line.split(delimiter)) > 1
        ]
        return max((counts.count(count) * min(count, 3) for count in worded), default=0), max(worded, default=0)

    return max(",;\t|"[::-1], key=lambda delimiter: (*score(delimiter), delimiter == ","))


class ParquetSheet(Sheet):
    def __init__(self, path: Path) -> None:
        from pyarrow import parquet

        self.path = path
        try:
            schema = parquet.read_schema(path)
        except (pa.ArrowException, OSError):
            raise Unreadable("is not a Parquet file") from None
        self.names = [name for name in schema.names if not name.startswith("__index_level_")]
        super().__init__(str(path), "", file_digest(path), [self.names], point_by_default=True)

    def body(self, header_row: int, repeated: set[int], in_batches: bool) -> Iterator[Body]:
        from pyarrow import parquet

        try:
            file = parquet.ParquetFile(self.path, read_dictionary=[self.names[index] for index in repeated])
            if in_batches:
                yield from _numbered(file.iter_batches(BATCH_ROWS, columns=self.names), 1)
            else:
                yield from _numbered(file.read(self.names).unify_dictionaries().combine_chunks().to_batches(), 1)
        except (pa.ArrowException, OSError) as error:
            raise Unreadable(f"is a damaged Parquet file ({error})") from None


class FrameSheet(Sheet):
    def __init__(self, frame: Any, table: Table | None) -> None:
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        self.columns = [_as_arrow(frame.iloc[:, index]) for index in range(frame.shape[1])]
        head = [cell_text(name).lstrip(TYPED) for name in frame.columns]
        sink = pa.BufferOutputStream()
        batch = pa.RecordBatch.from_arrays(self.columns, head)
        with pa.ipc.new_stream(sink, batch.schema) as writer:
            writer.write_batch(batch)
        digest = hashlib.sha256(sink.getvalue()).hexdigest()
        super().__init__(
            f"DataFrame {table.name}" if table else "DataFrame", "", digest, [head], point_by_default=True, table=table
        )

    def body(self, header_row: int, repeated: set[int], in_batches: bool) -> Iterator[Body]:
        if in_batches:
            raise NotPlain
        yield self.columns, np.arange(1, len(self.columns[0]) + 1, dtype=np.int32)


def _as_arrow(series: Any) -> pa.Array:
    try:
        if not str(series.dtype).startswith("period"):
            array = pa.array(series, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        pass  # a column of mixed types is read cell by cell
    return pa.array([cell_text(value) for value in series], pa.string())
