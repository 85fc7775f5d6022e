"""A sheet of a workbook in any format: from its filled cells to a head and a body.

The body has the rows that hold something, and one empty row for each gap between them, so its size does not depend on
how far apart they lie. A merged range keeps its value in its first cell alone, and is filled in here. A stray value is
refused only when the body is asked for, so that one on a sheet of notes does no harm.
"""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ledger.inputs.files.arrays import from_numpy, from_texts
from ledger.inputs.files.cells import TYPED, Mask, as_shown, unfit_text
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.filled_cells import MOST_REPEATED_CELLS, Area, FilledCells, address
from ledger.inputs.files.sheet import HEAD_ROWS, Body, Grid, Sheet
from ledger.inputs.problems import Origin

FAR_COLUMNS = 26  # past the header's last name; a nearer value has more likely slipped out of its column
FAR_ROWS = 10_000  # empty rows above a value that is alone in its row
MOST_EMPTY_CELLS = 50_000_000  # among the filled rows and columns, where each costs memory

_EMPTY = 0  # the code of an empty cell; any other is the number of its text, from 1


class Tab(NamedTuple):
    """A worksheet as its workbook lists it. Its cells are read only if they are wanted."""

    name: str
    is_hidden: bool
    epoch: dt.date
    read: Callable[[], FilledCells]


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except UnreadableFile:
        raise
    except MemoryError:
        raise UnreadableFile("is too large for this machine's memory", "Save its tables as CSV.") from None
    except Exception:  # a damaged file can make a parser fail in any way
        raise UnreadableFile("is not a workbook that can be opened: it may be damaged or have a password") from None


class Worksheet(Sheet):
    def __init__(self, origin: Origin, tab: Tab) -> None:
        # Sheet's own constructor would need the head, and so the cells.
        self.origin = origin
        self.table = None
        self.is_hidden = tab.is_hidden
        self.epoch = tab.epoch
        self._read = tab.read

    @cached_property
    def cells(self) -> FilledCells:
        with refusing_damage():
            return self._read()

    @cached_property
    def head(self) -> Grid:  # type: ignore[override]
        """Each row ends at its last filled cell."""
        rows, places = self.cells.positions()
        height = min(rows.max(initial=-1) + 1, HEAD_ROWS)
        filled: list[dict[int, str]] = [{} for _ in range(height)]
        for index in np.flatnonzero(rows < height):
            filled[rows[index]][int(places[index])] = self.cells.texts[index]
        for area in self.cells.merged:  # in a header of two rows, some names are merged down into the second
            if area.bottom < height and area.left in filled[area.top]:
                filled[area.bottom].setdefault(area.left, filled[area.top][area.left])
        return [[row.get(place, "") for place in range(max(row, default=-1) + 1)] for row in filled]

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        header_width = len(self.head[header_row])
        self._refuse_vast_block()
        self._refuse_stray_value(header_row, header_width)
        columns = _Columns(self.cells, header_row, header_width, self.origin.sheet)
        for area in self.cells.merged:
            if area.top > header_row:
                columns.fill_in(area)
        yield columns.body()

    def _refuse_vast_block(self) -> None:
        if area := self.cells.left_out:
            block = f"{address(area.top, area.left)}:{address(area.bottom, area.right)}"
            raise UnreadableFile(
                f"repeats values over more than {MOST_REPEATED_CELLS:,} cells of the sheet {self.origin.sheet}, "
                f"as in {block}",
                "Delete those that are stray.",
            )

    def _refuse_stray_value(self, header_row: int, header_width: int) -> None:
        rows, places = self.cells.positions()
        filled_rows, counts = np.unique(rows, return_counts=True)
        is_far_down = np.diff(filled_rows, prepend=0) > FAR_ROWS
        lone_rows = filled_rows[is_far_down & (counts == 1)]
        is_far_right = (rows > header_row) & (places >= header_width + FAR_COLUMNS)
        strays = np.flatnonzero(is_far_right | np.isin(rows, lone_rows))
        if len(strays):
            first = strays[0]
            value = as_shown(self.cells.texts[first])
            cell = address(int(rows[first]), int(places[first]))
            raise UnreadableFile(
                f"has the stray value {value!r:.50} in cell {cell} of the sheet {self.origin.sheet}, "
                "far from the table",
                "Delete it.",
            )


class _Columns:
    """The cells under a header, as a column of codes for each place that holds something."""

    def __init__(self, cells: FilledCells, header_row: int, header_width: int, sheet: str) -> None:
        rows, places = cells.positions()
        under = np.flatnonzero(rows > header_row)
        filled_rows = np.unique(rows[under])
        filled_places = np.unique(places[under])
        if len(filled_rows) * len(filled_places) - len(under) > MOST_EMPTY_CELLS:
            raise UnreadableFile(
                f"has values scattered among more than {MOST_EMPTY_CELLS:,} empty cells of the sheet {sheet}",
                "Delete those that are stray.",
            )
        following_rows = np.append(header_row, filled_rows)[:-1] + 1  # among them is the first of each gap
        self._rows = np.union1d(filled_rows, following_rows)
        self._is_filled = np.isin(self._rows, filled_rows)
        self._width = max(header_width, int(filled_places.max(initial=-1)) + 1)
        self._texts = ["", *cells.texts]
        codes = np.zeros((len(filled_places), len(self._rows)), np.int32)
        codes[filled_places.searchsorted(places[under]), self._rows.searchsorted(rows[under])] = under + 1
        self._codes: dict[int, np.ndarray] = dict(zip(filled_places.tolist(), codes, strict=True))
        self._merged: dict[int, Mask] = {}

    def fill_in(self, area: Area) -> None:
        """A row that holds nothing else stays empty: it only makes the row above it taller."""
        start, stop = self._rows.searchsorted([area.top, area.bottom + 1])
        if start == stop:
            return
        has_first = area.left in self._codes and self._rows[start] == area.top
        first = self._codes[area.left][start] if has_first else _EMPTY
        rows = start + np.flatnonzero(self._is_filled[start:stop])
        places = range(area.left, min(area.right + 1, self._width))
        for place in places:
            self._spoil_hidden_values(place, rows, self._texts[first])
        if first == _EMPTY:
            return
        below = rows[1:]
        codes = self._codes[area.left]
        codes[below[codes[below] == _EMPTY]] = first
        self._mark(area.left, below)
        if self._texts[first].startswith(TYPED):
            for place in places[1:]:
                self._mark(place, rows)

    def _spoil_hidden_values(self, place: int, rows: np.ndarray, shown: str) -> None:
        """A merged range can cover other values than the one that it shows. Nobody can say which is meant."""
        if place not in self._codes:
            return
        codes = self._codes[place]
        for row in rows[codes[rows] != _EMPTY]:
            text = self._texts[codes[row]]
            if text != shown:
                codes[row] = len(self._texts)
                self._texts.append(unfit_text("hidden under a merged cell:", as_shown(text)))

    def _mark(self, place: int, rows: np.ndarray) -> None:
        if len(rows):
            if place not in self._merged:
                self._merged[place] = np.zeros(len(self._rows), bool)
            self._merged[place][rows] = True

    def body(self) -> Body:
        texts = from_texts(self._texts)
        columns = [pa.nulls(len(self._rows))] * self._width
        for place, codes in self._codes.items():
            columns[place] = texts.take(from_numpy(codes))
        return Body(columns, (self._rows + 1).astype(np.int32), self._merged)
