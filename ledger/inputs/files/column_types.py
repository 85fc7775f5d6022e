"""Whatever a Parquet file or a DataFrame holds, as columns of plain types.

Arrow has dozens of types, and the steps after this one know a few: text, a dictionary of text, whole numbers, floats,
decimals, booleans, dates, timestamps and null. Any other column becomes one of those here. A value that is no single
name, number or date, such as a list, becomes an unfit cell: harmless in a column that is ignored, and refused in any
other.
"""

import datetime as dt
import json
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.inputs.files.arrays import from_numpy, from_texts, is_text, to_numpy
from ledger.inputs.files.cells import cell_text, unfit_text
from ledger.inputs.files.periods import period_text

_EXTENSION_NAME = b"ARROW:extension:name"  # where a field keeps a type that this process has not registered
_EXTENSION_SETTINGS = b"ARROW:extension:metadata"
_MOST_VALUES_SHOWN = 100  # of a column that can only be refused or ignored; to spell out more would be slow
_UUID_GROUPS = (8, 4, 4, 4, 12)  # hexadecimal digits between the hyphens
_UUID_BYTES = 16
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")  # other than white space
_NOT_A_TIME = np.iinfo(np.int64).min  # pandas' ordinal of a missing Period
_FIRST_DAY = (dt.date.min - dt.date(1970, 1, 1)).days + 1  # that Python can show, in any time zone
_LAST_DAY = (dt.date.max - dt.date(1970, 1, 1)).days
_TICKS_A_DAY = {"s": 86_400, "ms": 86_400 * 10**3, "us": 86_400 * 10**6, "ns": 86_400 * 10**9}
_MOST_HALF_FLOAT_DIGITS = 6  # a half float with more was rounded into them
# The words that a pivot table puts above its headers, which say only that the cells hold the table's values
_VALUE_WORDS = frozenset({"amount", "value", "rate", "sum"})


def plain_column(array: pa.Array, holds_names: bool, field: pa.Field | None = None) -> pa.Array:
    """Only where a column `holds_names` are raw bytes spelt out: that is slow, and their digits are no amount."""
    extension, settings = _extension_of(array.type, field)
    if isinstance(array.type, pa.BaseExtensionType):
        array = array.storage
    if pa.types.is_dictionary(array.type):
        return _plain_dictionary(array, holds_names, field)
    match extension:
        case "arrow.uuid":
            return _uuids(array) if holds_names else _unfit(array, "uuid")
        case "pandas.period":
            return _periods(array, json.loads(settings)["freq"])
        case "pandas.interval":
            return _unfit(array, "interval")
        case "arrow.bool8":
            return array.cast(pa.bool_())
    return _plain_storage(array, holds_names)


def with_frequency(field: pa.Field, frequency: str) -> pa.Field:
    """The field of a column of ordinals that is known to hold Periods."""
    return field.with_metadata({_EXTENSION_NAME: "pandas.period", _EXTENSION_SETTINGS: json.dumps({"freq": frequency})})


def value_text(value: Any, holds_names: bool = True) -> str:
    """The cell for one object in a DataFrame."""
    match value:
        case str():
            return value
        case bytes() | bytearray() | memoryview():
            text = _bytes_text(bytes(value))
            return text if holds_names or text.encode() == value else unfit_text("bytes", value)
        case np.datetime64():
            return "" if np.isnat(value) else str(value)
        case dt.timedelta() | np.timedelta64():
            return unfit_text("duration", value) if str(value) != "NaT" else ""
        case Fraction():
            return cell_text(float(value))
        case Collection() | complex() | np.complexfloating():
            return unfit_text(type(value).__name__, value)
    if hasattr(value, "ordinal") and hasattr(value, "freqstr"):
        return period_text(value.ordinal, value.freqstr)
    if hasattr(value, "closed_left"):
        return unfit_text("interval", value)
    return cell_text(value)


def flat_header(labels: Sequence[Sequence[str]]) -> list[str]:
    """One name for each column whose label has several levels. No level that could bear on the figures is dropped."""
    header = []
    for levels in labels:
        given = [level for level in levels if level]
        telling = [level for level in given if level.lower() not in _VALUE_WORDS]
        header.append(" ".join(telling or [level for level in given if level != "sum"] or given))
    return header


def _extension_of(kind: pa.DataType, field: pa.Field | None) -> tuple[str, bytes]:
    if isinstance(kind, pa.ExtensionType):
        return kind.extension_name, kind.__arrow_ext_serialize__()
    if isinstance(kind, pa.BaseExtensionType):
        return kind.extension_name, b""
    metadata = (field.metadata if field is not None else None) or {}
    return metadata.get(_EXTENSION_NAME, b"").decode(), metadata.get(_EXTENSION_SETTINGS, b"")


def _plain_dictionary(array: pa.Array, holds_names: bool, field: pa.Field | None) -> pa.Array:
    values = plain_column(array.dictionary, holds_names, field)
    if pa.types.is_string(values.type):
        return pa.DictionaryArray.from_arrays(array.indices, values, safe=False)
    return values.take(array.indices)


def _plain_storage(array: pa.Array, holds_names: bool) -> pa.Array:
    kind = array.type
    if is_text(array) or pa.types.is_string_view(kind):
        return _texts(array)
    if _is_binary(kind):
        return _bytes(array, holds_names)
    if pa.types.is_float16(kind):
        return _half_floats(array)
    if pa.types.is_date(kind) or pa.types.is_timestamp(kind):
        return _moments(array)
    if pa.types.is_decimal(kind):
        return array.cast(pa.decimal128(kind.precision, kind.scale)) if kind.bit_width < 128 else array
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind) or pa.types.is_null(kind):
        return array
    if pa.types.is_time(kind):
        return _by_distinct_value(array.cast(pa.time64("us"), safe=False), cell_text)
    if pa.types.is_run_end_encoded(kind):
        return plain_column(pc.run_end_decode(array), holds_names)
    return _unfit(array, str(kind).partition("<")[0].partition("[")[0])


def _is_binary(kind: pa.DataType) -> bool:
    tests = (pa.types.is_binary, pa.types.is_large_binary, pa.types.is_fixed_size_binary, pa.types.is_binary_view)
    return any(test(kind) for test in tests)


def _texts(array: pa.Array) -> pa.Array:
    """Nothing has checked yet that what a file calls text is UTF-8."""
    with suppress(pa.ArrowInvalid):
        texts = array.cast(pa.string())
        texts.validate(full=True)
        return texts
    return _by_distinct_value(array.cast(pa.large_binary()), _checked_text)


def _bytes(array: pa.Array, holds_names: bool) -> pa.Array:
    """Some writers, such as Impala, do not mark their text as text."""
    with suppress(pa.ArrowInvalid):
        texts = array.cast(pa.string())
        # Elsewhere only a first character matters, which could pass for the mark of a typed number.
        suspects = texts if holds_names else pc.utf8_slice_codeunits(texts, 0, 1).unique()
        if not pc.any(pc.match_substring_regex(suspects, _CONTROL_CHARACTER.pattern)).as_py():
            return texts
    return _by_distinct_value(array.cast(pa.large_binary()), _bytes_text) if holds_names else _unfit(array, "bytes")


def _bytes_text(value: bytes) -> str:
    """Bytes with control characters are a key or a counter that only happens to be valid UTF-8."""
    try:
        text = value.decode()
    except UnicodeDecodeError:
        return value.hex()
    return value.hex() if _CONTROL_CHARACTER.search(text) else text


def _checked_text(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:
        return unfit_text("not UTF-8:", value.decode(errors="backslashreplace"))


def _uuids(array: pa.Array) -> pa.Array:
    """All at once, since every row has its own."""
    start = array.offset * _UUID_BYTES
    stored = memoryview(array.buffers()[1] or b"")[start : start + len(array) * _UUID_BYTES]
    digits = np.frombuffer(stored.hex().encode(), np.uint8).reshape(len(array), 2 * _UUID_BYTES)
    characters = np.insert(digits, np.cumsum(_UUID_GROUPS[:-1]), ord("-"), axis=1)
    offsets = np.arange(len(array) + 1, dtype=np.int64) * characters.shape[1]
    buffers = [array.is_valid().buffers()[1], pa.py_buffer(offsets), pa.py_buffer(characters.tobytes())]
    return pa.Array.from_buffers(pa.large_string(), len(array), buffers).cast(pa.string())


def _periods(array: pa.Array, frequency: str) -> pa.Array:
    if not pa.types.is_integer(array.type):
        return _unfit(array, "period")
    return _by_distinct_value(array, lambda ordinal: "" if ordinal == _NOT_A_TIME else period_text(ordinal, frequency))


def _half_floats(array: pa.Array) -> pa.Array:
    """The digits that were meant: 0.1 for 0.0999755859375, but 4112 and not its shortest spelling, 4.11e+03."""
    distinct, codes = np.unique(to_numpy(array, np.float16), return_inverse=True)
    meant = [
        float(value) if len(Decimal(float(value)).as_tuple().digits) <= _MOST_HALF_FLOAT_DIGITS else float(str(value))
        for value in distinct
    ]
    return from_numpy(np.array(meant, np.float64)[codes], _given(array))


def _moments(array: pa.Array) -> pa.Array:
    """A timestamp keeps the day that it has in its own time zone."""
    if getattr(array.type, "tz", None):
        try:
            pc.local_timestamp(array[:1])
        except pa.ArrowException:
            return _unfit(array.cast(pa.timestamp(array.type.unit)), f"time in the unknown zone {array.type.tz}:")
    is_days = pa.types.is_date32(array.type)
    ticks = array.view(pa.int32() if is_days else pa.int64())
    ticks_a_day = 1 if is_days else _TICKS_A_DAY[getattr(array.type, "unit", "ms")]
    extremes = [tick for tick in pc.min_max(ticks).as_py().values() if tick is not None]
    if all(_FIRST_DAY <= tick // ticks_a_day < _LAST_DAY for tick in extremes):
        return array
    return _by_distinct_value(array, cell_text)  # a database's "infinity" would break whatever shows the cell


def _by_distinct_value(array: pa.Array, text_of: Callable[[Any], str]) -> pa.Array:
    encoded = pc.dictionary_encode(array)
    try:
        texts = [text_of(value) for value in encoded.dictionary.to_pylist()]
    except (ValueError, OverflowError):
        texts = [_scalar_text(scalar, text_of) for scalar in encoded.dictionary]
    return pa.DictionaryArray.from_arrays(encoded.indices, from_texts(texts), safe=False)


def _scalar_text(scalar: pa.Scalar, text_of: Callable[[Any], str]) -> str:
    try:
        return text_of(scalar.as_py())
    except (ValueError, OverflowError, KeyError):
        return unfit_text(str(scalar.type), "out of range")


def _unfit(array: pa.Array, kind: str) -> pa.Array:
    given = _given(array)
    shown = np.flatnonzero(given)[:_MOST_VALUES_SHOWN]
    texts = [unfit_text(kind, _content(array[index : index + 1])) for index in shown]
    codes = np.full(len(array), len(shown), np.int32)
    codes[shown] = np.arange(len(shown))
    if np.count_nonzero(given) > len(shown):
        texts.append(unfit_text(kind, "..."))
    return pa.DictionaryArray.from_arrays(from_numpy(codes, given), from_texts(texts), safe=False)


def _content(cell: pa.Array) -> str:
    """Of an array of one value. Python's objects for nanoseconds would import pandas, so Arrow prints those."""
    if "[ns" not in str(cell.type):
        with suppress(pa.ArrowException, ValueError, OverflowError, KeyError):
            return str(cell[0].as_py())
    return " ".join(cell.to_string().split())


def _given(array: pa.Array) -> np.ndarray:
    return to_numpy(array.is_valid().cast(pa.uint8()), np.bool_) if len(array) else np.zeros(0, bool)
