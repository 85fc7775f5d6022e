"""The events of the book itself: its commands, its closes, their sign-off, and what was exported."""

from typing import ClassVar

from pydantic import Field

from ledger.domain.events.base import Event


class BookCreated(Event, topic="book-created.1"):
    """The first event of every book."""

    format: int = Field(description="The format that it was created in")


class FormatRaised(Event, topic="format-raised.1"):
    """A role that may only insert has raised the book's format. Earlier releases refuse a book that holds this."""

    FORMAT: ClassVar[int] = 2

    format: int = Field(description="The format that the book now has")


class ChangeCommitted(Event, topic="change-committed.1"):
    """The last event of every command. A book is only ever read as known at one of these."""

    command: str = Field(description="The command's name")
    reason: str = Field("", description="Why it was run")


class BookClosed(Event, topic="book-closed.1"):
    """Every group has been closed at the event's date."""


class BookReopened(Event, topic="book-reopened.1"):
    """The close of the event's date has been reversed for every group."""


class BookLocked(Event, topic="book-locked.1"):
    """The closes up to and including the event's date are signed off."""


class BookUnlocked(Event, topic="book-unlocked.1"):
    """The closes from the event's date on may be changed again."""


class PositionLabelled(Event, topic="position-labelled.1"):
    """A position in the log has been given a name, for good."""

    label: str = Field(description="The name")
    position: int = Field(description="The position")


class JournalExported(Event, topic="journal-exported.1"):
    """A batch of entries has gone to the general ledger."""

    batch: int = Field(description="Its number, from 1")
    after: int = Field(description="It holds the entries recorded after this position")
    through: int = Field(description="It holds the entries recorded up to this position")
    format: str = Field(description="The file's layout")
    translated: bool = Field(False, description="Whether it is in the reporting currency")
    entries: int = Field(description="How many journal lines it has")
    digest: str = Field(description="The blob that holds the file as it went out")
