"""Arrow's arrays as NumPy's.

Every format hands over its cells as Arrow arrays. Those that already hold numbers or dates, or text as a program writes
it, are converted here in one step. That is the fast way; where it does not apply, the cells are read one by one.
"""

import math
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike

from ledger.domain.dates import FIRST_DAY, LAST_DAY, NO_DATE
from ledger.inputs.files.cells import INVISIBLE, Mask, Text, cell_text, unfit_text

_THOUSANDS_OR_FRACTION = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"  # such as 1.234


def is_text(array: pa.Array) -> bool:
    return pa.types.is_string(array.type) or pa.types.is_large_string(array.type)


def is_number(array: pa.Array) -> bool:
    return pa.types.is_floating(array.type) or pa.types.is_integer(array.type)


def is_rounded(array: pa.Array) -> bool:
    """Whether a direct cast to float64 would give other decimal digits than those that were meant."""
    return pa.types.is_decimal(array.type) or pa.types.is_float32(array.type)


def may_group_thousands(texts: pa.Array) -> bool:
    """Whether some point could be a thousands separator."""
    return bool(pc.any(pc.match_substring_regex(texts, _THOUSANDS_OR_FRACTION)).as_py())


def as_text(array: pa.Array) -> Text:
    """The cells without the spaces around them. A type that has no text gives its own name, to be refused."""
    if pa.types.is_null(array.type):
        return Text(np.zeros(len(array), np.int32), [""])
    try:
        encoded = array if pa.types.is_dictionary(array.type) else pc.dictionary_encode(array)
        distinct = encoded.dictionary.to_pylist()
    except (pa.ArrowException, ValueError, OverflowError):
        return Text(np.zeros(len(array), np.int32), [unfit_text("unreadable", array.type)])
    codes = encoded.indices.cast(pa.int32())
    is_text = pa.types.is_string(encoded.dictionary.type) or pa.types.is_large_string(encoded.dictionary.type)
    if is_text and not encoded.dictionary.null_count and "".join(distinct).isascii():
        values = list(map(str.strip, distinct))  # the same, and far quicker for a million contract numbers
    else:
        values = [cell_text(value).strip().strip(INVISIBLE) for value in distinct]
    if codes.null_count:
        codes = codes.fill_null(len(values))
        values.append("")
    return Text(to_numpy(codes, np.int32), values)


def as_numbers(array: pa.Array) -> np.ndarray | None:
    """The numbers, with NaN for a blank; None unless every cell is a number in a program's notation."""
    try:
        numbers = array.cast(pa.float64(), safe=False)
    except pa.ArrowException:
        return None
    blanks = numbers.null_count
    values = to_numpy(numbers.fill_null(math.nan) if blanks else numbers, np.float64)
    if is_text(array) and np.count_nonzero(np.isnan(values)) > blanks:
        return None  # the word nan is no blank
    return values


def as_days(array: pa.Array) -> np.ndarray | None:
    """The days, with NO_DATE for a blank; None unless the cells are typed as dates, and all within our years."""
    if pa.types.is_timestamp(array.type) and array.type.tz:
        array = pc.local_timestamp(array)
    if pa.types.is_timestamp(array.type) or pa.types.is_date64(array.type):
        array = array.cast(pa.date32(), safe=False)
    if not pa.types.is_date32(array.type):
        return None
    days = array.cast(pa.int32())
    if days.null_count:
        values = to_numpy(days.fill_null(NO_DATE), np.int32)
        given = values[values != NO_DATE]
    else:
        values = given = to_numpy(days, np.int32)
    if len(given) and (given.min() <= FIRST_DAY or given.max() > LAST_DAY):
        return None
    return values


def to_numpy(array: pa.Array, dtype: DTypeLike) -> np.ndarray:
    """For an array without nulls. Arrow's own conversion would import pandas, which loading does not need."""
    _validity, data = array.buffers()
    return np.frombuffer(data, dtype, len(array), array.offset * np.dtype(dtype).itemsize)


def from_numpy(values: np.ndarray, given: Mask | None = None) -> pa.Array:
    """Numbers, which are null where they are not `given`. Arrow's own conversion would import pandas here too."""
    validity = None if given is None else pa.py_buffer(np.packbits(given, bitorder="little"))
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [validity, data])


def from_texts(texts: Sequence[str]) -> pa.Array:
    """Likewise for text."""
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    offsets = np.zeros(len(encoded) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, encoded), np.int64, len(encoded)), out=offsets[1:])
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.large_string(), len(encoded), buffers).cast(pa.string())
