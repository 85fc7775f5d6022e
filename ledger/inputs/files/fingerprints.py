"""What tells two rows apart in the columns that their table does not keep.

Rows of one claim or model point look alike once its number is dropped. So each row carries a number that stands for
those cells, until the rows have been added up. It shows whether two rows were wholly identical, and whether two files
hold different model points or the same ones twice. It decides what is warned of or refused.
"""

from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.inputs.files.arrays import to_numpy
from ledger.inputs.files.cells import TYPED
from ledger.inputs.files.layout import Layout

_WORD = 8  # bytes that are mixed in at a time
_MOST_BYTES = 96  # of a cell, beside its length
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, with its bits well spread
_SPARE_BITS = np.uint64(11)  # a float holds the other 53 exactly, and can be blank where a sheet has no fingerprints
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
_TEXTS = pa.dictionary(pa.int32(), pa.string())


def of_rows(layout: Layout, arrays: list[pa.Array]) -> np.ndarray | None:
    """Of the columns of details, if there are any, and else of all that are not kept. Nil where they are blank."""
    if not layout.table.summed:
        return None
    details = list(layout.detail_places.values())
    is_numbered = not layout.places_read.issuperset(details)
    others = [] if is_numbered else [place for place in range(len(arrays)) if place not in layout.places.values()]
    hashes = [_of_cells(arrays[place], as_text=place in details) for place in (*details, *others)]
    return (reduce(_mix, hashes) >> _SPARE_BITS).view(np.int64).astype(np.float64) if hashes else None


def _mix(mixed: np.ndarray, more: np.ndarray) -> np.ndarray:
    product = (mixed * _MIXER ^ more) * _MIXER  # the first product makes their order count
    return product ^ (product >> np.uint64(29))


def _of_cells(cells: pa.Array, as_text: bool) -> np.ndarray:
    """`as_text`: model point 7 is the same in a workbook, in Parquet and in text."""
    if pa.types.is_dictionary(cells.type):
        of_values = np.append(_of_cells(cells.dictionary, as_text), np.uint64(0))
        codes = cells.indices.cast(pa.int32())
        return of_values[to_numpy(codes.fill_null(len(of_values) - 1) if codes.null_count else codes, np.int32)]
    if not as_text and (pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type)):
        bits = to_numpy(cells.cast(pa.float64(), safe=False).fill_null(0.0), np.uint64)
        return _mix(bits, bits >> np.uint64(32))
    if as_text and pa.types.is_integer(cells.type):
        return _of_cells(pc.dictionary_encode(cells.cast(pa.int64(), safe=False)).cast(_TEXTS), as_text)
    try:
        texts = cells.cast(pa.large_string())
    except pa.ArrowException:
        return np.zeros(len(cells), np.uint64)
    return _of_texts(texts.fill_null("") if texts.null_count else texts)


def _of_texts(texts: pa.Array) -> np.ndarray:
    _validity, offset_buffer, characters = texts.buffers()
    offsets = np.frombuffer(offset_buffer, np.int64, len(texts) + 1, texts.offset * _WORD)
    data = (characters.to_pybytes() if characters else b"") + bytes(_MOST_BYTES + _WORD)
    is_typed = np.frombuffer(data, np.uint8)[offsets[:-1]] == ord(TYPED)
    starts = np.minimum(offsets[:-1] + is_typed, offsets[1:])
    lengths = offsets[1:] - starts
    words_from_each_byte = np.ndarray((len(data) - _WORD + 1,), np.uint64, data, strides=(1,))
    mixed = lengths.astype(np.uint64)
    for done in range(0, min(int(lengths.max(initial=0)), _MOST_BYTES), _WORD):
        words = words_from_each_byte[starts + done] & _FIRST_BYTES[np.clip(lengths - done, 0, _WORD)]
        mixed = np.where(lengths > done, _mix(mixed, words), mixed)
    return mixed
