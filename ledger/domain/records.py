"""A record: the unit in which inputs are stored, such as one estimate, one curve or one group's terms.

A record belongs to a table and to a group, or to the whole book, and has a key within them. Loading it again makes a
new version of it. Its rows are a blob named by their SHA-256, so that equal rows are stored once and none can change
unseen. The encoding is frozen: four bytes of length, a JSON header that names the columns and holds those of text, and
then the little-endian arrays. A blank column is left out, so that a column added by a later release changes no digest.
"""

import hashlib
import json
from collections.abc import Iterator
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day

Columns = dict[str, np.ndarray]
Cell = str | int | float

BOOK_WIDE = ""  # the owner of what the whole book shares, such as curves
_HEADER_LENGTH_BYTES = 4
_ALIGNMENT = 8  # the size of the widest type, so that arrays can be read in place
_SHORT_HEADER_BYTES = 512  # a longer one holds rows of text, so it is neither shared nor worth keeping
_BLANK_KIND = -1  # kinds are single bytes, which cannot hold NO_DATE
_TEXTS_KEY = b',"texts":'
_to_json = json.JSONEncoder(separators=(",", ":")).encode


class TableName(StrEnum):
    """The input tables that a book stores."""

    GROUPS = auto()
    CASHFLOWS = auto()
    ACTUALS = auto()
    CURVES = auto()
    CURVE_RULES = auto()
    REINSURANCE = auto()
    VALUATIONS = auto()
    TRANSITION = auto()
    DERECOGNITIONS = auto()
    PORTFOLIOS = auto()
    CONTRACTS = auto()
    ASSUMPTIONS = auto()
    PATTERNS = auto()
    CLAIMS = auto()
    TRIANGLES = auto()
    ALLOCATIONS = auto()
    DRIVERS = auto()
    FX = auto()
    SETTINGS = auto()
    ACCOUNTS = auto()
    TREATY_TERMS = auto()
    LARGE_CLAIMS = auto()


class Record(NamedTuple):
    """One version of an input. `input_scope` gives its days."""

    position: int  # of the event that stored it
    table: str
    owner: str  # the group, or BOOK_WIDE
    key: tuple[str, ...]
    first_day: Day
    last_day: Day
    order: int  # among the steps of one date
    digest: str  # blank once withdrawn


def place_of_step(record: Record) -> tuple[Day, int, int]:
    """Estimates apply by date, and those of one date in the order in which they were loaded."""
    return record.first_day, record.order, record.position


def portfolio_named_by(record: Record) -> str:
    """Of `claims` and `assumptions`. A row that names a portfolio has no owner, and has that name after its date."""
    return record.key[1] if record.owner == BOOK_WIDE else ""


def digest_of(blob: bytes) -> str:
    return hashlib.sha256(blob).hexdigest()


def blank_of(values: np.ndarray) -> Cell:
    """What stands for an empty cell in a column of this type."""
    if values.dtype.kind == "O":
        return ""
    if values.dtype.kind == "f":
        return np.nan
    return NO_DATE if values.itemsize > 1 else _BLANK_KIND


def is_blank(values: np.ndarray) -> np.ndarray:
    if values.dtype.kind == "f":
        return np.isnan(values)
    return values == blank_of(values)


def is_filled(cell: Cell) -> bool:
    return cell == cell and cell != "" and cell != NO_DATE  # only NaN differs from itself


def _is_all_blank(values: np.ndarray) -> bool:
    if is_filled(values.item(0)):  # nearly always, which spares a pass over the column
        return False
    return len(values) == 1 or bool(is_blank(values).all())


def encode(columns: Columns) -> bytes:
    texts = {}
    arrays = []
    for name, values in sorted(columns.items()):
        if _is_all_blank(values):
            continue
        if values.dtype.kind == "O":
            texts[name] = values.tolist()
        else:
            arrays.append((name, values))
    arrays.sort(key=lambda array: -array[1].itemsize)  # widest first keeps every array aligned
    layout = [[name, values.dtype.str] for name, values in arrays]
    header = _to_json({"rows": length(columns), "arrays": layout, "texts": texts}).encode()
    header += b" " * (-(len(header) + _HEADER_LENGTH_BYTES) % _ALIGNMENT)
    header_length = len(header).to_bytes(_HEADER_LENGTH_BYTES, "little")
    return b"".join([header_length, header, *(values.tobytes() for _, values in arrays)])


def decode(blob: bytes) -> Columns:
    offset = _HEADER_LENGTH_BYTES + int.from_bytes(blob[:_HEADER_LENGTH_BYTES], "little")
    read_header = _read_short_header if offset <= _SHORT_HEADER_BYTES else _read_header
    return _columns_of(blob, read_header(blob[_HEADER_LENGTH_BYTES:offset]), offset)


def decode_numbers(blob: bytes) -> Columns:
    """Without the columns of text, which are the last part of the header and take nearly all the time."""
    offset = _HEADER_LENGTH_BYTES + int.from_bytes(blob[:_HEADER_LENGTH_BYTES], "little")
    before_texts = blob[_HEADER_LENGTH_BYTES : blob.index(_TEXTS_KEY)]
    return _columns_of(blob, _read_header(before_texts + _TEXTS_KEY + b"{}}"), offset)


def decode_text(blob: bytes, name: str) -> np.ndarray:
    """One column of text, without reading the others. Quotes within a text are escaped, so only its key can match."""
    offset = _HEADER_LENGTH_BYTES + int.from_bytes(blob[:_HEADER_LENGTH_BYTES], "little")
    key = f"{_to_json(name)}:".encode()
    found = blob.find(key + b"[", blob.index(_TEXTS_KEY), offset)
    if found < 0:
        return np.full(length(decode_numbers(blob)), "", object)
    texts, _ = json.JSONDecoder().raw_decode(blob[found + len(key) : offset].decode())
    return np.array(texts, dtype=object)


def _columns_of(blob: bytes, header: "_Header", offset: int) -> Columns:
    columns = {name: np.array(values, dtype=object) for name, values in header.texts.items()}
    for name, dtype in header.arrays:
        columns[name] = np.frombuffer(blob, dtype, header.rows, offset)
        offset += columns[name].nbytes
    return columns


class _Header(NamedTuple):
    rows: int
    arrays: list[tuple[str, np.dtype]]
    texts: dict[str, list[str]]


def _read_header(encoded: bytes) -> _Header:
    header = json.loads(encoded.decode())
    return _Header(header["rows"], [(name, np.dtype(dtype)) for name, dtype in header["arrays"]], header["texts"])


_read_short_header = lru_cache(256)(_read_header)  # groups' estimates mostly have the same shape, and so one header


def length(columns: Columns) -> int:
    return len(next(iter(columns.values()))) if columns else 0


def take(columns: Columns, index: np.ndarray | slice) -> Columns:
    return {name: values[index] for name, values in columns.items()}


def concatenate(parts: list[Columns]) -> Columns:
    """Stack rows, with blanks where a part lacks a column."""
    if len(parts) == 1:
        return dict(parts[0])
    samples = {name: values for part in parts for name, values in part.items()}
    return {
        name: np.concatenate([_column_or_blanks(part, name, sample) for part in parts])
        for name, sample in samples.items()
    }


def _column_or_blanks(columns: Columns, name: str, sample: np.ndarray) -> np.ndarray:
    if name in columns:
        return columns[name]
    return np.full(length(columns), blank_of(sample), sample.dtype)


def rows(columns: Columns) -> Iterator[dict[str, Cell]]:
    """Each row of a small record, without its blanks."""
    for cells in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield {name: cell for name, cell in zip(columns, cells, strict=True) if is_filled(cell)}


def only_row(columns: Columns) -> dict[str, Cell]:
    """Of a record that is a single row, such as a group's terms."""
    return next(rows(columns), {})


def booking_dates(actuals: Columns) -> np.ndarray:
    """The day on which each actual is booked: its own, unless it came after that day was closed."""
    if "booking_date" not in actuals:
        return actuals["date"]
    return np.maximum(actuals["date"], actuals["booking_date"])  # a blank is before any day


def incurred_dates(columns: Columns) -> np.ndarray:
    """When each row's insured event happens: unless it says otherwise, on the day that it is paid."""
    if "incurred" not in columns:
        return columns["date"]
    return np.where(columns["incurred"] == NO_DATE, columns["date"], columns["incurred"])
