"""The one reader: from paths and DataFrames to drafts of records, or to every problem in them.

Each sheet goes the same way, whatever its format. Its table and header are found, its cells are parsed into columns,
its table's checks are applied to them, and its rows are divided among records. A fault stops only its own sheet.

What the user names must be a table, or it is a fault. What is merely found in a folder or a workbook, and is no table,
is passed over with a notice.

Importing this module imports pyarrow, which is slow, so commands that read no files must not import it.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ledger.domain.errors import Problem, Refused, listed, nearest
from ledger.domain.notices import NoticeCode, notify, progress, warn
from ledger.domain.records import BOOK_WIDE, Columns, TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.files import formats, headers
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.body import batch_of
from ledger.inputs.files.columns import parse_columns
from ledger.inputs.files.errors import UnreadableFile, WholeSheetNeeded
from ledger.inputs.files.frames import FrameSheet
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.sheet import Sheet
from ledger.inputs.options import Frame, ReadOptions, Source, is_frame
from ledger.inputs.partition import AddressedPart, partition
from ledger.inputs.problems import Origin
from ledger.inputs.schema import Table
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables import NOTES_SHEET, TABLES


def read(sources: Iterable[Source], options: ReadOptions, only: Table | None = None) -> Reading:
    """`only` is the table that the sources are known to hold."""
    reader = _Reader(options)
    for table, source in _one_by_one(sources, only):
        if isinstance(source, str | os.PathLike):
            reader.read_path(source, table)
        else:
            reader.read_frame(source, table)
    return reader.reading


def read_table(source: Source, table: Table, options: ReadOptions | None = None) -> Columns:
    """One table that is used and not stored, such as a trial balance."""
    reading = read([source], options or ReadOptions(), table)
    reading.problems.refuse_if_any()
    draft = reading.find(table.name, BOOK_WIDE)
    if draft is None:
        raise Refused(f"The {table.name.replace('_', ' ')} given has no rows.")
    return draft.stacked()


def _one_by_one(
    sources: Iterable[object], table: Table | None
) -> Iterator[tuple[Table | None, str | os.PathLike[str] | Frame]]:
    """Each path or DataFrame, with its table where the caller has named one."""
    for source in sources:
        if isinstance(source, Mapping):
            for name, named in source.items():
                if name not in TABLES:
                    raise Refused(f"{name!r} is not a table. {nearest(str(name), TABLES)}")
                yield from _one_by_one([named], TABLES[name])
        elif isinstance(source, list | tuple):
            yield from _one_by_one(source, table)
        elif isinstance(source, str | os.PathLike) or is_frame(source):
            yield table, source
        else:
            raise Refused(f"A {type(source).__name__} cannot be loaded. Give paths or DataFrames.")


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.reading = Reading(options)
        self._options = options
        self._problems = self.reading.problems
        self._files: set[Path] = set()
        self._first_with_content: dict[tuple[str, str], Origin] = {}  # by the file's digest and the sheet's name

    def read_frame(self, frame: Frame, table: Table | None) -> None:
        _, width = frame.shape
        if width:
            self._read_chosen_sheet(FrameSheet(frame, table))

    def read_path(self, source: str | os.PathLike[str], table: Table | None) -> None:
        path = Path(source)
        if not path.exists():
            self._problems.add(Problem("does not exist", "Check the path.", str(source)))
        elif path.is_dir():
            for file in formats.files_in(path):
                self._read_file(file, table, is_chosen=False)
        else:
            self._read_file(path, table, is_chosen=True)

    def _read_file(self, path: Path, table: Table | None, is_chosen: bool) -> None:
        """`is_chosen`: the user named this very file, and not its folder."""
        if path.resolve() in self._files:
            return
        self._files.add(path.resolve())
        try:
            sheets = formats.open_sheets(path, self._options.encoding, TABLES[TableName.CURVES])
            _apply_stated_table(sheets, table)
            if is_chosen and len(sheets) == 1:
                self._read_chosen_sheet(sheets[0])
            else:
                self._read_sheets(path, sheets, is_chosen)
        except UnreadableFile as error:
            if not is_chosen and formats.may_be_prose(path):
                notify(NoticeCode.PASSED_OVER, f"Passed over {path}: it is no table.")
            else:
                self._problems.add(Problem(str(error), "Correct it, or save it again as CSV or xlsx.", str(path)))
        except OSError as error:
            remedy = "Close it in Excel, or check the path."
            self._problems.add(Problem(f"cannot be read ({error.strerror})", remedy, str(path)))

    def _read_chosen_sheet(self, sheet: Sheet) -> None:
        if not self._read_if_table(sheet):
            remedy = f"Name it after its table ({listed(TABLES)}), and check its header."
            self._problems.add(sheet.origin.problem("is not a table that can be loaded", remedy))

    def _read_sheets(self, path: Path, sheets: Sequence[Sheet], is_chosen: bool) -> None:
        are_tables = [self._read_if_table(sheet) for sheet in sheets]
        if is_chosen and sheets and not any(are_tables):
            self._problems.add(Problem("has no sheet that is a table", "Name each sheet after its table.", str(path)))
        for sheet, is_table in zip(sheets, are_tables, strict=True):
            _warn_if_passed_over(sheet, is_table)

    def _read_if_table(self, sheet: Sheet) -> bool:
        """Returns whether the sheet is a table, even one with faults."""
        named = headers.named_tables(sheet, TABLES, self._options)
        layout = headers.find_layout(sheet, named, TABLES, self._options)
        if layout is None:
            return False
        faults_before = self._problems.count
        self._problems.extend(headers.header_problems(sheet.origin, layout, is_named=layout.table in named))
        if self._problems.count == faults_before:
            _warn_of_ignored_columns(sheet.origin, layout)
            self._add_parts(sheet.origin, layout.table, self._parts_of(sheet, layout))
        if self._problems.count > faults_before:
            self.reading.failed.add(layout.table.name)
        return True

    def _parts_of(self, sheet: Sheet, layout: Layout) -> list[AddressedPart]:
        if layout.table.large and not layout.across:
            try:
                return self._read_rows(sheet, layout, is_whole=False)
            except WholeSheetNeeded:
                pass
        return self._read_rows(sheet, layout, is_whole=True)

    def _read_rows(self, sheet: Sheet, layout: Layout, is_whole: bool) -> list[AddressedPart]:
        repetitive = {place for name, place in layout.places.items() if not layout.table.column(name).holds_numbers}
        read_bodies = sheet.whole if is_whole else sheet.batches
        parts: list[AddressedPart] = []
        for body in read_bodies(layout.row, repetitive):
            batch = batch_of(body, sheet.origin, layout, self._options, is_whole)
            _parse_and_check(batch, sheet.point_by_default)
            if _is_sound(batch):
                parts += partition(batch, sheet.is_rearranged)
            if batch.has_negatives:
                self.reading.with_negatives.add(sheet.origin)
            self._problems.absorb(batch.problems)
            last_row = int(body.row_numbers[-1]) if len(body.row_numbers) else 0
            progress(f"Reading {Path(sheet.origin.file).name}", last_row, 0)
        return parts

    def _add_parts(self, origin: Origin, table: Table, parts: list[AddressedPart]) -> None:
        first = self._first_with_content.setdefault((origin.digest, origin.sheet), origin)
        if first is not origin and table.additive and parts:
            self._problems.add(
                origin.problem(f"is a copy of {first.file}", "Remove one: their rows would be added up.")
            )
        for owner, key, part in parts:
            self.reading.add(table, owner, key, [part])


def _apply_stated_table(sheets: Sequence[Sheet], table: Table | None) -> None:
    """A workbook's sheets are known by their own names, unless one table alone is wanted of it: that is its first."""
    if len(sheets) == 1 or (sheets and not isinstance(table, StoredTable)):
        sheets[0].table = sheets[0].table or table


def _parse_and_check(batch: Batch, point_by_default: bool) -> None:
    if len(batch):
        parse_columns(batch, point_by_default)
    table = batch.layout.table
    if _is_sound(batch) and isinstance(table, StoredTable) and table.check_rows:
        table.check_rows(batch)


def _is_sound(batch: Batch) -> bool:
    """Whether it has rows for the next step, and no fault that would mislead it."""
    return len(batch) > 0 and not batch.problems.count


def _warn_of_ignored_columns(origin: Origin, layout: Layout) -> None:
    if ignored := headers.unknown_labels(layout):
        warn(
            NoticeCode.COLUMNS_IGNORED,
            f"{origin.label}: ignored the columns {listed(ignored)}, which {layout.table.name} does not have.",
        )


def _warn_if_passed_over(sheet: Sheet, is_table: bool) -> None:
    """A workbook's empty sheets, and the notes of our own template, are not worth a word."""
    origin = sheet.origin
    if sheet.is_empty:
        if not origin.sheet:
            warn(NoticeCode.PASSED_OVER, f"Passed over {origin.label}: it is empty.")
    elif not is_table and origin.sheet != NOTES_SHEET:
        warn(NoticeCode.PASSED_OVER, f"Passed over {origin.label}: neither its name nor its header is that of a table.")
