"""The commands that show what happened, what it changed, and where a figure comes from."""

from dataclasses import replace
from typing import Annotated

from typer import Argument, BadParameter, Option

from ifrs17.cli.option_groups import BookOptions, Destination, Filters
from ifrs17.cli.options import At, By, End, KnownAt, Start, Translate, date_option


def trail(
    name: Annotated[str | None, Argument(metavar="[GROUP]")] = None,
    start: Annotated[str | None, date_option("--from", help="Events that take effect from this day")] = None,
    end: Annotated[str | None, date_option("--to", help="Events that take effect up to this day")] = None,
    event: Annotated[str | None, Option(metavar="NAME", help="Only this event, such as CsmReleased")] = None,
    actor: Annotated[str | None, Option(metavar="NAME", help="Only what this actor recorded")] = None,
    load: Annotated[int | None, Option(metavar="POSITION", help="Only the command that holds this position")] = None,
    *,
    filters: Filters,
    known_at: KnownAt = None,
    destination: Destination,
    book: BookOptions,
) -> None:
    """The events, oldest first."""
    from ifrs17.services import audit
    from ifrs17.services.arguments import optional_day

    # The trail finds its group itself, because a filter would not know one that has been withdrawn.
    selection = replace(filters, group=None).selection()
    group = _one_group(name, filters.group or [])
    with book.read(selection, known_at) as figures:
        wanted = audit.TrailFilter(group, optional_day(start, start=True), optional_day(end), event, actor, load)
        report = audit.trail(figures, wanted)
    if destination.format == "table" or destination == Destination():
        report = report.drop("change")  # of use to a program, and a terminal is short of width
    destination.show(report)


def _one_group(argument: str | None, options: list[str]) -> str | None:
    named = options if argument is None else [argument, *options]
    if len(named) > 1:
        raise BadParameter("The trail is of one group, or of all.")
    if options:
        return options[0]
    return argument or None


def history(*, known_at: KnownAt = None, destination: Destination, book: BookOptions) -> None:
    """Every command that was stored: who, when and why."""
    from ifrs17.services import audit

    with book.read(known_at=known_at) as figures:
        report = audit.history(figures)
    destination.show(report)


def diff(
    before: Annotated[str, Argument(help="A label, position or time")],
    after: Annotated[str | None, Argument(help="A later one [now]")] = None,
    *,
    by: By = None,
    filters: Filters,
    translate: Translate = False,
    destination: Destination,
    book: BookOptions,
) -> None:
    """What changed between two points, with who, when and why."""
    from ifrs17.services import audit

    selection = filters.selection(by or [audit.DIFFERENCES_BY], translate=translate)
    with book.open() as store:
        report = audit.diff(store, selection, before, after)
    destination.show(report)


def explain(
    line: Annotated[str, Argument(help="A column of balances or a line of income, such as csm_release")],
    start: Start = None,
    end: End = None,
    at: At = None,
    *,
    filters: Filters,
    known_at: KnownAt = None,
    translate: Translate = False,
    destination: Destination,
    book: BookOptions,
) -> None:
    """From a reported figure to its events, formulas and input rows."""
    from ifrs17.services import audit

    with book.read(filters.selection(translate=translate), known_at) as figures:
        report = audit.explain(figures, line, start, end, at)
    destination.show(report)
