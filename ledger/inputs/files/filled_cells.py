"""The filled cells of a worksheet, each with its position.

A worksheet has seventeen billion positions, and a stray cell may be at the last of them. So only what is filled is
kept, and a cell costs the same wherever it lies. Rows and places count from 0.
"""

import re
from array import array
from collections import defaultdict
from functools import cache
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from ledger.inputs.files.cells import INVISIBLE

# A few bytes of a file can ask for a whole block of cells. This many fit in a few hundred megabytes.
MOST_REPEATED_CELLS = 1_500_000
_REPEATS_PER_CELL = 100  # allowed besides, since a large table may well have runs of equal values

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


class Area(NamedTuple):
    """A rectangle of cells, with its last row and its last place."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, reference: str) -> "Area":
        """From a reference such as B2:C5, or B2."""
        corners = [(int(digits) - 1, place_of(letters)) for letters, digits in _ADDRESS.findall(reference)]
        rows, places = zip(*corners, strict=True)
        return cls(min(rows), min(places), max(rows), max(places))

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)


class FilledCells:
    """Where a position is given twice, the later cell counts."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.merged: list[Area] = []
        self.left_out: Area | None = None  # the first block that was too large to keep
        self._rows = array("i")
        self._places = array("i")
        self._repeated = 0

    def add(self, row: int, place: int, text: str) -> None:
        if not is_blank(text):
            self._rows.append(row)
            self._places.append(place)
            self.texts.append(text)

    def fill(self, area: Area, text: str) -> None:
        """The same text in every cell of an area."""
        written_out = len(self.texts) - self._repeated
        if area.size == 1 or is_blank(text):
            self.add(area.top, area.left, text)
        elif self._repeated + area.size > MOST_REPEATED_CELLS + _REPEATS_PER_CELL * written_out:
            self.add(area.top, area.left, text)
            self.left_out = self.left_out or area
        else:
            self._repeated += area.size
            places = array("i", range(area.left, area.right + 1))
            for row in range(area.top, area.bottom + 1):
                self._rows.extend([row] * len(places))
                self._places.extend(places)
            self.texts += [text] * area.size

    def positions(self) -> tuple[np.ndarray, np.ndarray]:
        """The row and the place of each of the texts."""
        return np.array(self._rows, np.int32), np.array(self._places, np.int32)

    def by_column(self) -> dict[int, dict[int, str]]:
        """The texts by place, and then by row."""
        columns: dict[int, dict[int, str]] = defaultdict(dict)
        for row, place, text in zip(self._rows, self._places, self.texts, strict=True):
            columns[place][row] = text
        return dict(columns)


def is_blank(text: str) -> bool:
    return not text.strip().strip(INVISIBLE)


@cache
def place_of(letters: str) -> int:
    """A is 0, Z is 25 and AA is 26."""
    number = 0
    for letter in letters.replace("$", "").upper():
        number = len(ascii_uppercase) * number + ascii_uppercase.index(letter) + 1
    return number - 1


def address(row: int, place: int) -> str:
    """As an editor names the cell, such as B2."""
    letters = ""
    while place >= 0:
        letters = ascii_uppercase[place % len(ascii_uppercase)] + letters
        place = place // len(ascii_uppercase) - 1
    return f"{letters}{row + 1}"
