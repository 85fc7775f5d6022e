"""The outlook: how a period that is not booked departs from a close.

An accrual, a forecast and a what-if are measured by the same code as a close. All that sets them apart is stated here.
A close has no outlook.
"""

from typing import NamedTuple

from ledger.domain.dates import Day


class CashFlowShock(NamedTuple):
    """From this day, what is expected is multiplied by a factor for each kind."""

    day: Day
    factors: tuple[float, ...]


class UnderlyingChange(NamedTuple):
    """On this day, the underlying items gain a share of their fair value."""

    day: Day
    share: float


class Outlook(NamedTuple):
    as_expected: bool = False  # the expected cash flows stand in for actuals
    forecast: bool = False  # the period lies after the book's last close
    shock: CashFlowShock | None = None
    underlying_change: UnderlyingChange | None = None
