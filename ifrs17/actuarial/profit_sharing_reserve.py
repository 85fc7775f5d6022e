"""The profit-sharing reserve as surplus funds, after the ACPR's note on the order of 28 December 2019.

The part of the reserve that is not yet committed to policyholders is eligible. It counts at the present value of the
benefits through which it will in the end be paid out, which the note lets an insurer find in three ways.
docs/prudential.md gives the limits.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ifrs17.actuarial.discount_factors import discount_factors
from ledger.domain.errors import Refused
from ledger.domain.money import LARGEST_AMOUNT, cents
from ledger.domain.records import Columns
from ledger.inputs.options import Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, ColumnType, Table, need
from reports.keys import ReportKind
from reports.rows import Report

# From the ACPR's note
FLAT_SHARE = 0.7  # of the eligible amount, allowed for 2019 only
SIMPLIFIED_CREDITING_YEAR = 8  # the simplified method credits the whole eligible amount in this year

LAST_YEAR = 150  # of a schedule: longer than any life
EXIT_YEARS = 600  # over which a constant exit rate is followed
LOWEST_EXIT_RATE = 0.02  # leaves under 0.001% unpaid after EXIT_YEARS
_TOLERANCE = 0.01  # a cent, between the eligible amount and what a schedule credits

SCHEDULE = Table(
    "schedule",
    "By year of projection",
    (
        need("year", ColumnType.NUMBER, "From 1", low=1, high=LAST_YEAR),
        Column("credited", ColumnType.AMOUNT, "Full method: the eligible reserve credited in that year", low=0),
        Column("benefits", ColumnType.AMOUNT, "Simplified method: the benefits expected in that year", low=0),
        Column("discount_factor", ColumnType.NUMBER, "Simplified method: default is the curve's", low=0, high=10),
    ),
    one_of=("credited", "benefits"),
)


class Method(StrEnum):
    FULL = "full"
    SIMPLIFIED = "simplified"
    FLAT_2019 = "flat-2019"


class ProfitSharingReserve(NamedTuple):
    total: float
    # The parts that are not eligible
    pre_allocated: float  # decided, and not yet credited
    falling_due: float  # set aside seven years ago
    guaranteed_use: float  # the larger yearly use under A. 132-3 of the last two

    @property
    def eligible(self) -> float:
        return self.total - self.pre_allocated - self.falling_due - self.guaranteed_use


def surplus_funds_report(
    reserve: ProfitSharingReserve,
    method: str,
    schedule: Source | None,
    exit_rate: float | None,
    curve: float | Source | None,
) -> Report:
    smallest_part = min(reserve.eligible, reserve.pre_allocated, reserve.falling_due, reserve.guaranteed_use)
    if not 0 <= smallest_part <= reserve.total < LARGEST_AMOUNT:
        raise Refused("The amounts that are not eligible must be positive, and together no more than the reserve.")
    match method:
        case Method.FULL:
            value = _full_value(reserve.eligible, _read_schedule(schedule, method), exit_rate, curve)
        case Method.SIMPLIFIED:
            value = _simplified_value(reserve.eligible, _read_schedule(schedule, method), curve)
        case Method.FLAT_2019:
            value = FLAT_SHARE * reserve.eligible
        case _:
            raise Refused(f"{method!r} is not a method. Use full, simplified or flat-2019.")
    rows = [
        ("reserve", cents(reserve.total)),
        ("not_eligible", cents(reserve.total - reserve.eligible)),
        ("eligible", cents(reserve.eligible)),
        ("surplus_funds", cents(value)),
    ]
    return Report(ReportKind.SURPLUS_FUNDS, ("line", "amount"), rows)


def _read_schedule(source: Source | None, method: str) -> Columns:
    if source is None:
        raise Refused(f"The {method} method needs a schedule by year.")
    schedule = read_table(source, SCHEDULE)
    if (schedule["year"] % 1).any():
        raise Refused("The schedule's years are whole numbers.")
    return schedule | {"year": schedule["year"].astype(int)}


def _full_value(eligible: float, schedule: Columns, exit_rate: float | None, curve: float | Source | None) -> float:
    """What is credited in a year leaves with the policyholders, at the exit rate, from the next year on."""
    if "credited" not in schedule or curve is None or exit_rate is None or not LOWEST_EXIT_RATE <= exit_rate <= 1:
        raise Refused("The full method needs the column credited, a curve, and an exit rate from 2% to 100%.")
    credited = np.nan_to_num(schedule["credited"])
    if abs(credited.sum() - eligible) > _TOLERANCE:
        raise Refused(f"The schedule credits {credited.sum():,.2f}, but {eligible:,.2f} is eligible.")
    factors = discount_factors(curve, LAST_YEAR + EXIT_YEARS)
    years_later = np.arange(1, EXIT_YEARS + 1)
    share_leaving = exit_rate * (1 - exit_rate) ** (years_later - 1)
    years_of_payment = schedule["year"][:, np.newaxis] + years_later
    value_of_one_credited = factors[years_of_payment] @ share_leaving
    return float(credited @ value_of_one_credited)


def _simplified_value(eligible: float, schedule: Columns, curve: float | Source | None) -> float:
    """Credited in year 8, and paid like the benefits from then on."""
    years = schedule["year"]
    blank = np.full(len(years), np.nan)
    benefits = np.nan_to_num(schedule.get("benefits", blank))
    weights = np.where(years >= SIMPLIFIED_CREDITING_YEAR, benefits, 0.0)
    factors = schedule.get("discount_factor", blank)
    if curve is not None:
        factors = np.where(np.isnan(factors), discount_factors(curve, LAST_YEAR)[years], factors)
    if not weights.sum() or np.isnan(factors[weights > 0]).any():
        raise Refused("The simplified method needs benefits from year 8 on, and a curve or their discount_factor.")
    return float(eligible * (weights @ np.nan_to_num(factors)) / weights.sum())
