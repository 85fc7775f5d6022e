"""Commands that report."""

from contextlib import suppress
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from ifrs17.cli.app import REPORT, SHOWN, At, Call, End, Every, Start, command, date_option


@command(f"{REPORT} book")
def balances(
    call: Call, at: Annotated[list[str] | None, date_option(help="May be repeated [the last close]")] = None
) -> Any:
    """The LRC, the LIC and their parts, at any date."""
    return call.book.balances(at, **call.options)


@command(f"{REPORT} book")
def income(call: Call, start: Start = None, end: End = None, every: Every = None) -> Any:
    """The income statement, both dates included."""
    return call.book.income(start, end, every=every, **call.options)


@command(f"{REPORT} book")
def trial_balance(
    call: Call, at: At = None, start: Annotated[str | None, date_option("--from", help="Results from this day")] = None
) -> Any:
    """Each account's balance."""
    return call.book.trial_balance(at, start, **call.options)


@command(f"filters known {SHOWN} book")
def trail(
    call: Call,
    name: Annotated[str | None, Argument(metavar="[GROUP]")] = None,
    start: Annotated[str | None, date_option("--from", help="Events that take effect from this day")] = None,
    end: Annotated[str | None, date_option("--to", help="Events that take effect up to this day")] = None,
    event: Annotated[str | None, Option(metavar="NAME", help="Only this event, such as CsmReleased")] = None,
    actor: Annotated[str | None, Option(metavar="NAME", help="Only what this actor recorded")] = None,
    load: Annotated[int | None, Option(metavar="POSITION", help="Only the command that holds this position")] = None,
) -> Any:
    """The events, oldest first."""
    groups = call.options.pop("group", [])
    if len(groups) + (name is not None) > 1:
        raise BadParameter("The trail is of one group, or of all.")
    result = call.book.trail(
        name or next(iter(groups), None), start=start, end=end, event=event, actor=actor, load=load, **call.options
    )
    as_table = call.shown.get("format", "csv" if "output" in call.shown else "table") == "table"
    return result.drop(columns="change") if as_table else result


@command("book")
def serve(
    call: Call,
    port: Annotated[int, Option(metavar="N", help="0 takes any that is free")] = 8017,
    host: Annotated[str, Option(metavar="ADDRESS", help="Any but loopback needs a token")] = "127.0.0.1",
    token: Annotated[str | None, Option("--token", metavar="TOKEN", help="The access token [IFRS17_TOKEN]")] = None,
    allow_host: Annotated[list[str] | None, Option(metavar="NAME", help="Another name that it is reached by")] = None,
) -> None:
    """The read-only web view."""
    with suppress(KeyboardInterrupt):
        call.book.serve(port, host=host, token=token, allow_hosts=allow_host)
