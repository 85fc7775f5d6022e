"""A cell of any source as text, and a column of text.

Workbooks and DataFrames hold numbers as numbers, and no decimal convention applies to those. Their text therefore
begins with a mark, `TYPED`, that keeps the number 1.234 apart from the characters "1.234". Where a workbook's format
shows such a number with a unit, that follows it after a second mark, `FORMATTED`.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Mask: TypeAlias = NDArray[np.bool_]  # true for the rows that are meant

TYPED = "\x01"  # a control character, which no user types
FORMATTED = "\x02"  # another; after it comes PERCENT_FORMAT, or else SCALED_FORMAT, a currency, or those two
PERCENT_FORMAT = "%"  # the number 0.05 is shown as 5%
SCALED_FORMAT = "/"  # the number 5000 is shown in thousands, or in millions
LONGEST_VALUE = 100  # characters; no number or date is longer, so no more are looked at

# What stands for two faults that a workbook stores without a name
UNNAMED_ERROR = "#ERROR"
NOT_CALCULATED = "#NOT-CALCULATED"
SPREADSHEET_ERRORS = frozenset(
    {"#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", UNNAMED_ERROR, NOT_CALCULATED}
    | {"#VALEUR!", "#NOM?", "#NOMBRE!"}  # in French
)

_MISSING = ("nan", "NaT", "<NA>")  # how NumPy and pandas print a missing value
_LARGEST_IN_DIGITS = 1e16  # from here on, a float no longer holds every whole number


class Text(NamedTuple):
    """A column of text: each distinct value once, and which of them each row has."""

    codes: np.ndarray
    values: list[str]

    def expanded(self) -> np.ndarray:
        return np.array(self.values, dtype=object)[self.codes]

    def where(self, test: Callable[[str], bool]) -> Mask:
        return np.array([test(value) for value in self.values], bool)[self.codes]

    def mapped(self, change: Callable[[str], str]) -> "Text":
        return Text(self.codes, [change(value) for value in self.values])

    def as_numbers(self, number_of: Callable[[str], float]) -> np.ndarray:
        return np.array([number_of(value) for value in self.values], float)[self.codes]


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or str(value) in _MISSING:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, float):
        return TYPED + _float_text(value)
    if hasattr(value, "__float__"):
        return TYPED + str(value)
    return str(value)


def _float_text(value: float) -> str:
    """A whole number has no ".0", since it may be a name: a workbook holds the group 2024 as a float."""
    if value.is_integer() and abs(value) < _LARGEST_IN_DIGITS:
        return str(int(value))
    return repr(float(value))


def unmarked(cell: str) -> str:
    """A typed number as plain digits, and any other cell as it is."""
    return cell[1:].partition(FORMATTED)[0] if cell.startswith(TYPED) else cell


def as_shown(cell: str) -> str:
    """A cell as its user sees it."""
    if cell.startswith(TYPED) and cell.endswith(FORMATTED + PERCENT_FORMAT):
        return f"{100 * float(unmarked(cell)):.12g}%"
    return unmarked(cell).strip()
