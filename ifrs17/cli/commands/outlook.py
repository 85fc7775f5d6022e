"""The commands that look ahead from the book. None of them stores anything."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ifrs17.cli.option_groups import BookOptions, Destination, Filters, Presentation, Scope, ScopeOfCloses
from ifrs17.cli.options import At, Every, KnownAt, date_option, last_value_by_name, rate_option

To = Annotated[str | None, date_option("--to", help="Look ahead to this day")]
Plan = Annotated[list[Path] | None, Option(metavar="PATH", help="Further inputs, used and not stored")]
Rates = Annotated[float, Option(metavar="BP", help="Shift every curve by so many basis points")]


def forecast(
    to: Annotated[str, date_option("--to", help="The last day")],
    every: Every = None,
    balances: Annotated[bool, Option("--balances", help="Balances instead of income")] = False,
    plan: Plan = None,
    *,
    scope: ScopeOfCloses,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """Future results if all goes as expected."""
    from ifrs17.services import outlook
    from ledger.domain.dates import parse_day

    selection = scope.selection()
    with (
        book.open() as store,
        outlook.read_planned_figures(store, selection, outlook.plan_of(plan), scope.known_at) as figures,
    ):
        report = outlook.forecast(figures, parse_day(to), every, balances)
    destination.show(report, presentation)


def what_if(
    to: To = None,
    every: Every = None,
    rates: Rates = 0.0,
    claims: Annotated[float, rate_option("Change expected claims, such as 10%")] = 0.0,
    expenses: Annotated[float, rate_option("Change expected expenses")] = 0.0,
    premiums: Annotated[float, rate_option("Change expected premiums")] = 0.0,
    underlying: Annotated[float, rate_option("Change the underlying items of VFA groups")] = 0.0,
    plan: Plan = None,
    policy: Annotated[list[str] | None, Option(metavar="COLUMN=VALUE", help="Another policy, as in `groups`")] = None,
    *,
    scope: ScopeOfCloses,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """The last close and the forecast under other assumptions, beside the base case."""
    from ifrs17.services import outlook
    from ifrs17.services.arguments import optional_day

    selection = scope.selection()
    changes = outlook.plan_of(plan, last_value_by_name(policy))
    shock = outlook.Shock(rates, claims, expenses, premiums, underlying)
    with book.open() as store:
        report = outlook.what_if(
            store, selection, shock, changes, to=optional_day(to), every=every, known_at=scope.known_at
        )
    destination.show(report, presentation)


def bow_wave(
    to: To = None,
    every: Every = None,
    rates: Rates = 0.0,
    *,
    scope: ScopeOfCloses,
    destination: Destination,
    presentation: Presentation,
    book: BookOptions,
) -> None:
    """VFA groups under plain units and under the over-return, beside local GAAP."""
    from ifrs17.services import outlook
    from ifrs17.services.arguments import optional_day

    with book.read(scope.selection(), scope.known_at) as figures:
        report = outlook.bow_wave(figures, optional_day(to), every, rates)
    destination.show(report, presentation)


def eligibility(
    to: To = None,
    every: Every = None,
    *,
    filters: Filters,
    known_at: KnownAt = None,
    destination: Destination,
    book: BookOptions,
) -> None:
    """PAA groups' liability beside the general model's (paragraph 53)."""
    from ifrs17.services import outlook
    from ifrs17.services.arguments import optional_day

    with book.read(filters.selection(), known_at) as figures:
        report = outlook.eligibility(figures, optional_day(to), every)
    destination.show(report)


def loss_ratio(at: At = None, *, scope: Scope, destination: Destination, book: BookOptions) -> None:
    """The expected loss ratio for Canada's Minimum Capital Test."""
    from ifrs17.services import outlook
    from ifrs17.services.figures import day_or_last_close

    with book.read(scope.selection(), scope.known_at) as figures:
        report = outlook.loss_ratio(figures, day_or_last_close(figures, at))
    destination.show(report)
