"""Commands for what the finance team hands over."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from ifrs17.cli.app import REPORT, SHOWN, At, Call, End, Start, command, date_option, pairs
from ledger.domain.errors import Refused

Format = Literal["table", "csv", "json", "xlsx", "fec", "oracle", "dynamics", "beancount", "hledger", "custom"]
Summarise = Annotated[bool, Option("--summarise", help="One entry for each close and currency")]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting of the format")]
Layout = Annotated[Path | None, Option(metavar="FILE", help="The columns of --format custom")]
NOTES = "lrc-lic, components, revenue, new-business, csm-release, acquisition-assets, finance, transition, curves, "
NOTES += "claims-development, maturity, analysis-of-change or sensitivity"


def _settings(given: list[str] | None) -> dict[str, str]:
    return {name: values[-1] for name, values in pairs(given).items()}


@command(f"{REPORT} book")
def statements(call: Call, start: Start = None, end: End = None) -> Any:
    """Financial position, and profit or loss and OCI, with comparatives."""
    return call.book.statements(start, end, **call.options)


@command(f"{REPORT} book")
def disclose(call: Call, note: Annotated[str, Argument(help=NOTES)], start: Start = None, end: End = None) -> Any:
    """A disclosure note."""
    return call.book.disclose(note, start, end, **call.options)


@command("by filters known booked translate style book")
def pack(
    call: Call,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.xlsx", help="The workbook")],
    start: Start = None,
    end: End = None,
) -> None:
    """The statements and all notes in one workbook."""
    call.book.pack(start, end, output=output, **call.shown, **call.options)
    typer.echo(f"Wrote {output}.", err=True)


@command("by filters known translate output book")
def journal(
    call: Call,
    start: Start = None,
    end: End = None,
    format: Annotated[Format | None, Option(help="[from --output, or table]")] = None,
    summarise: Summarise = False,
    settings: Settings = None,
    layout: Layout = None,
) -> Any:
    """Journal entries for the general ledger."""
    output = call.shown.get("output")
    if format == "xlsx" and not output:
        raise typer.BadParameter("--format xlsx needs --output.")
    if format in (None, "table", "csv", "json", "xlsx") and not layout:
        call.shown["format"] = format
        return call.book.journal(start, end, summarise=summarise, **call.options)
    from ifrs17.cli.output import emit

    how = {"format": format or "custom", "summarise": summarise, "settings": _settings(settings), "layout": layout}
    data = call.book.journal_file(start, end, output=output, **how, **call.options)  # type: ignore[arg-type]
    return typer.echo(f"Wrote {output}.", err=True) if output else emit(data, None)


@command("translate book actor")
def export(
    call: Call,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="A new file")],
    format: Annotated[Format | None, Option(help="[xlsx or json by the file's name, else csv]")] = None,
    summarise: Summarise = False,
    date: Annotated[str | None, date_option(help="Date the differences from restatements on this day")] = None,
    batch: Annotated[int | None, Option(metavar="N", help="Write this earlier batch again")] = None,
    settings: Settings = None,
    layout: Layout = None,
) -> Any:
    """Write every entry not yet exported, and record the batch."""
    chosen = format or ("custom" if layout else {".xlsx": "xlsx", ".json": "json"}.get(output.suffix, "csv"))
    given = {"date": date, "batch": batch, "settings": _settings(settings), "layout": layout}
    result = call.book.export(output, format=chosen, summarise=summarise, **given, **call.options)  # type: ignore[arg-type]
    return result if len(result) else None


@command(f"known {SHOWN} book")
def batches(call: Call) -> Any:
    """The batches that were exported."""
    return call.book.batches(**call.options)


@command(f"filters known translate conventions {SHOWN} book")
def reconcile(
    call: Call,
    path: Annotated[Path, Argument(metavar="FILE", help="The general ledger's trial balance")],
    at: At = None,
    start: Annotated[str | None, date_option("--from", help="Its results count from this day")] = None,
) -> None:
    """Compare a trial balance from the general ledger with ours."""
    call.options.pop("dates", None)
    result = call.book.reconcile(path, at, start, **call.options)
    call.show(result)
    if differing := sum(map(bool, result["difference"])):
        raise Refused(f"{differing} of {len(result)} accounts differ.")
