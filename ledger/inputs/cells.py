"""Cells into typed columns. A convention is decided once for a column, never for a cell."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.domain.dates import FIRST_DAY, LAST_DAY, NO_DATE
from ledger.domain.errors import nearest
from ledger.domain.kinds import KINDS
from ledger.domain.money import is_currency
from ledger.inputs import datetext, numbers, words
from ledger.inputs.layout import IGNORE, Layout
from ledger.inputs.options import LONGEST_TEXT, ReadOptions
from ledger.inputs.problems import MOST_OF_A_KIND, Problems
from ledger.inputs.schema import NUMERIC, Column, normalise
from ledger.inputs.sheets import TYPED, NotPlain, Sheet, cell_text

IGNORED_KIND = -2
_ERRORS: tuple[str, ...] = (
    "#REF!",
    "#N/A",
    "#VALUE!",
    "#DIV/0!",
    "#NAME?",
    "#NUM!",
    "#NULL!",
    "#SPILL!",
    "#ERROR",
    "#NOT-CALCULATED",
)
_ERRORS += ("#VALEUR!", "#NOM?", "#NOMBRE!")
_OPTIONS = {"decimal": "--decimal point or --decimal comma", "dates": "--dates day-first or --dates month-first"}


class Text(NamedTuple):
    """A column of text: each distinct value once, and which of them each row has."""

    codes: np.ndarray
    values: list[str]

    def expanded(self) -> np.ndarray:
        return np.array(self.values, dtype=object)[self.codes]

    def where(self, test: Callable[[str], Any]) -> np.ndarray:
        return np.array([bool(test(value)) for value in self.values], bool)[self.codes]


def to_numpy(array: pa.Array, dtype: Any) -> np.ndarray:
    """An array without nulls. Arrow's own conversion would import pandas, which loading does not need."""
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * np.dtype(dtype).itemsize)


def as_text(array: pa.Array) -> Text:
    if pa.types.is_null(array.type):
        return Text(np.zeros(len(array), np.int32), [""])
    try:
        coded = array if pa.types.is_dictionary(array.type) else pc.dictionary_encode(array)
        distinct = coded.dictionary.to_pylist()
    except (pa.ArrowException, ValueError, OverflowError):
        return Text(np.zeros(len(array), np.int32), [f"#{array.type}"])
    codes = coded.indices.cast(pa.int32())
    values = [cell_text(value).strip().strip("\ufeff\u200b") for value in distinct]
    if codes.null_count:
        codes, values = codes.fill_null(len(values)), [*values, ""]
    return Text(to_numpy(codes, np.int32), values)


@dataclass
class Batch:
    """Some rows of a sheet: first as cells, then as typed columns."""

    sheet: Sheet
    layout: Layout
    options: ReadOptions
    cells: dict[str, pa.Array]
    rows: np.ndarray
    whole: bool  # whether these are all the sheet's rows
    problems: Problems
    places: np.ndarray | None = None  # in a wide layout, the column that each value came from
    columns: dict[str, Any] = field(default_factory=dict)
    _votes: dict[str, set[str]] = field(default_factory=dict)

    def report(self, rows: np.ndarray, name: str, message: str, remedy: str | Callable[[str], str] = "") -> None:
        found = np.flatnonzero(rows)
        if len(found) and not self.whole:
            raise NotPlain
        for index in found[:MOST_OF_A_KIND].tolist():
            value = cell_text(self.cells[name][index].as_py()).lstrip(TYPED).strip() if name in self.cells else ""
            place = self.layout.columns.get(name, None if self.places is None else self.places[index])
            column = name if place is None else self.layout.header[place]
            fix = remedy(value) if callable(remedy) else remedy
            self.problems.add(self.sheet.problem(message, fix, row=int(self.rows[index]), column=column, value=value))
        self.problems.count += max(len(found) - MOST_OF_A_KIND, 0)

    def parse(self) -> None:
        """Columns that settle their own convention go first, so that the others can follow the file."""
        columns = [self.layout.table.column(name) for name in self.cells]
        undecided = [column for column in columns if not self._parse(column, last_chance=False)]
        for column in undecided:
            self._parse(column, last_chance=True)

    def _parse(self, column: Column, last_chance: bool) -> bool:
        array = self.cells[column.name]
        if column.type in (*NUMERIC, "date", "period"):
            values = self._plain_numbers(array) if column.type in NUMERIC else _plain_dates(array)
            if values is None:
                values = self._by_convention(column, as_text(array), last_chance)
            if values is None:
                return False
            self.columns[column.name] = self._checked(column, values) if column.type in NUMERIC else values
            blank = np.isnan(values) if column.type in NUMERIC else values == NO_DATE
        else:
            text = as_text(array)
            self.columns[column.name] = self._words(column, text)
            blank = text.where(lambda value: not value) if "" in text.values else np.zeros(0, bool)
        if column.required:
            remedy = "Write 0 if it is nil." if column.type == "amount" else "Fill it in, or delete the row."
            self.report(blank, column.name, "is blank", remedy)
        return True

    def _plain_numbers(self, array: pa.Array) -> np.ndarray | None:
        """The fast way, for numbers that are typed or written as a program writes them."""
        if pa.types.is_decimal(array.type) or pa.types.is_float32(array.type):
            array = array.cast(pa.string())  # the decimal digits that were meant, not their nearest binary
        elif pa.types.is_string(array.type) or pa.types.is_large_string(array.type):
            if self.options.decimal == "comma":
                return None
            settled = self.sheet.point_by_default or self.options.decimal
            if not settled and pc.any(pc.match_substring_regex(array, r"^[-+]?[1-9]\d{0,2}\.\d{3}$")).as_py():
                return None
        elif not (pa.types.is_floating(array.type) or pa.types.is_integer(array.type)):
            return None
        try:
            values = array.cast(pa.float64(), safe=False)
        except pa.ArrowException:
            return None
        plain = to_numpy(values.fill_null(math.nan) if values.null_count else values, np.float64)
        if not pa.types.is_floating(array.type) and not pa.types.is_integer(array.type):
            if np.count_nonzero(np.isnan(plain)) > values.null_count:
                return None  # the word nan is no blank
            if not self.sheet.point_by_default and (plain % 1).any():
                self._votes.setdefault("decimal", set()).add("point")
        return plain

    def _by_convention(self, column: Column, text: Text, last_chance: bool) -> np.ndarray | None:
        numeric = column.type in NUMERIC
        option, noun = ("decimal", "number") if numeric else ("dates", "date")
        read, flag = (numbers.readings, "rate") if numeric else (datetext.readings, "period")
        if not numeric:
            text = text._replace(values=["" if value == "-" else value for value in text.values])
        found = [read(value, column.type == flag) if value else {} for value in text.values]
        votes = Counter(next(iter(readings)) for readings in found if len(readings) == 1)
        still_open = [len(set(readings.values())) > 1 for readings in found]
        chosen = getattr(self.options, option)
        if not chosen and not self.whole and (any(still_open) or set(votes) - {"point"}):
            raise NotPlain
        self._votes.setdefault(option, set()).update(votes)
        chosen = chosen or (votes.most_common(1)[0][0] if votes else None)
        if not chosen and any(still_open):
            if not last_chance:
                return None
            if len(self._votes[option]) == 1:
                chosen = next(iter(self._votes[option]))
            elif numeric and self.sheet.point_by_default and not any("," in value for value in text.values):
                chosen = "point"
            else:
                rows = np.array(still_open)[text.codes]
                message = f"can be read two ways, and no other {noun} in the file settles it"
                self.report(rows & (rows.cumsum() == 1), column.name, message, f"Say {_OPTIONS[option]}.")
        values = [r.get(chosen) if chosen else next(iter(r.values()), None) for r in found]
        bad = np.array([value is None and bool(cell) for value, cell in zip(values, text.values, strict=True)], bool)
        if bad.any():
            other = np.array([bool(readings) for readings in found], bool)[text.codes]
            self.report(bad[text.codes] & ~other, column.name, f"is not a {noun}", _remedy(noun))
            how = f"with a decimal {chosen}" if numeric else chosen
            self.report(bad[text.codes] & other, column.name, f"is not written {how}, as the rest is", "Use one form.")
        blank, stand_in = (math.nan, max(column.low, 0)) if numeric else (NO_DATE, LAST_DAY)
        filled = [
            v if v is not None else stand_in if cell else blank for v, cell in zip(values, text.values, strict=True)
        ]
        return np.array(filled, np.float64 if numeric else np.int32)[text.codes]

    def _checked(self, column: Column, values: np.ndarray) -> np.ndarray:
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        if low < column.low or high > column.high:
            remedy = "Check its units."
            if column.type == "rate":
                remedy = "A rate is a fraction or carries a percent sign: 0.05 or 5%."
            message = f"is outside the range {column.low:,g} to {column.high:,g}"
            self.report((values < column.low) | (values > column.high), column.name, message, remedy)
        self.sheet.has_negatives |= bool(low < 0)
        if column.default is not None:
            return np.where(values == column.default, np.nan, values)
        return values + 0.0  # a negative zero would change the digest

    def _words(self, column: Column, text: Text) -> Any:
        # An apostrophe before a formula's first sign is how Excel, and our own CSV, keep a name as text.
        values = [v[1:] if v[:2] in ("'=", "'+", "'-", "'@") else v.lstrip(TYPED) for v in text.values]
        if column.type in ("text", "currency"):
            text = text._replace(values=[v if v.isascii() else unicodedata.normalize("NFC", v) for v in values])
            if any(map(_unfit, values)):
                message = f"is a spreadsheet error, holds a control character, or exceeds {LONGEST_TEXT:,} characters"
                self.report(text.where(_unfit), column.name, message, "Correct the cell.")
            if column.type == "currency":
                text = text._replace(values=[value.upper() for value in values])
                unknown = text.where(lambda code: code and not is_currency(code))
                self.report(unknown, column.name, "is not a currency", "Use an ISO 4217 code, such as EUR.")
            return text
        renames = self.options.renames["kinds"] if column.type == "kind" else {}
        known = words.keywords(column) | ({IGNORE: IGNORE} if renames else {})
        meant = [known.get(normalise(renames.get(normalise(value), value))) if value else "" for value in values]
        if None in meant:
            unknown = np.array([word is None for word in meant])[text.codes]
            self.report(unknown, column.name, f"is not a valid {column.name}", lambda v: nearest(v, column.choices))
        if column.type == "kind":
            codes = [IGNORED_KIND if word == IGNORE else KINDS.index(word) if word else -1 for word in meant]
            return np.array(codes, np.int8)[text.codes]
        return text._replace(values=["" if word in (None, column.default) else str(word) for word in meant])


def _unfit(value: str) -> bool:
    return len(value) > LONGEST_TEXT or value in _ERRORS or "\0" in value


def _remedy(noun: str) -> Callable[[str], str]:
    example = "1234.56" if noun == "number" else "2024-12-31, in the years 1900 to 2299"
    return lambda value: "Mend the formula, recalculate and save." if value in _ERRORS else f"Write it as {example}."


def _plain_dates(array: pa.Array) -> np.ndarray | None:
    if pa.types.is_timestamp(array.type) or pa.types.is_date64(array.type):
        array = (pc.local_timestamp(array) if getattr(array.type, "tz", None) else array).cast(pa.date32(), safe=False)
    if not pa.types.is_date32(array.type):
        return None
    days = array.cast(pa.int32())
    values = to_numpy(days.fill_null(NO_DATE) if days.null_count else days, np.int32)
    given = values[values != NO_DATE] if days.null_count else values
    return values if not len(given) or (given.min() > FIRST_DAY and given.max() <= LAST_DAY) else None
