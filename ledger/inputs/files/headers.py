"""Which table a sheet holds, which of its rows is the header, and what is wrong with that header.

The name of the sheet or its file is believed first. Where the name says nothing, or the header does not bear it out,
every table is tried on the header. A header that is nearly right is accepted here and refused afterwards, so that the
user hears of the one misspelt column and not that the sheet is no table.
"""

import difflib
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path

from ledger.domain.errors import Problem, listed, nearest
from ledger.domain.formats import FIRST_FORMAT
from ledger.inputs import vocabulary
from ledger.inputs.files import mapped_cells
from ledger.inputs.files.header_columns import lay_out
from ledger.inputs.files.layout import Fit, Layout
from ledger.inputs.files.sheet import Sheet
from ledger.inputs.mapping import IGNORE, SheetMapping
from ledger.inputs.problems import Origin
from ledger.inputs.schema import ColumnType, Table
from ledger.inputs.vocabulary import normalise

_MOST_NAME_WORDS = 20  # every run of words in a name is tried, and there are quadratically many
_MISSPELLING_LIKENESS = 0.8  # one wrong letter in five
_MOST_HEADERS_SHOWN = 12  # enough to recognise the row by


def named_tables(sheet: Sheet, tables: Mapping[str, Table], table_by_prefix: Mapping[str, str]) -> list[Table]:
    """The tables that the sheet's name, or else the file's name, says it may be."""
    for name in filter(None, (sheet.origin.sheet, Path(sheet.origin.file).stem)):
        for theirs, ours in table_by_prefix.items():
            if normalise(name).startswith(theirs) and ours in tables:
                return [tables[ours]]
        found = [table for table in tables.values() if names_table(name, table)]
        if found:
            return found
    return []


def names_table(name: str, table: Table) -> bool:
    return not _phrases_in(name).isdisjoint(vocabulary.table_names(table))


@lru_cache(64)
def _phrases_in(name: str) -> set[str]:
    """Every run of consecutive words, so that "Q4 cash flows final" is found to name `cashflows`."""
    words = [normalise(word) for word in re.findall(r"[^\W\d_]+", name)][:_MOST_NAME_WORDS]
    return {"".join(words[start:end]) for start in range(len(words)) for end in range(start + 1, len(words) + 1)}


def stated_layout(sheet: Sheet, table: Table, mapping: SheetMapping) -> Layout | None:
    """Of a sheet whose table the caller, its format or the mapping gives. None only if it has no rows."""
    return _best_layout(sheet, [table], mapping)


def find_layout(sheet: Sheet, named: list[Table], tables: Mapping[str, Table], mapping: SheetMapping) -> Layout | None:
    """The sheet's layout as one of the `named` tables, or else as any other; None where it is no table of ours."""
    by_name = _best_layout(sheet, named, mapping)
    if by_name and not by_name.missing:
        return by_name
    # A table without required columns would fit any header.
    by_header = _best_layout(sheet, [table for table in tables.values() if table.required], mapping)
    if by_name and by_name.places and not _overrules(by_header, by_name):
        return by_name
    if by_header and (by_header.places or by_header.across) and _is_nearly_complete(by_header):
        return by_header
    if by_name and _has_exact_name(sheet.origin, by_name.table):
        return by_name
    return None


def rivals(layout: Layout, tables: Mapping[str, Table]) -> list[str]:
    """The tables that a sheet without a name could be. The mapping's constants can complete more than one."""
    if not layout.mapping.constants:
        return []
    others = [lay_out(table, layout.row, layout.header, layout.mapping) for table in tables.values() if table.required]
    as_good = [other for other in others if other.fit == layout.fit and not other.missing]
    is_in_doubt = len(as_good) > 1 and any(other.constants for other in as_good)
    return [other.table.name for other in as_good] if is_in_doubt else []


def _has_exact_name(origin: Origin, table: Table) -> bool:
    return normalise(origin.sheet or Path(origin.file).stem) == normalise(table.name)


def _best_layout(sheet: Sheet, tables: list[Table], mapping: SheetMapping) -> Layout | None:
    best = None
    for row, cells in enumerate(sheet.head):
        for table in tables:
            layout = lay_out(table, row, cells, mapping)
            if best is None or _merit(layout) > _merit(best):
                best = layout
        if best and not best.missing and _is_more_than_a_title(best):
            break
    return best


def _merit(layout: Layout) -> tuple[bool, Fit]:
    """A row that has every header which the mapping names is the header, however little else it has."""
    needed = mapped_cells.headers_needed(layout)
    return bool(needed) and len(mapped_cells.places_used(layout)) == len(needed) and not layout.missing, layout.fit


def _is_more_than_a_title(layout: Layout) -> bool:
    """One known word alone may be a title. With constants, a header needs fewer, and a row of numbers could beat it."""
    return len(layout.places) > 1 or (bool(layout.constants) and layout.fit.recognised > 1)


def _overrules(by_header: Layout | None, by_name: Layout) -> bool:
    """Only a complete header overrules the name, and only if it explains more of the sheet."""
    return by_header is not None and by_header.fit > by_name.fit._replace(is_complete=True)


def _is_nearly_complete(layout: Layout) -> bool:
    """Three columns of a table are no coincidence, even if one more is lacking."""
    return not layout.missing or (len(layout.missing) == 1 and len(layout.places) >= 3)


def header_problems(origin: Origin, layout: Layout, is_named: bool) -> Iterator[Problem]:
    """`is_named`: the sheet is said to be this table, and was not just found to look like it."""
    table = layout.table
    row = layout.row + 1
    for label in _repeated_labels(layout):
        yield origin.problem(
            "names a column twice",
            "Remove one. To add the two up, map each in a [[sources]] entry of its own.",
            row=row,
            value=label,
        )
    for name in mapped_cells.headers_needed(layout):
        if layout.place_of(name) is None:
            remedy = nearest(name, filter(None, layout.header))
            yield origin.problem(
                "is a column that the mapping needs, and the header lacks", remedy, row=row, value=name
            )
    absent = _absent_columns(layout, is_named)
    misspelt = set()
    for label in unknown_labels(layout):
        if meant := misspelling_of(label, absent):
            misspelt.add(meant)
            remedy = f"Did you mean {meant!r}? If not, map it to {IGNORE!r} with --mapping."
            yield origin.problem(f"is not a column of {table.name}", remedy, row=row, value=label)
        elif layout.across:  # in a wide layout, to pass over a column would be to lose amounts
            message = f"is neither a column nor a {layout.across}"
            yield origin.problem(message, _remedy_across(layout, label), row=row, value=label)
    missing = [name for name in layout.missing if name not in misspelt]
    if missing:
        labels = listed(filter(None, layout.header), _MOST_HEADERS_SHOWN)
        remedy = f"The header has: {labels}. Add it, or rename one with --mapping."
        yield origin.problem(f"the table {table.name} needs the column {', '.join(missing)}", remedy, row=row)


def _absent_columns(layout: Layout, is_named: bool) -> list[str]:
    """Those that an unknown header may be a misspelling of."""
    absent = [
        column.name
        for column in layout.table.columns
        if column.name not in layout.places and column.name not in layout.constants
        if column.format == FIRST_FORMAT  # or a header that the first release ignored would now be refused
    ]
    if is_named:
        return absent
    return [*absent, *layout.table.telltales]


def unknown_labels(layout: Layout) -> list[str]:
    """The headers that mean nothing to us, apart from those that only tell contracts or model points apart."""
    return [label for label in layout.unknown.values() if not vocabulary.is_detail(label)]


def _repeated_labels(layout: Layout) -> list[str]:
    header = layout.header
    return layout.repeated + [header[place] for place in layout.across_values if header[place] in header[:place]]


def misspelling_of(label: str, names: list[str]) -> str | None:
    by_spelling = {normalise(name): name for name in names}
    close = difflib.get_close_matches(normalise(label), list(by_spelling), 1, _MISSPELLING_LIKENESS)
    return by_spelling[close[0]] if close else None


def _remedy_across(layout: Layout, label: str) -> str:
    remedy = f"Remove it, or with --mapping rename it or map it to {IGNORE!r}."
    column = layout.table.column(layout.across)
    if column.type == ColumnType.KIND:
        return f"{nearest(label, column.choices)} {remedy}"
    return remedy
