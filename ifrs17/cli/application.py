"""The Typer application: the options that come before a command, and the commands in the order of the help."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer
from typer.core import TyperGroup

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
from ifrs17.cli.ending import after_interruption, after_lost_output
from ifrs17.cli.option_groups import GlobalOptions
from ifrs17.cli.options import Actor, Location
from ifrs17.cli.runner import CommandFunction, Runner
from ifrs17.cli.streams import safe_streams, take_output_failure
from ledger import __version__
from ledger.domain.outcome import Outcome, watching_outcome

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
    statements.ratios,
    statements.premiums_due,
    statements.reinsurers,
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
_RESUMING = (demo, general_ledger.export)  # they store more than once, and go on from where they were interrupted


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ifrs17-ledger {__version__}")
        raise typer.Exit


Version = Annotated[bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version")]


def ifrs17(context: typer.Context, book: Location = None, actor: Actor = None, version: Version = False) -> None:
    """An event-sourced IFRS 17 subledger. Start with `ifrs17 demo`."""
    context.obj = GlobalOptions(book, actor)


class _Commands(TyperGroup):
    def main(self, args: Sequence[str] | None = None, *others: object, **keywords: object) -> object:
        """Everything is printed through safe streams: help, the version and usage errors too."""
        with safe_streams(sys.argv[1:] if args is None else args):
            try:
                return super().main(args, *others, **keywords)  # type: ignore[arg-type]
            except SystemExit as leaving:
                if not leaving.code and (failure := take_output_failure()):
                    sys.exit(after_lost_output(failure, Outcome.NOTHING_STORED, created=()).value)
                raise

    def parse_args(self, context: typer.Context, words: list[str]) -> list[str]:  # type: ignore[override]
        with _answering_ctrl_c():
            return super().parse_args(context, words)

    def invoke(self, context: typer.Context) -> object:  # type: ignore[override]
        with _answering_ctrl_c():
            return super().invoke(context)


@contextmanager
def _answering_ctrl_c() -> Iterator[None]:
    """Typer would leave without a word if it came while the options were being read."""
    with watching_outcome() as watch:
        try:
            yield
        except KeyboardInterrupt:
            raise typer.Exit(after_interruption(watch.state).value) from None


def _application() -> typer.Typer:
    application = typer.Typer(
        cls=_Commands, add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    application.callback()(ifrs17)
    for command in COMMANDS:
        application.command()(Runner(command, resumes=command in _RESUMING))
    return application


app = _application()
