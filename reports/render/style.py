"""The language and scale in which figures are shown.

Figures are written as in financial statements: thousands are set apart, a negative figure is in brackets, and a nil
amount is a dash. Scaling only changes what is shown; the report keeps every minor unit.
"""

from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum

from ledger.domain.errors import Refused
from reports.locale import Language
from reports.rows import Cell, Ratio

NIL = "-"
_RATIO_DECIMALS = 3  # a tenth of a point
# French has a decimal comma, and a narrow no-break space between thousands.
_FRENCH_MARKS = str.maketrans(",.", "\u202f,")


class Scale(StrEnum):
    UNITS = "units"
    THOUSANDS = "thousands"
    MILLIONS = "millions"


class Style:
    def __init__(self, language: str = Language.ENGLISH, scale: str = Scale.UNITS) -> None:
        try:
            self.language = Language(language)
            self.scale = Scale(scale)
        except ValueError:
            raise Refused(
                f"The language is one of {', '.join(Language)}; the scale, one of {', '.join(Scale)}."
            ) from None

    def number(self, cell: Cell) -> str:
        """A float is a rate, and is shown as a percentage. What is neither a rate nor an amount is shown as it is."""
        match cell:
            case None:
                return ""
            case Ratio():
                digits = f"{abs(cell):,.1%}"
            case float():
                digits = f"{abs(cell):,.3%}"
            case Decimal() if cell:
                digits = f"{abs(self._scaled(cell)):,f}"
            case Decimal():
                return NIL
            case _:
                return str(cell)
        if self.language is Language.FRENCH:
            digits = digits.translate(_FRENCH_MARKS)
        return f"({digits})" if self.is_in_brackets(cell) else digits

    def is_in_brackets(self, cell: Cell) -> bool:
        """An amount that the scale rounds to nothing has no sign."""
        if isinstance(cell, Decimal):
            return self._scaled(cell) < 0
        if isinstance(cell, Ratio):
            return round(cell, _RATIO_DECIMALS) < 0
        return isinstance(cell, float) and cell < 0

    def _scaled(self, amount: Decimal) -> Decimal:
        match self.scale:
            case Scale.UNITS:
                return amount
            case Scale.THOUSANDS:
                return amount.scaleb(-3).quantize(Decimal("1"), ROUND_HALF_UP)
            case Scale.MILLIONS:
                return amount.scaleb(-6).quantize(Decimal("0.1"), ROUND_HALF_UP)
