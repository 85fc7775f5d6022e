"""Units as people write them: %, bps, k€, EUR '000, in millions of dollars, 6M, years.

One vocabulary serves a cell, a header, a title and a column of currencies. Nothing here knows of a column:
`unit_conversion` decides which unit a number is in, and whether its column can be in that unit.
"""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ledger.domain.money import is_currency
from ledger.inputs.files.cells import LONGEST_VALUE
from ledger.inputs.vocabulary import normalise


class Unit(NamedTuple):
    """At most one of `scale`, `proportion` and `months` is given."""

    name: str = ""  # of that one, in the plural
    scale: Fraction | None = None  # 1,000 for thousands
    proportion: Fraction | None = None  # 1/100 for percent
    months: Fraction | None = None  # 12 for years
    currency: str = ""  # an ISO 4217 code, or a symbol

    @property
    def has_size(self) -> bool:
        return (self.scale, self.proportion, self.months) != (None, None, None)


NO_UNIT = Unit()
UNCLEAR = Unit("two units at once", scale=Fraction(0))  # which fits no column
IN_UNITS = Unit("units", scale=Fraction(1))
PERCENT = Unit("percent", proportion=Fraction(1, 100))
MONTH = Unit("months", months=Fraction(1))
QUARTER = Unit("quarters", months=Fraction(3))
YEAR = Unit("years", months=Fraction(12))


def _by_word(words_by_unit: dict[Unit, str]) -> dict[str, Unit]:
    return {word: unit for unit, words in words_by_unit.items() for word in words.split()}


_SIZES = _by_word(
    {
        Unit("cents", scale=Fraction(1, 100)): "cents centimes",
        IN_UNITS: "units unites",
        Unit("thousands", scale=Fraction(10**3)): "k thousand thousands ths thsd tsd tausend mille millier milliers",
        Unit("millions", scale=Fraction(10**6)): "m mm mn mln mio mios million millions millionen",
        Unit("billions", scale=Fraction(10**9)): "bn bln md mds mrd billion billions milliard milliards",
        PERCENT: "% pct percent percentage pourcent pourcentage",
        Unit("thousandths", proportion=Fraction(1, 1000)): "‰",
        Unit("basis points", proportion=Fraction(1, 10_000)): "bp bps pb pdb",
    }
)
_TIMES = _by_word(
    {
        Unit("days", months=Fraction(12, 365)): "d day days jour jours",
        Unit("weeks", months=Fraction(7 * 12, 365)): "w wk wks week weeks semaine semaines",
        MONTH: "m mo mos mth mths month months mois",
        QUARTER: "q qtr qtrs quarter quarters trimestre trimestres",
        Unit("half-years", months=Fraction(6)): "h halfyear halfyears semestre semestres",
        YEAR: "y dy yr yrs year years an ans annee annees jahr jahre",
    }
)
_CONNECTING_WORDS = frozenset({"in", "en", "of", "de", "d"})

_DOLLARS_AND_PESOS = (
    "USD CAD AUD NZD HKD SGD TWD MXN BRL ARS CLP COP UYU DOP CUP NIO BBD BMD BND BSD BZD FJD GYD JMD KYD LRD NAD SBD "
    "SRD TTD XCD ZWL ZWG MOP WST TOP"
)
_CODES_OF_SYMBOLS = {
    "$": _DOLLARS_AND_PESOS,
    "R$": "BRL",
    "NT$": "TWD",
    "€": "EUR",
    "£": "GBP EGP GIP FKP SHP LBP SYP SSP",
    "¥": "JPY CNY CNH",
    "₹": "INR",
    "₩": "KRW",
    "₽": "RUB",
    "₺": "TRY",
    "kr": "SEK NOK DKK ISK",
    "CFA": "XOF XAF",
}
_CURRENCY_NAMES = {
    **dict.fromkeys(("euro", "euros"), "EUR"),
    **dict.fromkeys(("dollar", "dollars"), "$"),
    **dict.fromkeys(("pound", "pounds"), "£"),
    **dict.fromkeys(("sterling", "stg"), "GBP"),
    **dict.fromkeys(("rmb", "yuan"), "CNY"),
    **dict.fromkeys(("cfa", "fcfa"), "CFA"),
    **{"yen": "JPY", "nis": "ILS", "kr": "kr", "zł": "PLN", "kc": "CZK"},
}
# Away from a number or a scale, these are far more often words or an actuary's abbreviations than currencies.
_CODES_THAT_ARE_WORDS = re.compile("ALL|TOP|CUP|GEL|TRY|PEN|SOS|BOB|MOP|ADP|ESP|SIT|BAD|BAN|STD|BEL|SCR|SAR|XXX")
_OTHER_ABBREVIATION = re.compile("(?:[IiEe][Nn] )?(?:MDS?|PD?B)")  # material damage, and profit sharing in French
_CODE_LENGTH = 3

# Each of these becomes one word of the vocabulary. A bare 1000 is a quantity, and so needs its "in" or "x".
_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), word)
    for pattern, word in (
        (r"(?:(?<![^\W\d])[x×] ?|^[ie]n )([^\W\d]{3} ?|[$€£] ?)?1[,. ']?000[,. ']?000(?!\d)", r" \1 millions "),
        (r"(?:(?<![^\W\d])[x×] ?|^[ie]n )([^\W\d]{3} ?|[$€£] ?)?1[,. ']?000(?!\d)", r" \1 thousands "),
        (r"(?<![\d,.])000[,. ']?000(?:'?s\b)?(?!\d)", " millions "),
        (r"(?<![\d,.])000(?:'?s\b)?(?!\d)", " thousands "),
        (r"\bT(?=€|EUR\b|CHF\b|USD\b)", "thousands "),  # German
        (r"\bbasis[ _]?points?\b|\bpoints? de base\b", "bps"),
        (r"\b(?:per|pour) cent\b", "%"),
        (r"\b(?:per|pour) ?mille\b", "‰"),
        (r"(?<=%) ?(?:p\.? ?a\.?|per annum)$", ""),
        (r"\bhalf[- _]year", "halfyear"),
        (r"\b([km])(?=euros?\b)", r"\1 "),
        (r"\bfrancs? suisses?\b|\bswiss francs?\b", "CHF"),
        (r"\bU\.?S\.? dollars?\b", "USD"),
        (r"\bpounds? sterling\b", "GBP"),
    )
]
_COUNTRY = r"(?<![^\W\d])(?!(?:[KMBQY]|MM|MN|MD|BN)[$£¥])[A-Z]{1,2}"  # as in US$, whereas M$ is millions of dollars
_WORD = re.compile(rf"(?:{_COUNTRY})?[$£¥]|[€₹₩₽₺%‰]|[^\W\d_]+")
_BETWEEN_WORDS = re.compile(r"[\s_.,'’]*")


@lru_cache(4096)
def unit_of(text: str, of_time: bool = False, in_a_cell: bool = False) -> Unit | None:
    """The unit that a whole text names, if it does. `of_time` decides whether M is months or millions."""
    if len(text) > LONGEST_VALUE or (_OTHER_ABBREVIATION.fullmatch(text) and not in_a_cell):
        return None
    if not in_a_cell and not of_time and (scaled := unit_of(text, in_a_cell=True)) and scaled.scale:
        return scaled
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    if not _BETWEEN_WORDS.fullmatch(_WORD.sub("", text)):
        return None
    parts = []
    for word in _WORD.findall(text):
        part = _TIMES.get(normalise(word)) if of_time else _size_or_currency(word, in_a_cell)
        if part:
            parts.append(part)
        elif normalise(word) not in _CONNECTING_WORDS:
            return None
    return combined(parts)


def _size_or_currency(word: str, in_a_cell: bool) -> Unit | None:
    if size := _SIZES.get(word.lower()):
        return size
    if currency := _currency(word, in_a_cell):
        return Unit(currency=currency)
    # As one word, such as kEUR or EURm
    for code, scale in ((word[-_CODE_LENGTH:], word[:-_CODE_LENGTH]), (word[:_CODE_LENGTH], word[_CODE_LENGTH:])):
        size = _SIZES.get(scale.lower())
        if size and size.scale and (currency := _currency(code, in_a_cell=False)):
            return size._replace(currency=currency)
    return None


def _currency(word: str, in_a_cell: bool) -> str:
    if word[-1] in _CODES_OF_SYMBOLS:
        return word
    if named := _CURRENCY_NAMES.get(normalise(word)):
        return named
    code = word.upper()
    if len(code) != _CODE_LENGTH or (_CODES_THAT_ARE_WORDS.fullmatch(code) and not (in_a_cell and word == code)):
        return ""
    return code if is_currency(code) else ""


def combined(parts: list[Unit]) -> Unit | None:
    """One size and one currency at most. A symbol beside its code, as in "USD $", is one currency."""
    sizes = [part for part in parts if part.has_size]
    currencies = sorted({part.currency for part in parts if part.currency}, key=lambda sign: len(codes_of(sign)))
    if not parts or len(sizes) > 1 or not all(codes_of(currencies[0]) <= codes_of(other) for other in currencies):
        return None
    unit = sizes[0] if sizes else NO_UNIT
    if currencies and unit.proportion:
        return None
    return unit._replace(currency=currencies[0]) if currencies else unit


def codes_of(currency: str) -> frozenset[str]:
    """The currencies that a code or a symbol may stand for."""
    if currency in _CODES_OF_SYMBOLS:
        return frozenset(_CODES_OF_SYMBOLS[currency].split())
    if currency[-1] not in _CODES_OF_SYMBOLS:
        return frozenset([currency])
    with_the_symbol = codes_of(currency[-1])
    of_the_country = frozenset(code for code in with_the_symbol if code.startswith(currency[:-1]))
    return of_the_country or with_the_symbol
