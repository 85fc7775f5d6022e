"""Reports as text for a terminal.

A statement is drawn as tables by Rich, an explanation as an indented account of each close, and any other report as a
plain list. No figure is ever cut or folded: columns that do not fit go into a further table below.
"""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from reports.keys import ReportKind
from reports.render.blocks import Block, Line
from reports.render.encodings import can_show, confusable, in_codes, legible
from reports.render.layout import blocks, is_statement
from reports.render.printable import on_one_line, printable
from reports.render.style import Style
from reports.rows import Cell, Record, Report

if TYPE_CHECKING:
    from rich.table import Table

# Widths are in characters.
_UNLIMITED_WIDTH = 10_000  # so that Rich folds nothing
_INDENT = "  "
_LABEL_MARGIN = 4  # for the deepest indent
_LEAST_FIGURE_WIDTH = 12
_COLUMN_GAP = 3  # Rich's padding and rule
_FEWEST_COLUMNS = 2  # in one table, however narrow the terminal
_HEADING_WIDTH = 15
_WIDEST_PARAGRAPH = 110
_LONGEST_LAST_RULE = 40  # the last column of a list is often free text, far wider than the terminal
_EXPLAINED_AMOUNT_WIDTH = 18
_EXPLAINED_INDENT = " " * 26  # lines up with the description, after the amount and its currency

_ROWS_INSPECTED = 100  # enough to tell whether a list's column holds figures
# Rich trims a trailing space, which is what lines digits up with those in brackets. It leaves this blank alone.
_BRAILLE_BLANK = "\u2800"
_BOX_LINE = "\u2500"


class Terminal(NamedTuple):
    width: int
    has_colour: bool
    encoding: str = "utf-8"


def to_text(report: Report, style: Style, terminal: Terminal) -> str:
    if not report.rows:
        # A close that had nothing to do has said so in a notice.
        return "" if report.kind is ReportKind.CLOSE else "Nothing to show.\n"
    report = _with_distinct_names(report, terminal.encoding)
    if report.kind is ReportKind.EXPLAIN:
        return legible(printable("\n".join(_explanation(report, style))), terminal.encoding) + "\n"
    if is_statement(report):
        return _statement(report, style, terminal)
    return _listing(report, style, terminal.encoding)


def _with_distinct_names(report: Report, encoding: str) -> Report:
    """Names that differ only in what the encoding lacks, such as an accent, are written with that character's code."""
    if can_show(_BRAILLE_BLANK, encoding):  # only an encoding of all Unicode has it
        return report
    alike = confusable((cell for row in report.rows for cell in row if isinstance(cell, str)), encoding)
    if not alike:
        return report
    spelt: dict[Cell, Cell] = {name: in_codes(name, encoding) for name in alike}
    return replace(report, rows=[[spelt.get(cell, cell) for cell in row] for row in report.rows])


def _figure(cell: Cell, style: Style) -> str:
    """A space stands in for the closing bracket, so that the digits of all figures line up."""
    text = style.number(cell)
    return text if style.is_in_brackets(cell) else f"{text} "


def _statement(report: Report, style: Style, terminal: Terminal) -> str:
    from rich.console import Console, detect_legacy_windows

    text = io.StringIO()
    console = Console(
        file=text,
        width=_UNLIMITED_WIDTH,
        force_terminal=terminal.has_colour and not detect_legacy_windows(),  # which would print the colours' codes
        markup=False,
        emoji=False,
        highlight=False,
    )
    for block in (_legible_block(block, terminal.encoding) for block in blocks(report, style)):
        console.print(printable(block.title), style="bold")
        console.print(printable(block.subtitle), style="dim")
        for columns in _columns_that_fit(block, style, terminal.width):
            console.print(_table(block, columns, style, terminal))
        if block.footnote:
            console.print(textwrap.fill(block.footnote, _WIDEST_PARAGRAPH), style="dim")
        console.print()
        for definition in block.definitions:
            console.print(textwrap.fill(definition, min(terminal.width, _WIDEST_PARAGRAPH)), style="dim")
    return text.getvalue().replace(_BRAILLE_BLANK, " ")


def _legible_block(block: Block, encoding: str) -> Block:
    return replace(
        block,
        title=legible(block.title, encoding),
        subtitle=legible(block.subtitle, encoding),
        headings=[legible(heading, encoding) for heading in block.headings],
        rows=[replace(line, label=legible(line.label, encoding)) for line in block.rows],
        footnote=legible(block.footnote, encoding),
        definitions=[legible(definition, encoding) for definition in block.definitions],
    )


def _columns_that_fit(block: Block, style: Style, width: int) -> list[range]:
    """The columns, shared evenly among as few tables as will hold them."""
    widest_figure = max((len(_figure(cell, style)) for cell in block.cells), default=0)
    column_width = max(widest_figure, _LEAST_FIGURE_WIDTH) + _COLUMN_GAP
    room = width - block.longest_label - _LABEL_MARGIN
    fitting = max(room // column_width, _FEWEST_COLUMNS)
    count = len(block.columns)
    tables = math.ceil(count / fitting)
    each = math.ceil(count / tables)
    return [range(first, min(first + each, count)) for first in range(0, count, each)]


def _table(block: Block, columns: range, style: Style, terminal: Terminal) -> Table:
    from rich import box
    from rich.table import Table

    rules = box.SIMPLE_HEAD if can_show(_BOX_LINE, terminal.encoding) else box.ASCII2
    table = Table("", box=rules, show_edge=False)
    for index in columns:
        table.add_column(_wrapped(block.headings[index]), justify="right")
    for line in block.rows:
        figures = [legible(_figure(line.values[index], style), terminal.encoding) for index in columns]
        figures = [figure.replace(" ", _BRAILLE_BLANK) for figure in figures]
        table.add_row(_INDENT * line.indent + on_one_line(line.label), *figures, style=_emphasis(line))
    return table


def _wrapped(heading: str) -> str:
    return "\n".join(textwrap.fill(part, _HEADING_WIDTH) for part in heading.split("\n"))


def _emphasis(line: Line) -> str | None:
    if line.strong:
        return "bold"
    return "dim" if line.memo else None


def _listing(report: Report, style: Style, encoding: str) -> str:
    """Aligned by hand: a list may have a million rows, and Rich takes a millisecond for each."""
    columns = [_list_column(report, name, style, encoding) for name in report.columns]
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _list_column(report: Report, name: str, style: Style, encoding: str) -> list[str]:
    """Its heading, a rule and its cells, all of one width."""
    cells = report.column(name)
    heading = legible(name.replace("_", " "), encoding)
    if any(isinstance(cell, Decimal | float | int) for cell in cells[:_ROWS_INSPECTED]):
        texts = [f"{heading} ", *(legible(on_one_line(_figure(cell, style)), encoding) for cell in cells)]
        width = max(map(len, texts))
        texts.insert(1, "-" * width)
        return [text.rjust(width) for text in texts]
    texts = [heading, *(legible(on_one_line(style.number(cell)), encoding) for cell in cells)]
    width = max(map(len, texts))
    rule_width = min(width, _LONGEST_LAST_RULE) if name == report.columns[-1] else width
    texts.insert(1, "-" * rule_width)
    return [text.ljust(width) for text in texts]


def _explanation(report: Report, style: Style) -> Iterator[str]:
    yield report.title or ""
    yield ""
    entries = list(report.records())
    for (group, date), of_close in groupby(entries, lambda entry: (entry["group"], entry["date"])):
        yield f"{group}, close of {date}"
        yield from _explained_close(list(of_close), style)
        yield ""
    totals: dict[str, Decimal] = {}
    for entry in entries:
        currency = entry.text("currency")
        totals[currency] = totals.get(currency, 0) + entry.amount("amount")
    for currency, total in totals.items():
        yield f"Total {style.number(total)} {currency}"


def _explained_close(entries: Sequence[Record], style: Style) -> Iterator[str]:
    for entry in entries:
        amount = style.number(entry["amount"]).rjust(_EXPLAINED_AMOUNT_WIDTH)
        yield f"  {amount} {entry['currency']}  {entry['description']} (paragraph {entry['paragraph']})"
        yield f"{_EXPLAINED_INDENT}event {entry['position']}, {entry['event']}"
        for line in entry.text("formula").splitlines():
            yield f"{_EXPLAINED_INDENT}{line}"
    yield "  Inputs:"
    for source in entries[-1].text("inputs").splitlines():  # every entry of a close names the same inputs
        yield f"    {source}"
