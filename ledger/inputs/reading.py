"""The one reader: from paths and DataFrames to drafts of records, or to every problem in them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ledger.domain.errors import Problem, Refused, listed, nearest
from ledger.domain.notices import NoticeCode, notify, progress, warn
from ledger.domain.records import Columns
from ledger.inputs import words
from ledger.inputs.cells import IGNORED_KIND, Batch, as_text
from ledger.inputs.checks import CHECKS, select
from ledger.inputs.drafts import Draft, Part, split
from ledger.inputs.eiopa import eiopa_curves, is_eiopa
from ledger.inputs.layout import Layout, find_layout, header_problems
from ledger.inputs.options import LARGEST_FILE, ReadOptions
from ledger.inputs.problems import Problems
from ledger.inputs.schema import NUMERIC, Table, normalise
from ledger.inputs.sheets import Body, FrameSheet, NotPlain, ParquetSheet, Sheet, TextSheet, Unreadable
from ledger.inputs.tables import TABLES
from ledger.inputs.workbooks import read_workbook

TEXT, WORKBOOKS, PARQUET = (".csv", ".tsv", ".txt", ".tab"), (".xlsx", ".xlsm", ".xls", ".ods"), (".parquet", ".pq")
Key = tuple[str, tuple[str, ...]]


@dataclass
class Reading:
    options: ReadOptions
    drafts: dict[str, dict[Key, Draft]] = field(default_factory=lambda: {name: {} for name in TABLES})
    problems: Problems = field(default_factory=Problems)
    failed: set[str] = field(default_factory=set)  # tables with a sheet that could not be read
    _seen: dict[tuple[str, str], Sheet] = field(default_factory=dict)

    def add(self, table: Table, owner: str, key: tuple[str, ...], parts: Iterable[Part]) -> None:
        drafts = self.drafts.setdefault(table.name, {})
        if (owner, key) not in drafts:
            drafts[owner, key] = Draft(table, owner, key)
        drafts[owner, key].parts.extend(parts)

    def read_sheet(self, sheet: Sheet, chosen: bool) -> bool:
        """`chosen`: the user named this very sheet, so it must be a table. Returns whether it is one."""
        layout = find_layout(sheet, self.options)
        if layout is None:
            if chosen:
                remedy = f"Name it after its table ({listed(TABLES)}), and check its header."
                self.problems.add(sheet.problem("is not a table that can be loaded", remedy))
            return False
        table, before = layout.table, self.problems.count
        for problem in header_problems(sheet, layout, self.options):
            self.problems.add(problem)
        if self.problems.count == before:
            if ignored := [x for x in layout.unknown.values() if normalise(x) not in words.DETAIL]:
                warn(
                    NoticeCode.COLUMNS_IGNORED,
                    f"{sheet.label}: ignored the columns {listed(ignored)}, which {table.name} does not have.",
                )
            try:
                parts = self._parts(sheet, layout, in_batches=True)
            except NotPlain:
                parts = self._parts(sheet, layout, in_batches=False)
            twin = self._seen.setdefault((sheet.digest, sheet.name), sheet)
            if twin is not sheet and table.additive and parts:
                self.problems.add(
                    sheet.problem(f"is a copy of {twin.file}", "Remove one: their rows would be added up.")
                )
            for owner, key, part in parts:
                self.add(table, owner, key, [part])
        if self.problems.count > before:
            self.failed.add(table.name)
        return True

    def _parts(self, sheet: Sheet, layout: Layout, in_batches: bool) -> list[tuple[str, tuple[str, ...], Part]]:
        table = layout.table
        if in_batches and (layout.across or table.name not in ("cashflows", "actuals", "contracts")):
            raise NotPlain
        repeated = {index for name, index in layout.columns.items() if table.column(name).type not in NUMERIC}
        parts: list[tuple[str, tuple[str, ...], Part]] = []
        for body in sheet.body(layout.row, repeated, in_batches):
            batch = _batch(sheet, layout, self.options, body, whole=not in_batches)
            if len(batch.rows):
                batch.parse()
                if "kind" in batch.columns and self.options.renames["kinds"]:
                    select(batch, batch.columns["kind"] != IGNORED_KIND)
            if len(batch.rows) and not batch.problems.count:
                CHECKS.get(table.name, lambda batch: None)(batch)
            if len(batch.rows) and not batch.problems.count:
                parts += split(batch)
            self.problems.extend(batch.problems)
            progress(f"Reading {Path(sheet.file).name}", int(body[1][-1]) if len(body[1]) else 0, 0)
        return parts

    def read_file(self, path: Path, chosen: bool, table: Table | None) -> None:
        try:
            sheets = _open(path, self.options)
            for sheet in sheets:
                sheet.table = sheet.table or (
                    table if len(sheets) == 1 or sheet is sheets[0] and table not in TABLES.values() else None
                )
            found = [self.read_sheet(sheet, chosen and len(sheets) == 1) for sheet in sheets]
        except Unreadable as error:
            if not chosen and path.suffix.lower() == ".txt":
                return notify(NoticeCode.PASSED_OVER, f"Passed over {path}: it is no table.")
            return self.problems.add(Problem(str(error), "Correct it, or save it again as CSV or xlsx.", str(path)))
        except OSError as error:
            return self.problems.add(
                Problem(f"cannot be read ({error.strerror})", "Close it in Excel, or check the path.", str(path))
            )
        if chosen and len(sheets) > 1 and not any(found):
            self.problems.add(Problem("has no sheet that is a table", "Name each sheet after its table.", str(path)))
        for sheet, is_table in zip(sheets, found, strict=True):
            if not sheet.name and not any(map(any, sheet.head)) and not chosen:
                warn(NoticeCode.PASSED_OVER, f"Passed over {sheet.label}: it is empty.")
            elif (
                not is_table
                and sheet.name != "Notes"
                and any(map(any, sheet.head))
                and not (chosen and len(sheets) == 1)
            ):
                warn(
                    NoticeCode.PASSED_OVER,
                    f"Passed over {sheet.label}: neither its name nor its header is that of a table.",
                )
        return None


def _open(path: Path, options: ReadOptions) -> list[Sheet]:
    if path.stat().st_size > LARGEST_FILE:
        raise Unreadable(f"is larger than {LARGEST_FILE // 2**30} GiB; split it")
    with path.open("rb") as file:
        start = file.read(4)
    if path.suffix.lower() in PARQUET or start == b"PAR1":
        return [ParquetSheet(path)]
    if path.suffix.lower() in WORKBOOKS or start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        sheets = read_workbook(path)
        return eiopa_curves(sheets) if is_eiopa(sheets) else sheets
    return [TextSheet(path, options.encoding)]


def _batch(sheet: Sheet, layout: Layout, options: ReadOptions, body: Body, whole: bool) -> Batch:
    """A body's cells by column, without its empty rows, and made long where the layout is wide."""
    arrays, rows = body
    arrays = arrays + [pa.nulls(len(rows))] * (len(layout.header) - len(arrays))
    cells = {name: arrays[index] for name, index in layout.columns.items()}
    batch = Batch(sheet, layout, options, cells, rows, whole, Problems())
    unnamed = [index for index in range(len(arrays)) if index >= len(layout.header) or not layout.header[index]]
    for index in unnamed:
        # A leading column without a name is a row number; anywhere else, a value has slipped out of its column.
        if index > min(layout.columns.values()):
            cells[name := f"{index + 1} (no name)"] = arrays[index]
            remedy = "A separator inside a number or a name needs quotes around it."
            batch.report(as_text(arrays[index]).where(bool), name, "lies outside the header's columns", remedy)
            del cells[name]
    if not whole or not len(rows):
        return batch
    labels = {name: as_text(array) for name, array in cells.items() if layout.table.column(name).type not in NUMERIC}
    filled = {name: text.where(bool) for name, text in labels.items()}
    keep = np.any(list(filled.values()), axis=0) if filled else np.zeros(len(rows), bool)
    if not keep.all():
        for index in (*layout.columns.values(), *layout.spread):
            keep = keep | as_text(arrays[index]).where(bool)
    incomplete = ~np.all([filled[name] for name in layout.table.required if name in filled], axis=0)
    for name, text in labels.items():
        if any(normalise(value) in words.TOTALS for value in text.values if len(value) < 20):
            totals = text.where(lambda value: normalise(value) in words.TOTALS)
            totals &= incomplete | (layout.table.column(name).type != "text")
            batch.report(totals & keep, name, "begins a totals row", "Delete the row: it would count twice.")
            keep = keep & ~totals
    if not keep.all():
        select(batch, keep)
    if layout.across:
        _make_long(batch, {index: arrays[index].filter(pa.array(keep)) for index in layout.spread})
    return batch


def _make_long(batch: Batch, wide: dict[int, pa.Array]) -> None:
    layout, count = batch.layout, len(batch.rows)
    if all(pa.types.is_floating(array.type) or pa.types.is_integer(array.type) for array in wide.values()):
        values = pa.concat_arrays([array.cast(pa.float64(), safe=False) for array in wide.values()])
        filled = values.is_valid().to_numpy(zero_copy_only=False)
    else:
        texts = np.concatenate([as_text(array).expanded() for array in wide.values()])
        values, filled = pa.array(texts, pa.string()), texts != ""
    cell = np.arange(count * len(wide)).reshape(len(wide), count).T.ravel()
    cell = cell[filled[cell]]
    select(batch, cell % max(count, 1))
    batch.places = np.array(list(wide))[cell // max(count, 1)]
    batch.cells[layout.table.value] = values.take(cell)
    batch.cells[layout.across] = pa.array(list(layout.spread.values())).take(cell // max(count, 1))


def _files(path: Path) -> Iterator[tuple[Path, bool]]:
    if not path.is_dir():
        yield path, True
        return
    for child in sorted(path.iterdir()):
        if child.name.startswith(("~$", ".")) or child.suffix.lower() not in (*TEXT, *WORKBOOKS, *PARQUET):
            notify(
                NoticeCode.PASSED_OVER,
                f"Passed over {child}{': folders within a folder are not read' if child.is_dir() else ''}.",
            )
        elif child.is_file():
            yield child, False


def _flattened(sources: Iterable[Any], table: Table | None = None) -> Iterator[tuple[Table | None, Any]]:
    for source in sources:
        if isinstance(source, Mapping):
            for name, value in source.items():
                if name not in TABLES:
                    raise Refused(f"{name!r} is not a table. {nearest(str(name), TABLES)}")
                yield from _flattened([value], TABLES[name])
        elif isinstance(source, list | tuple):
            yield from _flattened(source, table)
        elif isinstance(source, str | os.PathLike) or hasattr(source, "iloc"):
            yield table, source
        else:
            raise Refused(f"A {type(source).__name__} cannot be loaded. Give paths or DataFrames.")


def read(sources: Iterable[Any], options: ReadOptions, only: Table | None = None) -> Reading:
    reading, done = Reading(options), set()
    for table, source in _flattened(sources, only):
        if hasattr(source, "iloc"):
            if source.shape[1]:
                reading.read_sheet(FrameSheet(source, table), chosen=True)
        elif not Path(source).exists():
            reading.problems.add(Problem("does not exist", "Check the path.", str(source)))
        else:
            for path, chosen in _files(Path(source)):
                if path.resolve() not in done:
                    done.add(path.resolve())
                    reading.read_file(path, chosen, table)
    return reading


def read_table(source: Any, table: Table, options: ReadOptions | None = None) -> Columns:
    """One table that is used and not stored, such as a trial balance."""
    reading = read([source], options or ReadOptions(), table)
    reading.problems.refuse_if_any()
    if not reading.drafts.get(table.name):
        raise Refused(f"The {table.name.replace('_', ' ')} given has no rows.")
    return reading.drafts[table.name]["", ()].stacked()
