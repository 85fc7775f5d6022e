"""The commands that make closes and change them."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, BadParameter, Option

from ifrs17.cli.option_groups import BookAndActor, BookOptions, CashFlowConventions, Destination
from ifrs17.cli.options import (
    By,
    DryRun,
    KnownAt,
    Processes,
    Reason,
    Scheduler,
    Withdraw,
    date_argument,
    date_option,
)


def close(
    dates: Annotated[list[str] | None, date_argument("The periods' last days")] = None,
    every: Annotated[Literal["month", "quarter", "year"] | None, Option(help="Close each of these")] = None,
    until: Annotated[str | None, date_option(help="With --every: the last day")] = None,
    dry_run: DryRun = False,
    *,
    by: By = None,
    workers: Processes = None,
    scheduler: Scheduler = None,
    destination: Destination,
    book: BookAndActor,
) -> None:
    """Measure and post every group, one period after another."""
    from ifrs17.services import closes
    from ifrs17.services.arguments import parse_days

    try:
        calendar = closes.calendar_of(parse_days(dates), every, until)
    except closes.IncompleteCalendar:
        raise BadParameter("Give the dates to close, or both --every and --until.") from None
    with book.open() as store:
        summary = closes.close(store, calendar, by=by, dry_run=dry_run, workers=closes.Workers(workers, scheduler))
    destination.show(summary)


def status(
    at: Annotated[str | None, date_option(help="The next close [by the rhythm so far]")] = None,
    *,
    known_at: KnownAt = None,
    destination: Destination,
    book: BookOptions,
) -> None:
    """The last close, what is loaded, and what the next close lacks."""
    from ifrs17.services import closes
    from ifrs17.services.arguments import optional_day

    with book.read(known_at=known_at) as figures:
        report = closes.status(figures, optional_day(at))
    destination.show(report)


def restate(
    paths: Annotated[list[Path] | None, Argument(metavar="[PATH...]", help="Files, workbooks or folders")] = None,
    *,
    reason: Reason,
    withdraw: Withdraw = False,
    recalculate: Annotated[
        bool, Option("--recalculate", help="Without PATH: reclose under today's accounting rules")
    ] = False,
    start: Annotated[str | None, date_option("--from", help="With --recalculate: only closes from this day")] = None,
    dry_run: DryRun = False,
    conventions: CashFlowConventions,
    workers: Processes = None,
    scheduler: Scheduler = None,
    destination: Destination,
    book: BookAndActor,
) -> None:
    """Correct inputs of closed periods, and reclose the groups affected."""
    from ifrs17.services import closes
    from ifrs17.services.arguments import optional_day

    if not paths and not recalculate:
        raise BadParameter("Give the PATH of the corrected inputs, or --recalculate.")
    try:
        closes.require_one_kind_of_restatement(
            has_inputs=bool(paths or withdraw), recalculate=recalculate, has_start=start is not None
        )
    except closes.MixedRestatement as mixed:
        raise BadParameter(str(mixed)) from None
    measured_by = closes.Workers(workers, scheduler)
    with book.open() as store:
        if paths:
            options = conventions.read_options()
            moved = closes.restate(
                store, paths, options, reason, withdraw=withdraw, dry_run=dry_run, workers=measured_by
            )
        else:
            since = optional_day(start, start=True)
            moved = closes.recalculate(store, reason, since=since, dry_run=dry_run, workers=measured_by)
    destination.show(moved)


def reopen(reason: Reason = "", dry_run: DryRun = False, *, destination: Destination, book: BookAndActor) -> None:
    """Undo the latest close, by reversal."""
    from ifrs17.services import closes

    with book.open() as store:
        moved = closes.reopen(store, reason, dry_run=dry_run)
    destination.show(moved)
