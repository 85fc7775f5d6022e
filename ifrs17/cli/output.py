"""Results, on standard output or in a file."""

import io
import shutil
import sys
import textwrap
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from ifrs17.cli.app import printable
from reports.render import files
from reports.render.layout import Block, Style, blocks, is_statement
from reports.rows import Rows, as_rows

_BY_SUFFIX = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".txt": "table"}


def show(
    given: Any,
    format: str | None = None,
    output: Path | None = None,
    scale: str = "units",
    language: str = "en",
) -> None:
    report, style = as_rows(given), Style(language, scale)
    format = format or (_BY_SUFFIX.get(output.suffix.lower(), "csv") if output else "table")
    if format == "xlsx":
        from reports.render.workbook import to_xlsx

        emit(to_xlsx(report, style), output)
    elif format != "table":
        emit(files.to_csv(report) if format == "csv" else files.to_json(report), output)
    elif output:
        emit(as_tables(report, style, colour=False).encode(), output)
    else:
        sys.stdout.write(as_tables(report, style, colour=sys.stdout.isatty()))


def emit(data: bytes, output: Path | None) -> None:
    if output:
        files.write_file(output, data)
        print(f"Wrote {output}.", file=sys.stderr)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def as_tables(report: Rows, style: Style, colour: bool) -> str:
    if not report.values:
        return "" if report.attrs.get("report") == "close" else "Nothing to show.\n"
    if report.attrs.get("report") == "explain":
        return _explanation(report, style)
    if not is_statement(report):
        return _listing(report, style)
    from rich.console import Console

    # Wide enough that no figure is ever cut or folded.
    console = Console(
        file=io.StringIO(), width=10_000, force_terminal=colour, markup=False, emoji=False, highlight=False
    )
    room = shutil.get_terminal_size((160, 24)).columns
    for block in blocks(report, style):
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


def _listing(report: Rows, style: Style) -> str:
    """Aligned by hand: a list may have a million rows, and Rich takes a millisecond for each."""
    columns = []
    for name in report.columns:
        values = report.column(name)
        numeric = any(isinstance(value, Decimal | float | int) for value in values[:100])
        cells = [printable(_figure(x, style) if numeric else style.number(x)).replace("\n", " ") for x in values]
        heading = name.replace("_", " ") + " " * numeric
        width = max(map(len, [heading, *cells]))
        rule = "-" * (width if numeric or name != report.columns[-1] else min(width, 40))
        columns.append([x.rjust(width) if numeric else x.ljust(width) for x in (heading, rule, *cells)])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _explanation(report: Rows, style: Style) -> str:
    lines, totals = [report.attrs["title"], ""], dict[str, Decimal]()
    for (date, group), found in groupby(report.records(), lambda row: (row["date"], row["group"])):
        lines.append(f"{group}, close of {date}")
        for row in found:
            totals[row["currency"]] = totals.get(row["currency"], 0) + row["amount"]
            amount = f"{style.number(row['amount']):>18} {row['currency']}"
            lines.append(f"  {amount}  {row['description']} (paragraph {row['paragraph']})")
            lines += [
                f"{'':>26}{text}" for text in (f"event {row['position']}, {row['event']}", row["formula"]) if text
            ]
        lines += ["  Inputs:", *(f"    {text}" for text in row["inputs"].splitlines()), ""]
    lines += [f"Total {style.number(amount)} {currency}" for currency, amount in totals.items()]
    return printable("\n".join(lines)) + "\n"
