"""Numbers as people write them: 1,234.50, 1 234,50 €, (1'234.5), 12,34,567 or 5%.

One cell seldom shows which decimal mark its file uses, so a text is read under each. `conventions` then chooses one
for the whole column.
"""

import re
from decimal import Decimal

from ledger.inputs.files.cells import LONGEST_VALUE, TYPED, unmarked
from ledger.inputs.options import DecimalMark

_CURRENCY = re.compile(r"(?:\b[A-Z]{1,2})?[$€£¥₹₩₽₺]|(?<![A-Za-z])(?:[A-Z]{3}|kr\.?|zł|Kč)(?![A-Za-z])")
_NEGATIVE = re.compile(r"\((.*)\)|-(.*)|(.*)-", re.DOTALL)  # in brackets, or with a minus before or after
_PERCENTAGE = re.compile(r"[^%]*%[)\- ]*")  # one percent sign, with nothing after it but the end of a negative
_NIL = "-"  # how the accounting format shows zero
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u2007", " ") | dict.fromkeys("’ʼ", "'") | dict.fromkeys("−–—", "-")
)


def _grammar(decimal_mark: str, separator: str, *other_groupings: str) -> re.Pattern[str]:
    """A space or an apostrophe separates thousands under either convention."""
    thousands = rf"[1-9]\d{{0,2}}(?P<separator>[{separator} '])\d{{3}}(?:(?P=separator)\d{{3}})*"
    whole = "|".join([r"\d*", thousands, *other_groupings])
    fraction = rf"[{decimal_mark}](?P<fraction>\d*)"
    exponent = r"[eE][-+]?\d{1,3}"
    return re.compile(rf"(?P<whole>{whole})(?:{fraction})?(?P<exponent>{exponent})?", re.ASCII)


_LAKHS = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # the Indian grouping
_GRAMMARS: dict[str, re.Pattern[str]] = {
    DecimalMark.POINT: _grammar(".", ",", _LAKHS),
    DecimalMark.COMMA: _grammar(",", "."),
}


def meanings(text: str, is_rate: bool) -> dict[str, float]:
    """What a text means under each decimal mark that can read it; nothing, where it is no number.

    A rate may carry a percent sign, and is too small to have a thousands separator.
    """
    if text.startswith(TYPED):
        return dict.fromkeys(_GRAMMARS, float(unmarked(text)))
    text = _CURRENCY.sub("", text[:LONGEST_VALUE].translate(_TYPOGRAPHY)).strip()
    if text == _NIL:
        return dict.fromkeys(_GRAMMARS, 0.0)
    is_percentage = is_rate and _PERCENTAGE.fullmatch(text)
    if is_percentage:
        text = text.replace("%", "").strip()
    negative = _NEGATIVE.fullmatch(text)
    digits = negative[negative.lastindex or 0] if negative else text.removeprefix("+")
    found = {}
    for mark, grammar in _GRAMMARS.items():
        size = _size(digits.strip(), grammar, is_rate)
        if size is None:
            continue
        if is_percentage:
            size = size.scaleb(-2)  # in decimal, so that 7% is the same float as 0.07
        found[mark] = -float(size) if negative else float(size)
    return found


def _size(digits: str, grammar: re.Pattern[str], is_rate: bool) -> Decimal | None:
    parts = grammar.fullmatch(digits)
    if not parts or not (parts["whole"] or parts["fraction"]):
        return None
    if is_rate and parts["separator"]:
        return None
    whole = re.sub(r"\D", "", parts["whole"])
    return Decimal(f"{whole or 0}.{parts['fraction'] or 0}{parts['exponent'] or ''}")
