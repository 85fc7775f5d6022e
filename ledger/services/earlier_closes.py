"""The closes that stand under earlier accounting rules, each with what today's rules make of it."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ledger.accounting.change_of_rules import Recalculated
from ledger.domain.dates import Day
from ledger.domain.state import NEW_GROUP
from ledger.services.catalogue import Catalogue
from ledger.services.recalculated_history import RecalculatedHistory
from ledger.services.workers import Mapper, in_this_process
from ledger.storage.earlier_rules import closed_by_rules, days_of_earlier_rules


class EarlierClose(NamedTuple):
    """A group's close that stands under earlier rules, or one that only today's rules would make or refuse."""

    group: str
    day: Day
    recalculated: Recalculated


def earlier_closes(
    catalogue: Catalogue, groups: Collection[str], mapper: Mapper = in_this_process
) -> Iterator[EarlierClose]:
    """Oldest first. A book that was always kept under today's rules has none, and nothing is measured."""
    if not groups:
        return
    history = RecalculatedHistory(catalogue, mapper)
    for day in days_of_earlier_rules(catalogue.view):
        _, under_todays_rules = closed_by_rules(catalogue.view, day)
        for group, past in history.through(day, sorted(set(groups) - under_todays_rules)).items():
            if past.booked_under is not None or past.state != NEW_GROUP or past.refusal:
                yield EarlierClose(group, day, past)
