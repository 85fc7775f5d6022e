"""The Typer application: the options that come before a command, and the commands in the order of the help."""

from typing import Annotated

import typer

from ifrs17.cli.commands import (
    actuarial,
    audit,
    closes,
    general_ledger,
    inputs,
    integrity,
    outlook,
    sign_off,
    statements,
    web,
)
from ifrs17.cli.commands.demo import demo
from ifrs17.cli.option_groups import GlobalOptions
from ifrs17.cli.options import Actor, Location
from ifrs17.cli.runner import CommandFunction, Runner
from ledger import __version__

COMMANDS: tuple[CommandFunction, ...] = (
    demo,
    inputs.template,
    inputs.load,
    closes.close,
    closes.status,
    integrity.rebuild,
    statements.balances,
    statements.income,
    statements.trial_balance,
    audit.trail,
    web.serve,
    statements.statements,
    statements.disclose,
    statements.pack,
    general_ledger.journal,
    general_ledger.export,
    general_ledger.batches,
    general_ledger.reconcile,
    closes.restate,
    closes.reopen,
    sign_off.lock,
    sign_off.unlock,
    sign_off.label,
    audit.history,
    audit.diff,
    audit.explain,
    inputs.inputs,
    integrity.verify,
    integrity.backup,
    integrity.restore,
    outlook.forecast,
    outlook.what_if,
    outlook.bow_wave,
    outlook.eligibility,
    actuarial.project_savings,
    actuarial.surplus_funds,
    actuarial.frps_margin,
    actuarial.frps_stresses,
    actuarial.frps_add_on,
    outlook.loss_ratio,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ifrs17-ledger {__version__}")
        raise typer.Exit


Version = Annotated[bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version")]


def ifrs17(context: typer.Context, book: Location = None, actor: Actor = None, version: Version = False) -> None:
    """An event-sourced IFRS 17 subledger. Start with `ifrs17 demo`."""
    context.obj = GlobalOptions(book, actor)


def _application() -> typer.Typer:
    application = typer.Typer(
        add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    application.callback()(ifrs17)
    for command in COMMANDS:
        application.command()(Runner(command))
    return application


app = _application()
