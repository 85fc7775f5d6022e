"""What a load was asked to do with the contracts that it names."""

from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day


class Mode(NamedTuple):
    replace: bool = False  # a difference is a correction, and not news
    withdraw: bool = False
    settled: Day = NO_DATE  # the last close, unless the caller may change closes

    @property
    def open_from(self) -> Day:
        """The booking date of news. Before any close, it is known from the start."""
        return NO_DATE if self.settled == NO_DATE else self.settled + 1
