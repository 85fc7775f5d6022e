"""A record: the unit in which inputs are stored, such as one estimate, one curve or one group's terms.

Its rows are a blob named by its SHA-256. The encoding is frozen: four bytes of length, a JSON header that names
the columns and holds those of text, then the little-endian arrays. A blank column is left out, so that a column
added by a later release changes no digest.
"""

import hashlib
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day

Columns = dict[str, np.ndarray]
_to_json = json.JSONEncoder(separators=(",", ":")).encode


class Record(NamedTuple):
    """Where one version of an input stands in the book."""

    position: int
    table: str
    owner: str  # the group; blank for what the whole book shares
    key: tuple[str, ...]
    first_day: Day
    last_day: Day
    order: int  # among the steps of one date
    digest: str  # blank once withdrawn


def describe(table: str, owner: str, key: tuple[str, ...]) -> str:
    return " ".join(filter(None, (table, f"of {owner}" if owner else "", *key)))


def digest_of(blob: bytes) -> str:
    return hashlib.sha256(blob).hexdigest()


def blank_of(values: np.ndarray) -> Any:
    return {"O": "", "f": np.nan}.get(values.dtype.kind, NO_DATE if values.itemsize > 1 else -1)


def is_blank(values: np.ndarray) -> np.ndarray:
    return np.isnan(values) if values.dtype.kind == "f" else values == blank_of(values)


def _present(value: Any) -> bool:
    return value == value and value != "" and value != NO_DATE


def encode(columns: Columns) -> bytes:
    texts, arrays = {}, []
    for name, values in sorted(columns.items()):
        if not _present(values.item(0)) and (len(values) == 1 or is_blank(values).all()):
            continue
        if values.dtype.kind == "O":
            texts[name] = values.tolist()
        else:
            arrays.append((name, values))
    arrays.sort(key=lambda item: -item[1].itemsize)  # widest first keeps every array aligned
    layout = [[name, values.dtype.str] for name, values in arrays]
    header = _to_json({"rows": length(columns), "arrays": layout, "texts": texts}).encode()
    header += b" " * (-(len(header) + 4) % 8)
    return b"".join([len(header).to_bytes(4, "little"), header, *(values.tobytes() for _, values in arrays)])


def decode(blob: bytes) -> Columns:
    offset = 4 + int.from_bytes(blob[:4], "little")
    header = json.loads(blob[4:offset].decode())
    columns = {name: np.array(values, dtype=object) for name, values in header["texts"].items()}
    for name, dtype in header["arrays"]:
        columns[name] = np.frombuffer(blob, dtype, header["rows"], offset)
        offset += columns[name].nbytes
    return columns


def length(columns: Columns) -> int:
    return len(next(iter(columns.values()))) if columns else 0


def take(columns: Columns, index: Any) -> Columns:
    return {name: values[index] for name, values in columns.items()}


def concatenate(parts: list[Columns]) -> Columns:
    """Stack rows, with blanks where a part lacks a column."""
    if len(parts) == 1:
        return dict(parts[0])
    samples = {name: values for part in parts for name, values in part.items()}
    return {
        name: np.concatenate(
            [part[name] if name in part else np.full(length(part), blank_of(like), like.dtype) for part in parts]
        )
        for name, like in samples.items()
    }


def rows(columns: Columns) -> Iterator[dict[str, Any]]:
    """Each row of a small record, without its blanks."""
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield {name: value for name, value in zip(columns, values, strict=True) if _present(value)}


def incurred_dates(columns: Columns) -> np.ndarray:
    if "incurred" not in columns:
        return columns["date"]
    return np.where(columns["incurred"] == NO_DATE, columns["date"], columns["incurred"])
