"""Results, on standard output or in a file."""

import shutil
import sys
from pathlib import Path
from typing import Any

from reports.render import files
from reports.render.style import Style
from reports.render.terminal import Terminal, to_text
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
    return to_text(
        report,
        style,
        Terminal(shutil.get_terminal_size((160, 24)).columns, colour, sys.stdout.encoding.lower() == "utf-8"),
    )
