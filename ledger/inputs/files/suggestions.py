"""What a mapping would have to say for a sheet to be read. `starter_mapping` prints it."""

from collections.abc import Mapping
from pathlib import Path

from ledger.inputs.files import dates, headers, labels
from ledger.inputs.files.cells import as_shown
from ledger.inputs.files.header_columns import lay_out
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.sheet import Sheet
from ledger.inputs.mapping import IGNORE, SheetMapping
from ledger.inputs.schema import Column, ColumnType, Table
from ledger.inputs.starter_mapping import StarterMapping


def for_unknown_table(
    starter: StarterMapping, sheet: Sheet, tables: Mapping[str, Table], mapping: SheetMapping
) -> None:
    """Its header is taken to be the first of the rows with the most words."""
    starter.hint("tables", "One of", [*tables, IGNORE])
    starter.add("tables", sheet.origin.sheet or Path(sheet.origin.file).stem)
    header = max(sheet.head, key=lambda cells: len(_words_in(cells)), default=[])
    layouts = [lay_out(table, 0, header, mapping) for table in tables.values()]
    for label in _words_in(header):
        if all(label in layout.unknown.values() for layout in layouts):
            starter.add("columns", label)
    starter.hint("columns", "A column of that table, as `ifrs17 template` lists them, or", [IGNORE])


def _words_in(cells: list[str]) -> list[str]:
    shown = map(as_shown, cells)
    return [cell for cell in shown if cell[:1].isalpha() and not labels.count_in(cell) and not dates.meanings(cell)]


def for_header(starter: StarterMapping, layout: Layout) -> None:
    table = layout.table
    absent = [name for name in table.by_name if name not in layout.present]
    is_across_kinds = bool(layout.across) and table.column(layout.across).type == ColumnType.KIND
    kinds = table.column("kind").choices if is_across_kinds or ("kind" in layout.missing and table.across) else ()
    guessed = set()
    for label in (*headers.unknown_labels(layout), *layout.repeated):
        meant = headers.misspelling_of(label, absent) or headers.misspelling_of(label, list(kinds))
        guessed.add(meant)
        starter.add("columns", label, meant or "")
    starter.hint("columns", f"In {table.name}", [*absent, *kinds, IGNORE])
    for name in layout.missing:
        if name not in guessed:
            starter.hint("constants", "For what the file does not have, a value or a header in braces", ['"{LOB}"'])
            starter.add("constants", name)


def for_words(starter: StarterMapping, column: Column, words: list[str]) -> None:
    section = "kinds" if column.type == ColumnType.KIND else f"values.{column.name}"
    starter.hint(section, "One of", [*column.choices, IGNORE])
    for word in words:
        starter.add(section, word, headers.misspelling_of(word, list(column.choices)) or "")
