"""CSV and other delimited text, in the encodings and with the separators that spreadsheets save.

A plain UTF-8 file is read in batches by Arrow. Any other is read whole by Python's strict reader, which is slower but
can tell an open quote from a line break, and says on which line it is.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.files.errors import UnreadableFile, WholeSheetNeeded
from ledger.inputs.files.sheet import HEAD_ROWS, Body, Sheet, bodies_of, body_of, file_digest, first_number_under
from ledger.inputs.problems import Origin

MOST_COLUMNS = 20_000  # more than a spreadsheet has, so the line is no row of a table
_HEAD_BYTES = 2**20  # ample for the rows that the header is looked for in
_BATCH_BYTES = 2**24  # large enough that the work for each batch does not count

# How much is looked at to tell the encoding and the separator, so that one endless line costs little
_ENCODING_SAMPLE = 400
_DELIMITER_SAMPLE = 200_000
_LINE_SAMPLE = 5000

_DELIMITERS = ",|\t;"  # of two that fit equally well, the earlier is taken
_CONVINCING_COUNT = 3  # further separators on a line do not make it likelier to be a header
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?\r?\n')  # a first line that Excel understands
_UTF8_READ_AS_CP1252 = re.compile("[ÃÂ][\x80-\xbf€‰‚ƒ„…†‡ˆŠ‹Œ]")  # such as Ã© for é


class DelimitedSheet(Sheet):
    def __init__(self, path: Path, encoding: str | None) -> None:
        with path.open("rb") as file:
            start = file.read(_HEAD_BYTES)
        self._path = path
        self._encoding = _marked_encoding(start) or encoding
        text = _decode_start(start, self._encoding)
        if "\0" in text:
            raise UnreadableFile("is not a text file")
        self._delimiter = _delimiter_of(text)
        self.point_by_default = self._delimiter == ","
        head = list(islice(self._rows(text, strict=False), HEAD_ROWS))
        super().__init__(Origin(str(path), "", file_digest(path)), head)

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        rows = islice(self._rows(self._text(), strict=True), header_row + 1, None)
        yield body_of(list(rows), first_number_under(header_row))

    def batches(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        if not self._is_plain(header_row):
            raise WholeSheetNeeded
        from pyarrow import csv as arrow_csv

        names = [str(place) for place in range(len(self.head[header_row]))]
        types = dict.fromkeys(names, pa.string())
        for place in repetitive:
            types[names[place]] = pa.dictionary(pa.int32(), pa.string())
        try:
            batches = arrow_csv.open_csv(
                self._path,
                arrow_csv.ReadOptions(skip_rows=header_row + 1, column_names=names, block_size=_BATCH_BYTES),
                arrow_csv.ParseOptions(delimiter=self._delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types=types),
            )
            for body in bodies_of(batches, first_number_under(header_row)):
                if any(_may_hide_rows(column) for column in body.columns):
                    raise WholeSheetNeeded
                yield body
        except pa.ArrowException:
            raise WholeSheetNeeded from None

    def _is_plain(self, header_row: int) -> bool:
        """Whether Arrow can decode the file, and would count the rows down to the header as we do."""
        if self._encoding not in (None, "utf-8-sig"):
            return False
        if any('"' in cell or "\n" in cell for row in self.head for cell in row):
            return False
        return all(self.head[: header_row + 1])

    def _rows(self, text: str, strict: bool) -> Iterator[list[str]]:
        lines = io.StringIO(text, newline="")
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=strict)
        try:
            for row in reader:
                if len(row) > MOST_COLUMNS:
                    raise UnreadableFile(f"has more than {MOST_COLUMNS:,} columns")
                yield row
        except csv.Error as error:
            fault = f"has a quote left open, or text after one, at line {reader.line_num} ({error})"
            raise UnreadableFile(fault) from None

    def _text(self) -> str:
        data = self._path.read_bytes()
        try:
            return data.decode(self._encoding or "utf-8")
        except UnicodeError:
            if self._encoding:
                raise UnreadableFile(f"is not valid {self._encoding}") from None
        try:
            text = data.decode("cp1252")
        except UnicodeError:
            raise UnreadableFile("is neither UTF-8 nor Windows-1252", "Name its encoding with --encoding.") from None
        if _UTF8_READ_AS_CP1252.search(text):
            raise UnreadableFile("mixes UTF-8 with another encoding")
        notify(
            NoticeCode.ENCODING_ASSUMED,
            f"{self.origin.file} is not UTF-8 and was read as Windows-1252; --encoding names another.",
        )
        return text


def _may_hide_rows(column: pa.Array) -> bool:
    """An open quote swallows the rows after it; only the strict reader can tell that from a line break."""
    texts = column.dictionary if pa.types.is_dictionary(column.type) else column
    _validity, _offsets, characters = texts.buffers()
    if characters is None:
        return False
    data = characters.to_pybytes()
    return b"\n" in data or b'"' in data


def _marked_encoding(start: bytes) -> str | None:
    """The encoding that a file shows by its byte-order mark or, for UTF-16 without one, by its zero bytes."""
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    sample = start[:_ENCODING_SAMPLE]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    # In UTF-16, every other byte of Latin text is zero. Half as many are enough to tell.
    if max(even_zeros, odd_zeros) <= len(sample) // 4:
        return None
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _decode_start(start: bytes, encoding: str | None) -> str:
    """Leniently, for the start may end within a character, and only the header is looked for in it."""
    try:
        return codecs.getincrementaldecoder(encoding or "utf-8")().decode(start)
    except UnicodeError:
        return start.decode(encoding or "cp1252", "replace")


class _Evidence(NamedTuple):
    """For one delimiter, the weightier part first."""

    regularity: int  # grows with the lines that it splits into as many cells as a possible header
    most_on_a_line: int


def _delimiter_of(text: str) -> str:
    if stated := _STATED_DELIMITER.match(text):
        return stated[1]
    lines = text[:_DELIMITER_SAMPLE].splitlines()[:HEAD_ROWS]
    unquoted = [re.sub(r'"[^"]*"', "x", line[:_LINE_SAMPLE]) for line in lines]
    return max(_DELIMITERS, key=lambda delimiter: _evidence_for(delimiter, unquoted))


def _evidence_for(delimiter: str, lines: list[str]) -> _Evidence:
    """Only lines that it splits into words count: a header is words, and decimal commas split only digits."""
    counts = [line.count(delimiter) for line in lines]
    header_counts = [line.count(delimiter) for line in lines if _splits_into_words(line, delimiter)]
    regularities = [counts.count(count) * min(count, _CONVINCING_COUNT) for count in header_counts]
    return _Evidence(max(regularities, default=0), max(header_counts, default=0))


def _splits_into_words(line: str, delimiter: str) -> bool:
    with_letters = [cell for cell in line.split(delimiter) if re.search(r"[^\W\d]", cell)]
    return len(with_letters) > 1
