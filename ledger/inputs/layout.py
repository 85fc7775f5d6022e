"""Which table a sheet holds, where its header is, and what each column means."""

import difflib
import re
from dataclasses import dataclass, field
from pathlib import Path

from ledger.domain.errors import Problem, listed, nearest
from ledger.inputs import datetext, numbers, words
from ledger.inputs.options import ReadOptions
from ledger.inputs.schema import Table, normalise
from ledger.inputs.sheets import TYPED, Sheet
from ledger.inputs.tables import TABLES

IGNORE = "ignore"
_COUNTED = re.compile(r"(?:m|t|month|mois|y)?[ _]?(\d+(?:[.,]\d+)?) ?(?:y|years?|ans?)?", re.I)


@dataclass
class Layout:
    table: Table
    row: int
    header: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    across: str = ""  # in a wide layout, the column whose values are in the header
    spread: dict[int, str] = field(default_factory=dict)  # those values, by place
    unknown: dict[int, str] = field(default_factory=dict)
    twice: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        present = {*self.columns, *((self.across, self.table.value) if self.across else ())}
        missing = [name for name in self.table.required if name not in present]
        if self.table.one_of and not present & set(self.table.one_of):
            missing.append(self.table.one_of[0])
        return missing

    @property
    def fit(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.columns) + bool(self.across), -len(self.unknown)


def _across(table: Table, name: str, label: str, options: ReadOptions) -> str | None:
    """The value of the column `name` that a header stands for, if any."""
    if name == "kind":
        renamed = options.renames["kinds"].get(normalise(label), label)
        return words.keywords(table.column("kind")).get(normalise(renamed))
    if name == "date":
        return label if datetext.readings(label) else None
    match = _COUNTED.fullmatch(label)
    if match and (values := numbers.readings(match[1], small=True)) and (value := max(values.values())) < 1900:
        return f"{TYPED}{value:g}"
    return None


def _lay_out(table: Table, row: int, cells: list[str], options: ReadOptions) -> Layout:
    layout, names = Layout(table, row, [cell.lstrip(TYPED).strip() for cell in cells]), words.column_names(table)
    for index, label in enumerate(layout.header):
        renamed = options.renames["columns"].get(normalise(label), label)
        tag = table.tags and re.fullmatch(r"tag[.:_ ] *(.+)", renamed, re.I)
        name = f"tag.{tag[1].lower()}" if tag else names.get(normalise(renamed))
        if name in layout.columns:
            layout.twice.append(label)
        elif name:
            layout.columns[name] = index
        elif label and IGNORE not in (renamed, options.renames["kinds"].get(normalise(label))):
            layout.unknown[index] = label
    if layout.columns and table.value not in layout.columns:
        for name in table.across:
            if name not in layout.columns and not (name in table.one_of and set(table.one_of) & set(layout.columns)):
                spread = {i: v for i, label in layout.unknown.items() if (v := _across(table, name, label, options))}
                if len(spread) > len(layout.spread):
                    layout.across, layout.spread = name, spread
        layout.unknown = {index: label for index, label in layout.unknown.items() if index not in layout.spread}
    return layout


def _named_tables(sheet: Sheet, options: ReadOptions) -> list[Table]:
    if sheet.table:
        return [sheet.table]
    for name in filter(None, (sheet.name, Path(sheet.file).stem)):
        for theirs, ours in options.renames["tables"].items():
            if normalise(name).startswith(theirs) and ours in TABLES:
                return [TABLES[ours]]
        parts = [normalise(part) for part in re.findall(r"[^\W\d_]+", name)][:20]
        runs = {"".join(parts[i:j]) for i in range(len(parts)) for j in range(i + 1, len(parts) + 1)}
        if found := [table for table in TABLES.values() if runs & set(words.table_names(table))]:
            return found
    return []


def find_layout(sheet: Sheet, options: ReadOptions) -> Layout | None:
    """By the sheet's name, else by its header. None where it is no table of ours."""

    def best(tables: list[Table]) -> Layout | None:
        found = None
        for row, cells in enumerate(sheet.head):
            for layout in (_lay_out(table, row, cells, options) for table in tables):
                found = layout if found is None or layout.fit > found.fit else found
            if found and not found.missing and len(found.columns) > 1:
                break
        return found

    named = best(_named_tables(sheet, options))
    if named and (sheet.table or not named.missing):
        return named
    by_header = best([table for table in TABLES.values() if table.required])
    if named and named.columns and not (by_header and by_header.fit > (True, *named.fit[1:])):
        return named
    if by_header and (not by_header.missing or (len(by_header.missing) == 1 and len(by_header.columns) > 2)):
        return by_header
    exactly_named = named and normalise(sheet.name or Path(sheet.file).stem) == normalise(named.table.name)
    return named if exactly_named else None


def header_problems(sheet: Sheet, layout: Layout, options: ReadOptions) -> list[Problem]:
    table, row = layout.table, layout.row + 1
    found = [sheet.problem("names a column twice", "Remove one.", row=row, value=label) for label in layout.twice]
    found += [
        sheet.problem("names a column twice", "Remove one.", row=row, value=layout.header[index])
        for index in layout.spread
        if layout.header[index] in layout.header[:index]
    ]
    absent = {normalise(column.name): column.name for column in table.columns if column.name not in layout.columns}
    if table.name == "actuals" and table not in _named_tables(sheet, options):
        absent["valuationdate"] = "valuation_date"  # or a misspelt estimate would pass for cash
    missing = layout.missing
    for label in layout.unknown.values():
        if normalise(label) in words.DETAIL:
            continue
        if close := difflib.get_close_matches(normalise(label), list(absent), 1, 0.8):
            remedy = f"Did you mean {absent[close[0]]!r}? If not, map it to {IGNORE!r} with --mapping."
            found.append(sheet.problem(f"is not a column of {table.name}", remedy, row=row, value=label))
            missing = [name for name in missing if name != absent[close[0]]]
        elif layout.across:
            hint = nearest(label, table.column("kind").choices) if layout.across == "kind" else ""
            remedy = f"{hint} Remove it, or with --mapping rename it or map it to {IGNORE!r}.".strip()
            found.append(sheet.problem(f"is neither a column nor a {layout.across}", remedy, row=row, value=label))
    if missing:
        remedy = f"The header has: {listed(filter(None, layout.header), 12)}. Add it, or rename one with --mapping."
        found.append(sheet.problem(f"the table {table.name} needs the column {', '.join(missing)}", remedy, row=row))
    return found
