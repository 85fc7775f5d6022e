"""Finding the closes that were made under earlier accounting rules, without reading every close.

A release refuses a book that holds a close under later rules than its own. So the versions never fall along the log,
and a few events tell where today's begin.
"""

from bisect import bisect_left
from itertools import takewhile

from sqlalchemy import func, select

from ledger.domain.dates import Day
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.rules import RULES_VERSION
from ledger.storage.snapshots import CLOSINGS, closings
from ledger.storage.view import BookView


def rules_first_closed_under(view: BookView, day: Day) -> int:
    """The rules under which the book first came as far as a day. No later reversal or restatement changes that."""
    [(position,)] = view.query(CLOSINGS, select(func.min(closings.c.position)).where(closings.c.day >= day))
    return RULES_VERSION if position is None else _rules_at(view, position)


def days_of_earlier_rules(view: BookView) -> list[Day]:
    """The book's closes that were first made under earlier rules, whether or not they have been made again."""
    return list(takewhile(lambda day: rules_first_closed_under(view, day) < RULES_VERSION, view.book.closes))


def closed_by_rules(view: BookView, day: Day) -> tuple[set[str], set[str]]:
    """The groups whose close of a day stands under earlier rules, and those whose close stands under today's."""
    positions = view.closing_positions(day)
    groups = sorted(positions, key=positions.__getitem__)
    first_of_today = bisect_left(groups, RULES_VERSION, key=lambda group: _rules_at(view, positions[group]))
    return set(groups[:first_of_today]), set(groups[first_of_today:])


def standing_under_earlier_rules(view: BookView) -> dict[Day, set[str]]:
    """The days that still have closes under earlier rules, each with their groups."""
    found = {day: closed_by_rules(view, day)[0] for day in days_of_earlier_rules(view)}
    return {day: groups for day, groups in found.items() if groups}


def _rules_at(view: BookView, position: int) -> int:
    closed = view.events_at([position])[position].event
    assert isinstance(closed, PeriodClosed)
    return closed.rules
