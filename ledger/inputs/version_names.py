"""Names that mark a version of a file or a sheet: `cashflows_v2`, `actuals - Copy`, `claims (2)`, `curves old`."""

import re
from functools import lru_cache
from pathlib import Path

from ledger.inputs.problems import FRAME_NAME, Origin
from ledger.inputs.vocabulary import normalise

_WORD_OF_A_VERSION = re.compile(
    r"version|revision|copy|copie|kopie|old|ancien|ancienne|final|finale|draft|brouillon|rerun|revised|corrected|"
    r"corrige|updated|edited|fixed|backup|bak|previous|prev|original|orig|latest"
)
_NUMBERED_VERSION = re.compile(r"\(\d+\)|(?<![^\W_])(?:v|ver|version|rev|copy|rerun)[ _]?\d+(?:\.\d+)?", re.IGNORECASE)
_WORD = re.compile(r"[^\W_]+")


def has_word_of_a_version(name: str) -> bool:
    return _plain_words(name) != _words(name)


def are_named_as_versions(first: Origin, second: Origin) -> bool:
    """The names differ only in their format, or in words such as v2, perhaps with a date."""
    if first.file.startswith(FRAME_NAME) or second.file.startswith(FRAME_NAME):
        return False
    names = [f"{Path(origin.file).with_suffix('')} {origin.sheet}" for origin in (first, second)]
    if names[0] == names[1]:
        return True
    shorter, longer = sorted(names, key=lambda name: len(_plain_words(name)))
    common = len(_plain_words(shorter))
    further = _plain_words(longer)[common:]
    is_dated_version = has_word_of_a_version(longer) and all(word.isdigit() for word in further)
    is_the_same_file = _plain_words(longer)[:common] == _plain_words(shorter) and (not further or is_dated_version)
    return is_the_same_file and _marks(shorter) != _marks(longer)


def _marks(name: str) -> tuple[list[str], set[str]]:
    return _NUMBERED_VERSION.findall(name.lower()), set(_words(name)) - set(_plain_words(name))


@lru_cache(1024)
def _words(name: str) -> tuple[str, ...]:
    return tuple(map(normalise, _WORD.findall(_NUMBERED_VERSION.sub(" version ", name))))


def _plain_words(name: str) -> tuple[str, ...]:
    return tuple(word for word in _words(name) if not _WORD_OF_A_VERSION.fullmatch(word))
