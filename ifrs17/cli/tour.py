"""The demo's tour: one insurer from its files to its journal, another from month to month, and what to try next."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ifrs17.cli.messages import messages_to_stderr
from ifrs17.cli.output import show
from ifrs17.demo import monthly
from ifrs17.demo.sample import ENTITY, MONTHS_FOLDER, OUTPUT_FOLDER, write_months, write_sample
from ifrs17.services import closes, general_ledger, inputs, overview, statements
from ifrs17.services.arguments import parse_days
from ifrs17.services.figures import period_of, read_figures, select
from ifrs17.services.store import DEFAULT_LOCATION, Store, location_of, open_store
from ledger.domain.dates import NO_DATE, Day, to_date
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
MONTHLY_BOOK = "monthly.db"
NEXT_MONTHLY_COMMANDS = ("ratios --by portfolio", "premiums-due", "reinsurers", "disclose claims-development")


def tour(folder: Path, location: str | None, actor: str | None) -> None:
    store = open_store(location, actor, default_location=folder / OUTPUT_FOLDER / DEFAULT_LOCATION)
    monthly_store = open_store(str(folder / OUTPUT_FOLDER / MONTHLY_BOOK), actor)
    _last_close_of_sample(store, ENTITY, "Give the demo a new one with --book.")
    last_month = _last_close_of_sample(monthly_store, monthly.ENTITY, "Give the demo an empty folder.")
    _load_and_close(store, folder)
    print()
    _report(store, folder / OUTPUT_FOLDER / "journal.csv")
    _close_months(monthly_store, folder, last_month)
    _suggest(f"The inputs are in {folder}", store, NEXT_COMMANDS)
    _suggest(f"{monthly.ENTITY}'s extracts are in {folder / MONTHS_FOLDER}", monthly_store, NEXT_MONTHLY_COMMANDS)


def _last_close_of_sample(store: Store, entity: str, remedy: str) -> Day:
    """Refuses any other book. There may be none yet."""
    with suppress(BookError), _step(), read_figures(store) as figures:
        if overview.outline(figures).entity != entity:
            raise Refused(f"{location_of(store)} is not the sample's book. {remedy}")
        return figures.book.last_close
    return NO_DATE


def _suggest(inputs_are: str, store: Store, commands: Sequence[str]) -> None:
    print(f"{inputs_are}, and the book is {location_of(store)}. Try:", file=sys.stderr)
    for command in commands:
        print(f'  ifrs17 --book "{location_of(store)}" {command}', file=sys.stderr)


def _close_months(store: Store, folder: Path, last_close: Day) -> None:
    print(f"\n{monthly.ENTITY}, a non-life insurer, closes every month from its raw extracts.", file=sys.stderr)
    for day, files in write_months(folder).items():
        if day > last_close:  # an earlier snapshot, loaded again, would undo what has been learnt since
            with collecting():  # only warnings are shown
                inputs.load(store, files, inputs.ReadOptions(), replace=False, withdraw=False, check=False)
                month = closes.calendar_of([day], None, None)
                closes.close(store, month, by=None, dry_run=False, workers=closes.Workers())
    with _step(), read_figures(store) as figures:
        first_day, last_day = monthly.MONTH_ENDS[0] + 1, monthly.MONTH_ENDS[-1]
        _show(statements.ratios(figures, period_of(figures, to_date(first_day), to_date(last_day)), "month"))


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
