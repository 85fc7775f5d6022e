"""Results, on standard output or in a file."""

import io
import shutil
import sys
import textwrap
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from ifrs17.cli.app import printable
from reports import files
from reports.layout import Block, Style, blocks, is_statement

_BY_SUFFIX = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".txt": "table"}


def show(
    frame: pd.DataFrame,
    format: str | None = None,
    output: Path | None = None,
    scale: str = "units",
    language: str = "en",
) -> None:
    style = Style(language, scale)
    format = format or (_BY_SUFFIX.get(output.suffix.lower(), "csv") if output else "table")
    if format == "xlsx":
        from reports.workbook import to_xlsx

        emit(to_xlsx(frame, style), output)
    elif format != "table":
        emit(files.to_csv(frame) if format == "csv" else files.to_json(frame), output)
    elif output:
        emit(as_tables(frame, style, colour=False).encode(), output)
    else:
        sys.stdout.write(as_tables(frame, style, colour=sys.stdout.isatty()))


def emit(data: bytes, output: Path | None) -> None:
    if output:
        files.write_file(output, data)
        print(f"Wrote {output}.", file=sys.stderr)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def as_tables(frame: pd.DataFrame, style: Style, colour: bool) -> str:
    if frame.empty:
        return "" if frame.attrs.get("report") == "close" else "Nothing to show.\n"
    if frame.attrs.get("report") == "explain":
        return _explanation(frame, style)
    if not is_statement(frame):
        return _listing(frame, style)
    from rich.console import Console

    # Wide enough that no figure is ever cut or folded.
    console = Console(
        file=io.StringIO(), width=10_000, force_terminal=colour, markup=False, emoji=False, highlight=False
    )
    room = shutil.get_terminal_size((160, 24)).columns
    for block in blocks(frame, style):
        console.print(printable(block.title), style="bold")
        console.print(printable(block.subtitle), style="dim")
        for columns in _in_parts(block, style, room):
            console.print(_statement(block, columns, style))
        console.print(f"{block.footnote}\n" if block.footnote else "", style="dim")
    assert isinstance(console.file, io.StringIO)
    return console.file.getvalue().replace("\u2800", " ")


def _figure(value: Any, style: Style) -> str:
    text = style.number(value)
    return text if text.endswith(")") else f"{text} "


def _in_parts(block: Block, style: Style, room: int) -> list[range]:
    """Columns that do not fit the terminal go in a further table below."""
    widest = max((len(_figure(value, style)) for row in block.rows for value in row.values), default=0)
    fitting = max((room - max((len(row.label) for row in block.rows), default=0) - 4) // (max(widest, 12) + 3), 2)
    count = len(block.columns)
    size = -(-count // -(-count // fitting))
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def _statement(block: Block, columns: range, style: Style) -> Any:
    from rich import box
    from rich.table import Table

    table = Table("", box=box.SIMPLE_HEAD if sys.stdout.encoding.lower() == "utf-8" else box.ASCII2, show_edge=False)
    for index in columns:
        heading = block.headings[index]
        table.add_column(heading if "\n" in heading else "\n".join(textwrap.wrap(heading, 15)), justify="right")
    for row in block.rows:
        text = "  " * (int(not row.strong) + row.memo) + printable(row.label).replace("\n", " ")
        # Rich trims a trailing space, which is what lines digits up with those in brackets.
        figures = [_figure(row.values[index], style).replace(" ", "\u2800") for index in columns]
        table.add_row(text, *figures, style="bold" if row.strong else "dim" if row.memo else None)
    return table


def _listing(frame: pd.DataFrame, style: Style) -> str:
    """Aligned by hand: a list may have a million rows, and Rich takes a millisecond for each."""
    columns = []
    for name in frame.columns:
        values = frame[name].tolist()
        numeric = any(isinstance(value, Decimal | float | int) for value in values[:100])
        cells = [printable(_figure(x, style) if numeric else style.number(x)).replace("\n", " ") for x in values]
        heading = name.replace("_", " ") + " " * numeric
        width = max(map(len, [heading, *cells]))
        rule = "-" * (width if numeric or name != frame.columns[-1] else min(width, 40))
        columns.append([x.rjust(width) if numeric else x.ljust(width) for x in (heading, rule, *cells)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _explanation(frame: pd.DataFrame, style: Style) -> str:
    lines = [frame.attrs["title"], ""]
    for (date, group), rows in frame.groupby(["date", "group"], sort=False):
        lines.append(f"{group}, close of {date}")
        for row in rows.itertuples():
            lines.append(
                f"  {style.number(row.amount):>18} {row.currency}  {row.description} (paragraph {row.paragraph})"
            )
            lines += [f"{'':>26}{text}" for text in (f"event {row.position}, {row.event}", row.formula) if text]
        lines += ["  Inputs:", *(f"    {text}" for text in rows["inputs"].iloc[-1].splitlines()), ""]
    totals = frame.groupby("currency")["amount"].sum()
    return (
        printable("\n".join([*lines, *(f"Total {style.number(x)} {currency}" for currency, x in totals.items())]))
        + "\n"
    )
