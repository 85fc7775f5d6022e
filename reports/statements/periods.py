"""The periods that a statement covers: one for each of its columns, and the comparative."""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.domain.accident_periods import DECEMBER, AccidentPeriod
from ledger.domain.dates import MONTHS, Day, add_months, period_ends
from ledger.domain.errors import Refused

EVERY_CLOSE = "close"  # beside month, quarter and year: the book's own periods


class DateRange(NamedTuple):
    """Both days are included."""

    start: Day
    end: Day


def periods(
    start: Day, end: Day, every: str | None, closes: Sequence[Day], year_end: int = DECEMBER
) -> list[DateRange]:
    """A range, divided at the end of every close, month, or financial quarter or year within it."""
    if every is None:
        return [DateRange(start, end)]
    if every == EVERY_CLOSE:
        dividing_days = closes
    elif every in tuple(MONTHS):
        dividing_days = [
            day
            for day in period_ends(start - 1, end, "month")
            if day == AccidentPeriod.holding(day, MONTHS[every], year_end).last_day
        ]
    else:
        raise Refused(f"{every!r} is not a period. Use close, month, quarter or year.")
    within = [day for day in dividing_days if start <= day < end]
    starts = [start, *(day + 1 for day in within)]
    return list(map(DateRange, starts, [*within, end]))


def year_earlier(start: Day, end: Day) -> DateRange:
    """Counted from the eve of the start, so that a period that begins on 1 March does so in a leap year too."""
    eve = int(add_months(start - 1, -MONTHS["year"]))
    return DateRange(eve + 1, int(add_months(end, -MONTHS["year"])))
