"""Accident periods: the years, half-years, quarters or months in which claims are incurred (130).

They follow the financial year, which ends with the month `year_end` of the settings. A year bears the number of the
calendar year in which it ends, so with a year end in June, 2023 runs from July 2022 to June 2023.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain.dates import MONTHS, Day, iso, month_start, months_of, to_date, year_of

DECEMBER = 12
A_YEAR = MONTHS["year"]
ACCIDENT_PERIOD_MONTHS = (1, 3, 6, 12)  # the lengths into which a year divides


class AccidentPeriod(NamedTuple):
    first_day: Day
    last_day: Day

    @classmethod
    def holding(cls, day: Day, months: int, year_end: int) -> "AccidentPeriod":
        """The period of so many months in which a day falls."""
        first_month = int(first_months(day, months, year_end))
        return cls(int(month_start(first_month)), int(month_start(first_month + months)) - 1)

    @property
    def months(self) -> int:
        return int(months_of(self.last_day) - months_of(self.first_day)) + 1

    @property
    def name(self) -> str:
        """For a message."""
        if self.months == A_YEAR:
            return f"the accident year {to_date(self.last_day).year}"
        return f"the accident period from {iso(self.first_day)}"

    def holds(self, days: Day | np.ndarray) -> np.ndarray:
        return np.asarray((days >= self.first_day) & (days <= self.last_day))

    def overlaps(self, other: "AccidentPeriod") -> bool:
        return self.first_day <= other.last_day and other.first_day <= self.last_day


def first_months(days: Day | np.ndarray, months: int | np.ndarray, year_end: int) -> np.ndarray:
    """The month in which each day's period of so many months begins, counted from January 1970."""
    return (months_of(days) - year_end) // months * months + year_end


def accident_year(days: Day | np.ndarray, year_end: int) -> np.ndarray:
    """The number of the financial year in which each day falls."""
    if year_end == DECEMBER:
        return year_of(days)
    return year_of(month_start(months_of(days) + DECEMBER - year_end))


def financial_year(day: Day, year_end: int) -> AccidentPeriod:
    return AccidentPeriod.holding(day, A_YEAR, year_end)
