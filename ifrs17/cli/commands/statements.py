"""The commands that give balances, statements and notes at any date."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ifrs17.cli.option_groups import BookOptions, Destination, Presentation, Scope
from ifrs17.cli.options import At, End, Every, Start, date_option

_NOTES = (
    "lrc-lic, components, revenue, new-business, csm-release, acquisition-assets, finance, transition, curves, "
    "claims-development, maturity, analysis-of-change or sensitivity"
)


def balances(
    at: Annotated[list[str] | None, date_option(help="May be repeated [the last close]")] = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """The LRC, the LIC and their parts, at any date."""
    from ifrs17.services.arguments import parse_days
    from ifrs17.services.statements import balances

    with book.read(scope.selection(), scope.known_at) as figures:
        report = balances(figures, parse_days(at))
    destination.show(report, presentation)


def income(
    start: Start = None,
    end: End = None,
    every: Every = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """The income statement, both dates included."""
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import income

    with book.read(scope.selection(), scope.known_at) as figures:
        report = income(figures, period_of(figures, start, end), every)
    destination.show(report, presentation)


def ratios(
    start: Start = None,
    end: End = None,
    every: Every = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """Loss, expense and combined ratios, gross and net."""
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import ratios

    with book.read(scope.selection(), scope.known_at) as figures:
        report = ratios(figures, period_of(figures, start, end), every)
    destination.show(report, presentation)


def premiums_due(
    at: Annotated[list[str] | None, date_option(help="May be repeated [the last close]")] = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """Premiums written and not received, tied to the LRC."""
    from ifrs17.services.arguments import parse_days
    from ifrs17.services.statements import premiums_due

    with book.read(scope.selection(), scope.known_at) as figures:
        report = premiums_due(figures, parse_days(at))
    destination.show(report, presentation)


def reinsurers(
    at: Annotated[list[str] | None, date_option(help="May be repeated [the last close]")] = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """The balances with reinsurers: due and not settled."""
    from ifrs17.services.arguments import parse_days
    from ifrs17.services.statements import reinsurers

    with book.read(scope.selection(), scope.known_at) as figures:
        report = reinsurers(figures, parse_days(at))
    destination.show(report, presentation)


def trial_balance(
    at: At = None,
    start: Annotated[str | None, date_option("--from", help="Results from this day")] = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """Each account's balance."""
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import trial_balance

    with book.read(scope.selection(), scope.known_at) as figures:
        period = period_of(figures, start, at)
        report = trial_balance(figures, period.end, period.given_start)
    destination.show(report, presentation)


def statements(
    start: Start = None,
    end: End = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """Financial position, and profit or loss and OCI, with comparatives."""
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import primary_statements

    with book.read(scope.selection(), scope.known_at) as figures:
        report = primary_statements(figures, period_of(figures, start, end))
    destination.show(report, presentation)


def disclose(
    note: Annotated[str, Argument(help=_NOTES)],
    start: Start = None,
    end: End = None,
    *,
    scope: Scope,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """A disclosure note."""
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import disclose

    with book.read(scope.selection(), scope.known_at) as figures:
        report = disclose(figures, note, period_of(figures, start, end))
    destination.show(report, presentation)


def pack(
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.xlsx", help="The workbook")],
    start: Start = None,
    end: End = None,
    *,
    scope: Scope,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """The statements and all notes in one workbook."""
    from ifrs17.cli.output import emit
    from ifrs17.services.figures import period_of
    from ifrs17.services.statements import close_pack

    with book.read(scope.selection(), scope.known_at) as figures:
        workbook = close_pack(figures, period_of(figures, start, end), presentation.style())
    emit(workbook, output)
