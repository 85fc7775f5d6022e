"""Commands that look ahead, and the prudential figures. None of them stores anything."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from ifrs17.cli.app import SHOWN, At, Call, Every, command, date_option, pairs

AHEAD = f"by filters known translate {SHOWN} style book"
To = Annotated[str | None, date_option("--to", help="Look ahead to this day")]
Plan = Annotated[list[Path] | None, Option(metavar="PATH", help="Further inputs, used and not stored")]
Rates = Annotated[float, Option(metavar="BP", help="Shift every curve by so many basis points")]


def fraction(text: Any) -> float:
    try:
        return float(text[:-1]) / 100 if str(text).endswith("%") else float(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a fraction or a percentage, such as 0.1 or 10%.") from None


def rate(help: str) -> Any:
    return Option(parser=fraction, metavar="RATE", help=help)


def _curve(text: str | None) -> Any:
    """A file, or a flat rate."""
    return text if text is None or Path(text).suffix[1:].isalpha() else fraction(text)


@command(AHEAD)
def forecast(
    call: Call,
    to: Annotated[str, date_option("--to", help="The last day")],
    every: Every = None,
    balances: Annotated[bool, Option("--balances", help="Balances instead of income")] = False,
    plan: Plan = None,
) -> Any:
    """Future results if all goes as expected."""
    return call.book.forecast(to, every=every, balances=balances, plan=plan, **call.options)


@command(AHEAD)
def what_if(
    call: Call,
    to: To = None,
    every: Every = None,
    rates: Rates = 0.0,
    claims: Annotated[float, rate("Change expected claims, such as 10%")] = 0.0,
    expenses: Annotated[float, rate("Change expected expenses")] = 0.0,
    premiums: Annotated[float, rate("Change expected premiums")] = 0.0,
    underlying: Annotated[float, rate("Change the underlying items of VFA groups")] = 0.0,
    plan: Plan = None,
    policy: Annotated[list[str] | None, Option(metavar="COLUMN=VALUE", help="Another policy, as in `groups`")] = None,
) -> Any:
    """The last close and the forecast under other assumptions, beside the base case."""
    shocks = {"rates": rates, "claims": claims, "expenses": expenses, "premiums": premiums, "underlying": underlying}
    policies = {name: values[-1] for name, values in pairs(policy).items()}
    return call.book.what_if(to, every=every, plan=plan, policy=policies, **shocks, **call.options)


@command(AHEAD)
def bow_wave(call: Call, to: To = None, every: Every = None, rates: Rates = 0.0) -> Any:
    """VFA groups under plain units and under the over-return, beside local GAAP."""
    return call.book.bow_wave(to, every=every, rates=rates, **call.options)


@command(f"filters known {SHOWN} book")
def eligibility(call: Call, to: To = None, every: Every = None) -> Any:
    """PAA groups' liability beside the general model's (paragraph 53)."""
    return call.book.eligibility(to, every=every, **call.options)


@command(SHOWN)
def project_savings(
    call: Call,
    model_points: Annotated[Path, Argument(metavar="MODEL_POINTS")],
    at: Annotated[str, date_option(help="The valuation date")],
    curve: Annotated[str, Option(metavar="RATE|FILE", help="A flat rate, or a table of term and rate")],
    risk_premium: Annotated[float, rate("What the real world earns above the forward rates")] = 0.0,
    volatility: Annotated[float, rate("Of the fund's yearly return")] = 0.0,
    scenarios: Annotated[str, Option(metavar="N|FILE", help="How many lognormal ones, or a table of them")] = "2000",
    seed: Annotated[int, Option(metavar="N")] = 0,
    decimal: Annotated[Literal["point", "comma"] | None, Option(help="The files' decimal mark")] = None,
    into: Annotated[Path | None, Option(metavar="FOLDER", help="A new folder for the tables that `load` takes")] = None,
) -> Any:
    """Project euro savings model points into loadable estimates."""
    import ifrs17
    from reports.render.files import to_csv, write_folder

    given = int(scenarios) if scenarios.isdecimal() else scenarios
    world = {"risk_premium": risk_premium, "volatility": volatility}
    found = ifrs17.project_savings(
        model_points, at, _curve(curve), scenarios=given, seed=seed, decimal=decimal, **world
    )
    if into:
        write_folder(into, {f"{name}.csv": to_csv(found[name]) for name in ("cashflows", "actuals")})
        typer.echo(f"Wrote cashflows.csv and actuals.csv to {into}.", err=True)
    return found["summary"]


@command(SHOWN)
def surplus_funds(
    call: Call,
    reserve: Annotated[float, Argument(help="The profit-sharing reserve")],
    method: Annotated[Literal["full", "simplified", "flat-2019"], Option()],
    pre_allocated: Annotated[float, Option(metavar="AMOUNT", help="Decided, not yet credited")] = 0.0,
    falling_due: Annotated[float, Option(metavar="AMOUNT", help="Set aside seven years ago")] = 0.0,
    guaranteed_use: Annotated[
        float, Option(metavar="AMOUNT", help="The larger yearly use under A. 132-3 of the last two")
    ] = 0.0,
    schedule: Annotated[Path | None, Option(metavar="FILE", help="year, and credited or benefits")] = None,
    exit_rate: Annotated[float | None, rate("Full method: yearly lapses and deaths")] = None,
    curve: Annotated[str | None, Option(metavar="RATE|FILE", help="A flat rate, or a table of term and rate")] = None,
) -> Any:
    """The ACPR's surplus funds from the profit-sharing reserve."""
    import ifrs17

    excluded = {"pre_allocated": pre_allocated, "falling_due": falling_due, "guaranteed_use": guaranteed_use}
    return ifrs17.surplus_funds(
        reserve, method=method, schedule=schedule, exit_rate=exit_rate, curve=_curve(curve), **excluded
    )


@command(SHOWN)
def frps_margin(
    call: Call,
    guarantees: Annotated[Path, Argument(metavar="FILE")],
    rates: Annotated[list[str] | None, Option("--set", metavar="NAME=RATE", help="Another rate")] = None,
) -> Any:
    """A supplementary pension fund's minimum solvency margin."""
    import ifrs17

    return ifrs17.frps_margin(guarantees, {name: fraction(values[-1]) for name, values in pairs(rates).items()})


@command(SHOWN)
def frps_stresses(call: Call, rates: Annotated[Path, Argument(metavar="FILE")]) -> Any:
    """A pension fund's three stress tests, applied to given rates."""
    import ifrs17

    return ifrs17.frps_stresses(rates)


@command()
def frps_add_on(
    call: Call, shortfalls: Annotated[list[float], Argument(help="Of years 1 to 10, in the worst scenario")]
) -> None:
    """The margin that a pension fund's stress tests can add."""
    import ifrs17

    typer.echo(ifrs17.frps_add_on(shortfalls))


@command(f"by filters known booked translate {SHOWN} book")
def loss_ratio(call: Call, at: At = None) -> Any:
    """The expected loss ratio for Canada's Minimum Capital Test."""
    return call.book.loss_ratio(at, **call.options)
