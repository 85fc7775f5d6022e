"""The stress tests of a supplementary pension fund (FRPS), as Williot's chapter on the FRPS gives them.

Three tests each lower one set of the central scenario's rates. Projecting the fund under them is for the user to do;
the shortfalls that this shows can then add to the fund's solvency margin.
"""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum

from ledger.domain import records
from ledger.domain.errors import Refused
from ledger.domain.money import LARGEST_AMOUNT, cents
from ledger.inputs.options import Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, ColumnType, Table, need
from reports.keys import ReportKind
from reports.rows import Report

# Interest rates fall by the larger of an absolute and a relative shock, to between nil and a cap.
INTEREST_FALL = 0.0075
INTEREST_FACTOR = 0.6
INTEREST_CAP = 0.035
ASSET_RETURN_FACTOR = 0.7
MORTALITY_FACTOR = 0.9  # pensioners live longer
YEARS_TESTED = 10


class StressedRate(StrEnum):
    INTEREST = "interest_rate"
    ASSET_RETURN = "asset_return"
    MORTALITY = "mortality_rate"


RATES = Table(
    "rates",
    "The central scenario",
    (
        need("year", ColumnType.TEXT, "A year, term or age"),
        *(Column(kind.value, ColumnType.RATE, "As projected", low=-1, high=1) for kind in StressedRate),
    ),
    one_of=tuple(kind.value for kind in StressedRate),
)


def stresses_report(central_rates: Source) -> Report:
    rows = [
        (row["year"], kind.value, row[kind], _stressed(kind, float(row[kind])))
        for row in records.rows(read_table(central_rates, RATES))
        for kind in StressedRate
        if kind in row
    ]
    return Report(ReportKind.FRPS_STRESSES, ("year", "rate", "central", "stressed"), rows)


def _stressed(kind: StressedRate, rate: float) -> float:
    match kind:
        case StressedRate.INTEREST:
            return max(0.0, min(rate - INTEREST_FALL, rate * INTEREST_FACTOR, INTEREST_CAP))
        case StressedRate.ASSET_RETURN:
            return rate * ASSET_RETURN_FACTOR
        case StressedRate.MORTALITY:
            return rate * MORTALITY_FACTOR


def frps_add_on(shortfalls: Sequence[float]) -> Decimal:
    """The largest of each year's shortfall, in its worst scenario, divided by the year's number."""
    if not 1 <= len(shortfalls) <= YEARS_TESTED or not all(abs(amount) < LARGEST_AMOUNT for amount in shortfalls):
        raise Refused(f"Give the shortfalls of years 1 to {YEARS_TESTED}, in order; a year without one is 0.")
    largest = max(amount / year for year, amount in enumerate(shortfalls, 1))
    return cents(max(0.0, largest))
