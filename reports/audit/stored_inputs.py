"""The inputs that a book holds, as tables that could be loaded again."""

from ledger.domain.dates import Day
from ledger.services.catalogue import Catalogue
from projections.stored_inputs import input_tables
from reports.keys import ReportKind
from reports.rows import Report


def stored_tables(catalogue: Catalogue, day: Day | None) -> dict[str, Report]:
    """By name, each table that has rows. With `day`, only the rows that a close on that day could use."""
    tables = input_tables(catalogue, day)
    return {name: Report(ReportKind.INPUT, table.columns, table.rows) for name, table in tables.items()}
