"""A point in a book's history, as a user names it: a label, a position in the log, or a time.

A command is stored whole or not at all, so a book was only ever known between commands. Any other point stands for the
end of the last command that had finished by then.
"""

import datetime as dt

from ledger.domain.book import BookOfAccounts
from ledger.domain.errors import Refused, nearest
from ledger.domain.notices import NoticeCode, notify

Point = str | int | dt.date

_LONGEST_POSITION = 18  # digits, which fit in 64 bits
_LONGEST_DATE = len("2025-01-31")


def position_at(point: Point, book: BookOfAccounts, end_of_log: int) -> int:
    text = point.isoformat() if isinstance(point, dt.date) else str(point).strip()
    if text in book.labels:
        return book.labels[text]
    if text.isascii() and text.isdigit():
        finished = _finished_by_position(text, book, end_of_log)
    else:
        moment = _moment(text, book)
        finished = [change.last for change in book.changes if change.recorded_at <= moment]
    if not finished:
        first = book.changes[0]
        raise Refused(
            f"Nothing was known at {text}: the first command ends at position {first.last}, "
            f"at {first.recorded_at:%Y-%m-%d %H:%M:%S} UTC."
        )
    return finished[-1]


def _finished_by_position(text: str, book: BookOfAccounts, end_of_log: int) -> list[int]:
    if len(text) > _LONGEST_POSITION or int(text) > end_of_log:
        raise Refused(f"The log ends at position {end_of_log}; there is no position {text}.")
    finished = [change.last for change in book.changes if change.last <= int(text)]
    if finished and finished[-1] != int(text):
        notify(
            NoticeCode.POSITION_WITHIN_COMMAND,
            f"Position {text} lies within a command; the book is shown as known at {finished[-1]}, before it.",
        )
    return finished


def _moment(text: str, book: BookOfAccounts) -> dt.datetime:
    """A date alone means the end of that day, and a time without a zone is in UTC."""
    try:
        moment = dt.datetime.fromisoformat(text)
    except ValueError:
        hint = nearest(text, book.labels)
        raise Refused(f"{text!r} is no label, position or time (such as 2025-01-31T18:00Z). {hint}".strip()) from None
    if len(text) <= _LONGEST_DATE:
        moment = dt.datetime.combine(moment, dt.time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)
