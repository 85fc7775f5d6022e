"""The demo's tour: a sample insurer, from its files to its journal, and what to try next."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ifrs17.cli.messages import messages_to_stderr
from ifrs17.cli.output import show
from ifrs17.demo.sample import ENTITY, OUTPUT_FOLDER, write_sample
from ifrs17.services import closes, general_ledger, inputs, overview, statements
from ifrs17.services.arguments import parse_days
from ifrs17.services.figures import period_of, read_figures, select
from ifrs17.services.store import DEFAULT_LOCATION, Store, location_of, open_store
from ledger.domain.errors import BookError, Refused
from ledger.domain.notices import collecting
from reports.render.style import Style
from reports.rows import Report

FIRST_YEAR = 2023
LAST_YEAR = 2024
NEXT_COMMANDS = (
    "balances --at 2024-08-15 --by group",
    'explain csm_release --group "Term life 2023" --from 2024Q4 --to 2024Q4',
    "disclose lrc-lic --from 2024 --to 2024",
    "pack --from 2024 --to 2024 --output pack.xlsx",
    "forecast --to 2027 --every year",
    "verify",
    "serve",
)


def tour(folder: Path, location: str | None, actor: str | None) -> None:
    store = open_store(location, actor, default_location=folder / OUTPUT_FOLDER / DEFAULT_LOCATION)
    _require_sample_or_no_book(store)
    _load_and_close(store, folder)
    print()
    _report(store, folder / OUTPUT_FOLDER / "journal.csv")
    print(f"The inputs are in {folder}, and the book is {location_of(store)}. Try:", file=sys.stderr)
    for command in NEXT_COMMANDS:
        print(f'  ifrs17 --book "{location_of(store)}" {command}', file=sys.stderr)


def _require_sample_or_no_book(store: Store) -> None:
    with suppress(BookError), _step(), read_figures(store) as figures:
        if overview.outline(figures).entity != ENTITY:
            raise Refused(f"{location_of(store)} is not the sample's book. Give the demo a new one with --book.")


def _load_and_close(store: Store, folder: Path) -> None:
    with _step():
        inputs.load(store, write_sample(folder), inputs.ReadOptions(), replace=False, withdraw=False, check=False)
    with _step():
        quarters = closes.calendar_of([], "quarter", LAST_YEAR)
        summary = closes.close(store, quarters, by=None, dry_run=False, workers=closes.Workers())
    _show(summary)


def _report(store: Store, journal_file: Path) -> None:
    with _step(), read_figures(store) as figures, read_figures(store, select("portfolio")) as by_portfolio:
        both_years = period_of(figures, FIRST_YEAR, LAST_YEAR)
        _show(statements.balances(figures, parse_days([FIRST_YEAR, LAST_YEAR])))
        _show(statements.balances(by_portfolio, [both_years.end]))
        _show(statements.income(figures, both_years, "year"))
        _show(general_ledger.journal(figures, both_years), journal_file)


@contextmanager
def _step() -> Iterator[None]:
    with messages_to_stderr(), collecting():
        yield


def _show(report: Report, output: Path | None = None) -> None:
    show(report, None, output, Style())
