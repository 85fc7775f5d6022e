"""Headers that carry a unit or a count: `rate (%)`, `amount_keur`, `DevelopmentYear`, `Y3`, `6 Mo`."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ledger.inputs.files.cells import LONGEST_VALUE
from ledger.inputs.files.units import NO_UNIT, Unit, combined, unit_of

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SYMBOL = re.compile(r"[%‰$€£¥₹₩₽₺]")
_WORD_BOUNDARY = re.compile(r"(?<=[\s_,/-])(?=\S)|(?<=[a-z])(?=[A-Z%‰$€£¥])|(?<=[A-Za-z])(?=[%‰€'0])")
_SEPARATORS = " _,/-"
_BETWEEN_WORDS = re.compile(r"[\s_,/()\[\]-]+")
_SHORT_UNITS_AT_THE_END = ("bp", "bn", "mn", "yr")
_COUNT = re.compile(
    r"(?P<before>[^\W\d]*?(?:[ _-][^\W\d_]+)?)\.?[ _+-]?(?P<count>[0-9]{1,4}(?:[.,][0-9]+)?) ?(?P<after>[^\W\d]*)\.?"
)
_STEP = re.compile(r"(?:t|lag|dev|development|age|period|step|proj|projection|term)(?![^\W\d_])[ _-]?", re.IGNORECASE)


class Split(NamedTuple):
    name: str
    unit: Unit


class Count(NamedTuple):
    number: Fraction
    unit: Unit


def has_symbol(label: str) -> bool:
    """Names are compared without their symbols, so such a label may look like a name that has no unit."""
    return bool(_SYMBOL.search(label))


@lru_cache(4096)
def splits(label: str, of_time: bool) -> tuple[Split, ...]:
    """Each way to read a header as a name with a unit. The unit is in brackets, or at one end; the longest is first."""
    if len(label) > LONGEST_VALUE:
        return ()
    found = (Split(name, unit) for name, text in _name_and_rest(label) if (unit := unit_of(text, of_time)))
    return tuple(split for split in found if split.name)


def _name_and_rest(label: str) -> Iterator[tuple[str, str]]:
    for bracket in _BRACKETED.finditer(label):
        yield f"{label[: bracket.start()]} {label[bracket.end() :]}".strip(), bracket[1].strip()
    boundaries = [boundary.start() for boundary in _WORD_BOUNDARY.finditer(label)]
    for place in boundaries:
        end = label[place:].strip(_SEPARATORS).replace("(", " ").replace(")", " ").strip()
        if not _is_initials(end) or end.lower() in _SHORT_UNITS_AT_THE_END:
            yield label[:place].strip(_SEPARATORS), end
    for place in reversed(boundaries):
        beginning = label[:place].strip(_SEPARATORS)
        if not _is_initials(beginning):
            yield label[place:], beginning


def _is_initials(text: str) -> bool:
    """Outside brackets, a letter or two are no unit: `premium_m` may be that of men."""
    return text.isalpha() and len(text) <= 2


def unit_in(label: str, of_time: bool) -> Unit | None:
    """The unit of a header whose column is known by other means; None if it has two that cannot go together.

    The header may be nothing but the unit, as `year` is, or have it in two places, as `Paid (€) in thousands` has.
    """
    if not _is_initials(label) and (whole := unit_of(label, of_time)):
        return whole
    if found := splits(label, of_time):
        rest, unit = found[0]
        further = NO_UNIT if of_time else unit_in(rest, of_time)
        return None if further is None else combined(list(dict.fromkeys([unit, further])))
    words = [word for word in _BETWEEN_WORDS.split(label[:LONGEST_VALUE]) if word and not _is_initials(word)]
    in_the_middle = [named for word in words if (named := unit_of(word, of_time)) and named.has_size]
    symbols = [] if of_time or in_the_middle else [unit_of(symbol) or NO_UNIT for symbol in _SYMBOL.findall(label)]
    return combined(list(dict.fromkeys([NO_UNIT, *in_the_middle, *symbols])))


@lru_cache(4096)
def count_in(label: str) -> Count | None:
    """A header that counts time: 12, M12, Year 3, 0,5y, Lag 2. Its decimal mark is its own."""
    parts = _COUNT.fullmatch(label) if len(label) <= LONGEST_VALUE else None
    if not parts:
        return None
    before = parts["before"]
    if step := _STEP.match(before):
        before = before[step.end() :]
    words = f"{before} {parts['after']}".strip(" _")
    unit = unit_of(words, of_time=True) if words else NO_UNIT
    return Count(Fraction(parts["count"].replace(",", ".")), unit) if unit else None


def scale_in_name(name: str) -> Unit | None:
    """Of a file or a sheet, such as `actuals_kEUR`. It may have been converted and kept its name, so this is a hint."""
    for word in _BETWEEN_WORDS.split(name[:LONGEST_VALUE]):
        unit = unit_of(word)
        if unit and unit.scale and (unit.currency or word.lower() == unit.name) and unit.scale > 1:
            return unit
    return None


def may_end_in_a_scale(label: str) -> bool:
    """As `PAID_K` may, though it is not read so."""
    return _BETWEEN_WORDS.split(label)[-1].lower() in ("k", "mm") and len(label) > len("mm")
