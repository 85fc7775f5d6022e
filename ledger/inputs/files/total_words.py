"""The words that mark a total: "Total", "Sous-total", "Motor Total", or the "All" of a pivot table."""

import re
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text, is_text

_LONGEST_LABEL = 60  # characters; a longer text is a description
_TOTAL = r"(?:(?:grand|sub|sous)?[ _-]?tota(?:ls?|ux)|(?:zwischen)?summe|gesamt|ergebnis)"
_PARTLY_A_TOTAL = re.compile(
    rf"^\W*{_TOTAL}(?![^\W\d_])|(?<![^\W\d_]){_TOTAL}\W*$|^(?:sum of|somme de) |^all(?= \w+s$|$)", re.IGNORECASE
)
_OF_INSURANCE = re.compile(
    r"total[ _-]?(?:loss|disab|permanent|and permanent|theft)|vol total|sinistre total|all (?:risks|perils)",
    re.IGNORECASE,
)
# Two quick searches, which between them find every such word
_TELLING_BYTES = (b"tot", b"sum", b"somme", b"all", b"ensemble", b"cumul", b"gesamt", b"ergebnis")
_MAY_HOLD_ONE = r"(?i)tota|summe|gesamt|ergebnis|^\W*(?:tot|sum|somme|all|ensemble|cumul)\b"


class Wording(IntEnum):
    ORDINARY = 0
    PARTLY = 1  # with other words, as in "Motor Total" and "Total Energies"
    WHOLLY = 2


def wording_of(label: str) -> Wording:
    if len(label) > _LONGEST_LABEL:
        return Wording.ORDINARY
    if vocabulary.is_total(label):
        return Wording.WHOLLY
    if _PARTLY_A_TOTAL.search(label) and not _OF_INSURANCE.search(label):
        return Wording.PARTLY
    return Wording.ORDINARY


def what_is_totalled(label: str) -> str:
    """The other words of a label that is partly that of a total, normalised."""
    return vocabulary.normalise(_PARTLY_A_TOTAL.sub("", label))


def wordings_of(cells: pa.Array) -> np.ndarray | None:
    """Of each cell; None if all are ordinary."""
    texts = cells.dictionary if pa.types.is_dictionary(cells.type) else cells
    if not is_text(texts) or (characters := texts.buffers()[-1]) is None:
        return None
    in_lower_case = characters.to_pybytes().lower()
    if not any(word in in_lower_case for word in _TELLING_BYTES):
        return None
    possible = texts.filter(pc.match_substring_regex(texts, _MAY_HOLD_ONE))
    if not any(map(wording_of, as_text(possible).values)):
        return None
    return as_text(cells).as_numbers(wording_of).astype(np.int8)
