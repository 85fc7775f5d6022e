"""The tables `fx` and `settings`: exchange rates, and the reporting currency that they translate into (30).

A record of `fx` holds all the rates of one currency, and each load adds to it. The settings are a single row.
"""

from dataclasses import replace

from ledger.domain.accident_periods import DECEMBER
from ledger.domain.formats import SECOND_FORMAT
from ledger.domain.records import TableName
from ledger.domain.settings import FlowRate
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Column, ColumnType, choice, need
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import CURRENCY, add_decimals

# Wider than any two currencies are apart, while keeping a rate positive and safe to divide by.
_LOWEST_RATE = 1e-9
_HIGHEST_RATE = 1e9


def _complete_settings(batch: Batch) -> None:
    add_decimals(batch, "reporting_currency")
    if batch.has("year_end"):
        _read_year_end(batch)


def _read_year_end(batch: Batch) -> None:
    """It is stored as the month's number, and the default as a blank."""
    from ledger.inputs.files.dates import month_meant  # only a command that reads files waits for their parsers

    text = batch.text("year_end")
    is_no_month = text.where(lambda cell: bool(cell) and month_meant(cell) is None)
    batch.report(is_no_month, "year_end", "is no month", "Give its number or its name, such as 6 or June.")
    batch.columns["year_end"] = text.mapped(
        lambda cell: "" if month_meant(cell) in (None, DECEMBER) else str(month_meant(cell))
    )


FX = StoredTable(
    TableName.FX,
    "Exchange rates: units of the reporting currency for one unit",
    (
        replace(CURRENCY, note="ISO 4217 code"),
        need("date", ColumnType.DATE, "The day"),
        need(
            "rate",
            ColumnType.NUMBER,
            "On that day",
            low=_LOWEST_RATE,
            high=_HIGHEST_RATE,
            is_exchange_rate=True,
            synonyms="closing, closing rate, cours",
        ),
        Column(
            "average",
            ColumnType.NUMBER,
            "Since the previous average",
            low=_LOWEST_RATE,
            high=_HIGHEST_RATE,
            is_exchange_rate=True,
            synonyms="average rate",
        ),
    ),
    key=("currency",),
    identity=("date",),
    when="date",
    merged=True,
    synonyms="exchange rates, cours de change",
)

SETTINGS = StoredTable(
    TableName.SETTINGS,
    "The book's settings, in one row",
    (
        Column("entity", ColumnType.TEXT, "The reporting entity's name"),
        Column("reporting_currency", ColumnType.CURRENCY, "Every close also posts in this currency"),
        choice(
            "fx_flows", "Translate cash and new business at the period's average rate, or the day's", FlowRate.AVERAGE
        ),
        Column(
            "year_end",
            ColumnType.TEXT,
            "The last month of the financial year, by number or name, which accident years follow; default: December",
            format=SECOND_FORMAT,
        ),
    ),
    one_of=("entity", "reporting_currency", "year_end"),
    synonyms="parametres",
    check_rows=_complete_settings,
)
