"""What every report starts from: a selection of groups, the book as known at one point, and a period."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ifrs17.services.arguments import DateLike
from ledger.domain.accident_periods import financial_year
from ledger.domain.dates import Day, parse_day
from ledger.domain.errors import Refused
from ledger.domain.known_at import Point
from ledger.domain.terms import TAG_PREFIX
from ledger.services.catalogue import Catalogue
from ledger.storage.store import Store
from projections.figures import Figures
from projections.groups import DIMENSIONS, Selection

__all__ = [
    "DIMENSIONS",
    "Figures",
    "Period",
    "Selection",
    "day_or_last_close",
    "period_of",
    "read_figures",
    "select",
]


class NoCloseYet(Refused):
    def __init__(self) -> None:
        super().__init__("The book has no close yet. Give a date, or run `ifrs17 close`.")


class Period(NamedTuple):
    """Both days are included."""

    start: Day
    end: Day
    start_was_given: bool

    @property
    def given_start(self) -> Day | None:
        """For the reports that go back to the beginning unless they are told otherwise."""
        return self.start if self.start_was_given else None


def select(
    by: object = None,
    filters: Mapping[str, object] | None = None,
    tags: Mapping[str, object] | None = None,
    *,
    booked: bool = False,
    translate: bool = False,
) -> Selection:
    """`by`, and each filter and tag, is one value or several. A tag may be named with or without its prefix."""
    wanted = dict(filters or {})
    for name, values in (tags or {}).items():
        wanted[TAG_PREFIX + name.removeprefix(TAG_PREFIX)] = values
    return Selection.of(by, wanted, booked, translate)


@contextmanager
def read_figures(store: Store, selection: Selection | None = None, known_at: Point | None = None) -> Iterator[Figures]:
    """By default of every group, as known now. They stay the same, whatever is written to the book meanwhile."""
    with store.read(known_at) as view:
        yield Figures.of(Catalogue(view), selection or select())


def day_or_last_close(figures: Figures, date: DateLike | None) -> Day:
    if date is not None:
        return parse_day(date)
    if not figures.closes:
        raise NoCloseYet
    return figures.closes[-1]


def period_of(figures: Figures, start: DateLike | None, end: DateLike | None) -> Period:
    """By default it ends at the last close, and starts with the financial year in which it ends."""
    last_day = day_or_last_close(figures, end)
    if start is None:
        return Period(financial_year(last_day, figures.catalogue.settings.year_end).first_day, last_day, False)
    return Period(parse_day(start, start=True), last_day, True)
