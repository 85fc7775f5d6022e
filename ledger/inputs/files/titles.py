"""What the rows around a header say about units: "Amounts in EUR thousands", "(k€)", "Development year".

A title is prose, so a unit counts only where it cannot be anything else. "Claims over EUR 1 million" names a quantity,
and "Reporting currency: EUR" does not say what the amounts are in.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ledger.inputs.files.cells import as_shown
from ledger.inputs.files.units import Unit, unit_of
from ledger.inputs.vocabulary import normalise

_LONGEST_TITLE = 300  # characters of a row
_MOST_WORDS_IN_A_UNIT = 6  # as in "in thousands of U.S. dollars"
_SEGMENT = re.compile(r"[(\[]([^()\[\]]*)[)\]]|((?:[^()\[\]:;|,–—]|,(?=\d))+)")
_PREPOSITIONS = ("in", "en")
_OF = re.compile(r"(?:of|de|des)$|d['’]", re.IGNORECASE)
_UNIT_KEYS = frozenset(
    {"unit", "units", "unite", "unites", "scale", "echelle", "amounts", "montants", "figures"}
    | {"currency", "ccy", "devise", "monnaie"}
)
_BEFORE_A_TIME = frozenset({"development", "developpement", "dev", "projection", "term", "maturity", "age"})
_AFTER_A_TIME = re.compile(r"(?:de|of) (?:d[eé]velop|projection)", re.IGNORECASE)
_SCALE_IN_FULL = re.compile(r"thousands|milli(?:on|er|ard)s|billions|['’]000|000['’]?s", re.IGNORECASE)
_PLURAL_TIME = re.compile(r"s$", re.IGNORECASE)


class TitleUnit(NamedTuple):
    unit: Unit
    row: int  # as the user's editor numbers it
    words: str


class _Segment(NamedTuple):
    """A part of a title between punctuation marks."""

    words: list[str]
    is_set_apart: bool  # by brackets, by a key such as "Unit:", or as all of its row
    precedes_a_number: bool


def units_in_title(cells: list[str], row: int) -> Iterator[TitleUnit]:
    text = ": ".join(filter(None, map(as_shown, cells))).replace(" - ", ": ")[:_LONGEST_TITLE]
    for segment in _segments(text):
        for unit, words in (*_runs(segment, of_time=False), *_runs(segment, of_time=True)):
            yield TitleUnit(unit, row, words)


def _segments(text: str) -> Iterator[_Segment]:
    found = [(match[1] is not None, (match[1] or match[2] or "").strip()) for match in _SEGMENT.finditer(text)]
    found = [(is_bracketed, words) for is_bracketed, words in found if words]
    for index, (is_bracketed, words) in enumerate(found):
        follows_a_key = index > 0 and normalise(found[index - 1][1]) in _UNIT_KEYS
        if follows_a_key and words[0].isdigit():
            words = words if words.startswith("0") else f"x{words}"  # "Scale: 1000"
        precedes_a_number = index + 1 < len(found) and found[index + 1][1][0].isdigit()
        yield _Segment(words.split(), is_bracketed or follows_a_key or len(found) == 1, precedes_a_number)


def _runs(segment: _Segment, of_time: bool) -> Iterator[tuple[Unit, str]]:
    """The longest runs of words that name a unit, where what stands around them bears that out."""
    words = segment.words
    start = 0
    while start < len(words):
        for end in range(min(start + _MOST_WORDS_IN_A_UNIT, len(words)), start, -1):
            text = " ".join(words[start:end])
            is_unfinished = words[end - 1].lower() in (*_PREPOSITIONS, "of", "de")
            if not is_unfinished and (unit := unit_of(text, of_time)):
                is_certain = _is_a_time if of_time else _is_a_size_or_currency
                if not _is_a_quantity(words, start, end) and is_certain(segment, start, end, unit):
                    yield unit, text
                start = end - 1
                break
        start += 1


def _is_a_quantity(words: list[str], start: int, end: int) -> bool:
    """As in "EUR 1 million", unless the number is a year: "Claims 2024 EUR thousands"."""
    if words[start].lower() in _PREPOSITIONS:
        return end < len(words) and words[end][0].isdigit() and not _is_a_year(words[end])
    around = words[max(start - 1, 0) : start] + words[end : end + 1]
    return any(re.fullmatch(r"\D?[\d.,]*\d", word) and not _is_a_year(word) for word in around)


def _is_a_year(word: str) -> bool:
    return bool(re.fullmatch(r"(?:19|20)\d\d", word))


def _is_a_size_or_currency(segment: _Segment, start: int, end: int, unit: Unit) -> bool:
    words = segment.words
    text = " ".join(words[start:end])
    if end < len(words) and _OF.match(words[end]):
        return False  # thousands of policies
    if words[start].lower() in _PREPOSITIONS or (unit.scale and (unit.currency or _SCALE_IN_FULL.search(text))):
        return True
    are_initials = len(text) <= 2 and text.isupper()  # "Annuitants (M)"
    return segment.is_set_apart and end - start == len(words) and not are_initials


def _is_a_time(segment: _Segment, start: int, end: int, unit: Unit) -> bool:
    """Titles such as "Accident year" and "Year: 2024" are about something else."""
    words = segment.words
    is_last = end == len(words)
    if len(words[end - 1]) == 1 or (is_last and segment.precedes_a_number and not _PLURAL_TIME.search(words[-1])):
        return False
    if not is_last:
        return bool(_AFTER_A_TIME.match(" ".join(words[end:])))
    if start > 0 and normalise(words[start - 1]) in _BEFORE_A_TIME:
        return True
    is_introduced = words[start].lower() in _PREPOSITIONS or (start == 0 and segment.is_set_apart)
    return is_introduced and bool(_PLURAL_TIME.search(words[-1]))
