"""A projection: a table that is folded from the events, and that holds nothing else.

A fold only ever adds rows, and each row has the position of the event that added it. So the table can be read as it
was known at any position, and `verify` can compare it with a replay row by row.

A projection has a version. Raise it whenever the columns change, or the rows that the same events give: a stored book
then has the table folded again. `projection_tables` does that.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from sqlalchemy import Table

from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.formats import FIRST_FORMAT
from ledger.storage.bulk import Row

# The first release keeps version 1 of these tables up to date, and reads them without looking at any version.
TABLES_OF_THE_FIRST_RELEASE = ("inputs", "closings", "postings", "trail")


@dataclass(frozen=True, eq=False)
class Projection:
    table: Table  # with a column `position`
    version: int
    # From some events to the rows that they add. The events are in order, and hold a group's close or reversal whole.
    fold: Callable[[Sequence[RecordedEvent[Event]]], Iterable[Row]]
    format: int = FIRST_FORMAT  # the first format whose releases would not misread this version

    def __post_init__(self) -> None:
        if self.name in TABLES_OF_THE_FIRST_RELEASE and self.version > 1 and self.format == FIRST_FORMAT:
            raise ValueError(
                f"The first release would misread version {self.version} of {self.name}: raise its format."
            )

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def is_kept_by_every_release(self) -> bool:
        return self.name in TABLES_OF_THE_FIRST_RELEASE and self.version == 1
