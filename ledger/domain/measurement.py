"""The result of measuring one group for one period: what the accounting hands to the aggregate.

A close stores it. An accrual, a forecast and a re-performance get the same result, and only read it.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.notices import GroupWarning
from ledger.domain.state import NEW_GROUP, GroupState


class Measurement(NamedTuple):
    group: str
    is_held: bool
    previous_close: Day  # the close that it opened from, or NO_DATE
    close: Day
    events: tuple[AccountingEvent, ...]
    state: GroupState  # what the next period opens from
    warnings: tuple[GroupWarning, ...]
    input_positions: tuple[int, ...]  # of the inputs that were read
    derived_blobs: Mapping[str, bytes]  # estimates worked out from other inputs, which later closes carry on

    @classmethod
    def before_beginning(cls, group: str, is_held: bool, close: Day) -> "Measurement":
        """Of a group that has nothing to measure yet."""
        return cls(
            group=group,
            is_held=is_held,
            previous_close=NO_DATE,
            close=close,
            events=(),
            state=NEW_GROUP,
            warnings=(),
            input_positions=(),
            derived_blobs={},
        )
