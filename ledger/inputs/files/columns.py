"""A batch's cells into typed columns.

Numbers become floats, dates become days, kinds become their numbers, and anything else stays text. Whatever equals the
column's default becomes a blank, so that two files which mean the same are stored as the same bytes.
"""

import unicodedata

import numpy as np

from ledger.domain.dates import NO_DATE
from ledger.domain.errors import nearest
from ledger.domain.kinds import KINDS
from ledger.domain.money import is_currency
from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import SPREADSHEET_ERRORS, Mask, Text, unmarked
from ledger.inputs.files.conventions import DateNotation, NumberNotation
from ledger.inputs.options import IGNORE
from ledger.inputs.schema import Column, ColumnType
from ledger.inputs.vocabulary import normalise

LONGEST_TEXT = 1000  # characters; anything longer is no name, but a runaway cell

_NO_KIND = -1
_IGNORED_KIND = -2
_KIND_NUMBERS = {name: number for number, name in enumerate(KINDS)} | {"": _NO_KIND, IGNORE: _IGNORED_KIND}
_ESCAPED_FORMULAS = ("'=", "'+", "'-", "'@")  # how Excel, and our own CSV, keep such a name as text


def parse_columns(batch: Batch, point_by_default: bool) -> None:
    """Fill in `batch.columns`, and drop the rows of any kind that the mapping file ignores."""
    numbers = NumberNotation(batch, point_by_default)
    dates = DateNotation(batch)

    def parse(column: Column, may_wait: bool) -> None:
        if column.holds_numbers:
            _parse_numbers(batch, column, numbers, may_wait)
        elif column.holds_dates:
            _parse_dates(batch, column, dates, may_wait)
        else:
            _parse_words(batch, column)

    # The columns that settle their own convention go first, so that the others can follow them.
    columns = [batch.layout.table.column(name) for name in batch.cells]
    for column in columns:
        parse(column, may_wait=True)
    for column in columns:
        if not batch.has(column.name):
            parse(column, may_wait=False)
    if batch.has("kind") and batch.options.renames.kinds:
        batch.select(batch.array("kind") != _IGNORED_KIND)


def _report_blanks(batch: Batch, column: Column, blanks: Mask) -> None:
    remedy = "Write 0 if it is nil." if column.type == ColumnType.AMOUNT else "Fill it in, or delete the row."
    batch.report(blanks, column.name, "is blank", remedy)


def _parse_numbers(batch: Batch, column: Column, notation: NumberNotation, may_wait: bool) -> None:
    values = notation.read(column, may_wait)
    if values is None:
        return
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
    if column.required:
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
    words = written.mapped(_unescaped)
    match column.type:
        case ColumnType.TEXT:
            batch.columns[column.name] = _names(batch, column, words)
        case ColumnType.CURRENCY:
            batch.columns[column.name] = _currencies(batch, column, words)
        case ColumnType.KIND:
            batch.columns[column.name] = _kinds(batch, column, words)
        case _:
            batch.columns[column.name] = _choices(batch, column, words)
    if column.required and "" in written.values:
        _report_blanks(batch, column, ~written.where(bool))


def _unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith(_ESCAPED_FORMULAS) else unmarked(cell)


def _names(batch: Batch, column: Column, words: Text) -> Text:
    _report_unfit(batch, column, words)
    return words.mapped(_composed)


def _report_unfit(batch: Batch, column: Column, words: Text) -> None:
    if any(map(_is_unfit, words.values)):
        message = f"is a spreadsheet error, holds a control character, or exceeds {LONGEST_TEXT:,} characters"
        batch.report(words.mapped(_composed).where(_is_unfit), column.name, message, "Correct the cell.")


def _composed(name: str) -> str:
    """Some systems write é as two characters, and the name must still be the same name."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def _is_unfit(name: str) -> bool:
    return len(name) > LONGEST_TEXT or name in SPREADSHEET_ERRORS or "\0" in name


def _currencies(batch: Batch, column: Column, words: Text) -> Text:
    _report_unfit(batch, column, words)
    codes = words.mapped(str.upper)
    unknown = codes.where(lambda code: code != "" and not is_currency(code))
    batch.report(unknown, column.name, "is not a currency", "Use an ISO 4217 code, such as EUR.")
    return codes


def _kinds(batch: Batch, column: Column, words: Text) -> np.ndarray:
    kinds = _keywords(batch, column, words, batch.options.renames.kinds)
    return np.array([_KIND_NUMBERS[kind] for kind in kinds.values], np.int8)[kinds.codes]


def _choices(batch: Batch, column: Column, words: Text) -> Text:
    choices = _keywords(batch, column, words, renames={})
    return choices.mapped(lambda keyword: "" if keyword == column.default else keyword)


def _keywords(batch: Batch, column: Column, words: Text, renames: dict[str, str]) -> Text:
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
        batch.report(words.where(is_unknown), column.name, message, lambda word: nearest(word, column.choices))
    return words.mapped(keyword_of)
