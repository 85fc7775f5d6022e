"""A batch's cells into typed columns.

Numbers become floats, dates become days, kinds become their numbers, and anything else stays text. Whatever equals the
column's default becomes a blank, so that two files which mean the same are stored as the same bytes.
"""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from ledger.domain.dates import NO_DATE
from ledger.domain.errors import nearest
from ledger.domain.kinds import KINDS
from ledger.domain.money import is_currency
from ledger.inputs import vocabulary
from ledger.inputs.files import dates
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import (
    SPREADSHEET_ERRORS,
    TYPED,
    UNFIT,
    Mask,
    Text,
    cell_text,
    remedy_for_unusable,
    unmarked,
)
from ledger.inputs.files.conventions import DateNotation, NumberNotation
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.stand_ins import rows_with_a_stand_in
from ledger.inputs.files.unit_conversion import in_own_unit
from ledger.inputs.mapping import IGNORE
from ledger.inputs.schema import DASHES, Column, ColumnType
from ledger.inputs.vocabulary import normalise

LONGEST_TEXT = 1000  # characters; anything longer is no name, but a runaway cell

_NO_KIND = -1
_IGNORED_KIND = -2
_KINDS_BY_KEYWORD = {name: number for number, name in enumerate(KINDS)} | {"": _NO_KIND, IGNORE: _IGNORED_KIND}
_ESCAPED_FORMULAS = ("'=", "'+", "'-", "'@")  # how Excel, and our own CSV, keep such a name as text
_MARKS_TO_LOOK_AT = ("'", "E+")  # of an escaped formula, and of a rounded number
_ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d\d")  # how Excel saves a long policy number


def parse_columns(batch: Batch, point_by_default: bool) -> None:
    """Fill in `batch.columns`, and mark the rows of any kind that the mapping file ignores."""
    _move_dates_among_counts(batch)
    numbers = NumberNotation(batch, point_by_default)
    days = DateNotation(batch)
    columns = [batch.layout.table.column(name) for name in batch.cells]
    for column in sorted(columns, key=lambda column: column.type != ColumnType.KIND):
        if not column.holds_numbers and not column.holds_dates:
            _parse_words(batch, column)
    # The columns that settle their own convention go first, so that the others can follow them.
    for may_wait in (True, False):
        for column in sorted(columns, key=lambda column: not column.least_percentage):
            if column.holds_numbers and not batch.has(column.name):
                _parse_numbers(batch, column, numbers, may_wait)
            elif column.holds_dates and not batch.has(column.name):
                _parse_dates(batch, column, days, may_wait)
    batch.columns = {name: batch.columns[name] for name in batch.cells}


def _move_dates_among_counts(batch: Batch) -> None:
    """A column called development or month may hold calendar years, quarters or dates, and then gives the date."""
    for name in batch.cells.keys() - {batch.layout.across}:
        target = batch.layout.table.column(name).dates_belong_in
        cells = batch.cells[name]
        first = cell_text(cells[0].as_py()) if target else ""
        if not target or (not batch.is_whole and not _is_a_date(first)):
            continue
        if not batch.is_whole:
            raise WholeSheetNeeded
        text = as_text(cells)
        filled = text.where(bool) & batch.kept
        if filled.any() and text.where(_is_a_date)[filled].all():
            del batch.cells[name]
            if target not in batch.cells:
                batch.cells[target] = cells
                batch.moved[target] = name
                batch.say(f"read {name} as calendar dates, since it holds no counts")


def _is_a_date(cell: str) -> bool:
    return bool(dates.meanings(cell) or dates.first_year_of_span(cell))


def _report_blanks(batch: Batch, column: Column, blanks: Mask) -> None:
    remedy = "Write 0 if it is nil." if column.type == ColumnType.AMOUNT else "Fill it in, or delete the row."
    batch.report(blanks, column.name, "is blank", remedy)


def _parse_numbers(batch: Batch, column: Column, notation: NumberNotation, may_wait: bool) -> None:
    values = notation.read(column, may_wait)
    if values is None:
        return
    as_written = values
    values = in_own_unit(batch, column, as_written, notation.cell_units.get(column.name))
    if values is not as_written:
        batch.as_written[column.name] = as_written
    if batch.layout.across and column.dash_is_blank and column.name == batch.layout.table.value:
        batch.mark(batch.is_dash(column.name), Reason.NO_VALUE)
    lowest = np.fmin.reduce(values)
    highest = np.fmax.reduce(values)
    if lowest < column.low or highest > column.high:
        _report_out_of_range(batch, column, values)
    if lowest < 0:
        batch.has_negatives = True
    if column.default is None:
        batch.columns[column.name] = values + 0.0  # a negative zero would change the digest
    else:
        batch.columns[column.name] = np.where(values == column.default, np.nan, values)
    if column.required and not column.may_be_blank:
        _report_blanks(batch, column, np.isnan(values))


def _report_out_of_range(batch: Batch, column: Column, values: np.ndarray) -> None:
    remedy = "Check its units."
    if column.type == ColumnType.RATE:
        remedy = "A rate is a fraction or carries a percent sign: 0.05 or 5%."
    outside = (values < column.low) | (values > column.high)
    batch.report(outside, column.name, f"is outside the range {column.low:,g} to {column.high:,g}", remedy)


def _parse_dates(batch: Batch, column: Column, notation: DateNotation, may_wait: bool) -> None:
    days = notation.read(column, may_wait)
    if days is None:
        return
    batch.columns[column.name] = days
    if column.required:
        _report_blanks(batch, column, days == NO_DATE)


def _parse_words(batch: Batch, column: Column) -> None:
    written = as_text(batch.cells[column.name])
    are_plain = _are_plain(written.values)
    words = written if are_plain else written.mapped(_unescaped)
    if not column.required and not set(DASHES).isdisjoint(words.values):
        words = words.mapped(lambda word: "" if word in DASHES else word)
    match column.type:
        case ColumnType.TEXT:
            batch.columns[column.name] = words if are_plain else _names(batch, column, words)
        case ColumnType.CURRENCY:
            batch.columns[column.name] = _currencies(batch, column, words)
        case ColumnType.KIND:
            batch.columns[column.name] = _kinds(batch, column, words)
        case _:
            batch.columns[column.name] = _choices(batch, column, words)
    if column.required and "" in written.values:
        _report_blanks(batch, column, ~written.where(bool) & ~rows_with_a_stand_in(batch, column.name))
    elif column.name == batch.layout.table.stand_in and batch.layout.is_needed(column) and "" in words.values:
        _report_blanks(batch, column, ~words.where(bool))


def _are_plain(words: list[str]) -> bool:
    """Whether none has anything to undo or to refuse. A column may have a million, so they are searched as one."""
    joined = " ".join(words)
    if not joined.isascii() or not joined.isprintable() or any(mark in joined for mark in _MARKS_TO_LOOK_AT):
        return False
    return max(map(len, words), default=0) <= LONGEST_TEXT and SPREADSHEET_ERRORS.isdisjoint(words)


def _unescaped(cell: str) -> str:
    if not cell.startswith(("'", TYPED)):
        return cell
    return cell[1:] if cell.startswith(_ESCAPED_FORMULAS) else unmarked(cell)


def _names(batch: Batch, column: Column, words: Text) -> Text:
    _report_unfit(batch, column, words)
    if rounded := next((word for word in words.values if "E+" in word and _ROUNDED_NUMBER.fullmatch(word)), None):
        batch.doubt(f"the {column.name} {rounded} is a number that Excel has rounded, so several may have become one")
    return words.mapped(_composed)


def _report_unfit(batch: Batch, column: Column, words: Text) -> None:
    if any(map(_is_unfit, words.values)):
        message = f"is a spreadsheet error, is no plain text, or exceeds {LONGEST_TEXT:,} characters"
        unfit = words.mapped(_composed).where(_is_unfit)
        batch.report(unfit, column.name, message, lambda shown: remedy_for_unusable(shown) or "Correct the cell.")


def _composed(name: str) -> str:
    """Some systems write é as two characters, and the name must still be the same name."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def _is_unfit(name: str) -> bool:
    return len(name) > LONGEST_TEXT or name in SPREADSHEET_ERRORS or UNFIT in name


def _currencies(batch: Batch, column: Column, words: Text) -> Text:
    _report_unfit(batch, column, words)
    codes = words.mapped(str.upper)
    unknown = codes.where(lambda code: code != "" and not is_currency(code))
    batch.report(unknown, column.name, "is not a currency", "Use an ISO 4217 code, such as EUR.")
    return codes


def _kinds(batch: Batch, column: Column, words: Text) -> np.ndarray:
    kinds = _keywords(batch, column, words, batch.layout.mapping.kinds)
    numbers = np.array([_KINDS_BY_KEYWORD[kind] for kind in kinds.values], np.int8)[kinds.codes]
    if IGNORE in kinds.values:
        batch.mark(numbers == _IGNORED_KIND, Reason.IGNORED)
    return numbers


def _choices(batch: Batch, column: Column, words: Text) -> Text:
    choices = _keywords(batch, column, words, renames={})
    return choices.mapped(lambda keyword: "" if keyword == column.default else keyword)


def _keywords(batch: Batch, column: Column, words: Text, renames: Mapping[str, str]) -> Text:
    """The keyword that each word means. One that means none is reported, and becomes a blank."""
    known = vocabulary.keywords(column)
    if renames:
        known = known | {IGNORE: IGNORE}

    def keyword_of(word: str) -> str:
        if not word:
            return ""
        renamed = renames.get(normalise(word), word)
        return known.get(normalise(renamed), "")

    def is_unknown(word: str) -> bool:
        return word != "" and not keyword_of(word)

    if any(map(is_unknown, words.values)):
        message = f"is not a valid {column.name}"
        rows = words.where(is_unknown) & batch.kept
        batch.report(rows, column.name, message, lambda word: nearest(word, column.choices))
        if rows.any():
            batch.unknown_words[column.name] = [words.values[code] for code in np.unique(words.codes[rows]).tolist()]
    return words.mapped(keyword_of)
