"""From the key of a report, line or column to the text that a person reads.

A key that has no label, such as an accident year, is shown as it is.
"""

from ledger.domain.terms import Side
from reports.keys import DetailedKey
from reports.locale.english import FAMILY_LABELS, HELD_CONTEXT, HELD_LABELS, LABELS, OF_WHICH, OF_WHICH_NAMES, TITLES
from reports.locale.translation import Language, translate


def label(key: str, language: Language = Language.ENGLISH, side: Side = Side.ISSUED) -> str:
    """As it reads within a statement: "of which CSM released"."""
    name = line_name(key, language, side)
    if is_of_which(key):
        return translate(OF_WHICH, language).format(name=name)
    return name


def line_name(key: str, language: Language = Language.ENGLISH, side: Side = Side.ISSUED) -> str:
    """As it reads on its own: "CSM released"."""
    if isinstance(key, DetailedKey):
        return _detailed_label(key, language)
    if side == Side.HELD and key in HELD_LABELS:
        return translate(HELD_LABELS[key], language, HELD_CONTEXT)
    if is_of_which(key):
        return translate(OF_WHICH_NAMES[key], language)
    if key in LABELS:
        return translate(LABELS[key], language)
    return str(key)


def _detailed_label(key: DetailedKey, language: Language) -> str:
    if key.family not in FAMILY_LABELS:
        return key.detail
    return translate(FAMILY_LABELS[key.family], language).format(detail=key.detail)


def has_label(key: str) -> bool:
    return isinstance(key, DetailedKey) or key in LABELS or is_of_which(key)


def is_of_which(key: str) -> bool:
    return key in OF_WHICH_NAMES


def title_of(name: str, language: Language = Language.ENGLISH) -> str:
    """Of a note, a primary statement or a kind of report."""
    if name in TITLES:
        return translate(TITLES[name], language)
    return label(name, language)
