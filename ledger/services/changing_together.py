"""The groups that must come under today's accounting rules together.

Today's rules may share a portfolio's amount differently. If only some of the groups that shared it took their new
parts, the book would hold more or less than the amount. A treaty follows the groups that it covers.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.services.catalogue import Catalogue
from ledger.storage.earlier_rules import standing_under_earlier_rules


def sharing_groups(catalogue: Catalogue, through: Day) -> dict[str, set[str]]:
    """By portfolio, the groups that were in the book for any of its amounts or its claims up to a day."""
    last_amounts = {
        portfolio: int(amounts["date"][amounts["date"] <= through].max(initial=NO_DATE))
        for portfolio, amounts in catalogue.allocations.items()
    }
    sharing = defaultdict(set)
    for group, terms in catalogue.groups.items():
        has_shared_claims = max(terms.first_day_in_book, catalogue.portfolio_rows.first_day(terms.portfolio)) <= through
        if has_shared_claims or terms.first_day_in_book <= last_amounts.get(terms.portfolio, NO_DATE):
            sharing[terms.portfolio].add(group)
    return dict(sharing)


def with_those_they_depend_on(catalogue: Catalogue, groups: Collection[str], through: Day) -> set[str]:
    """With the groups that they cover or share amounts with, and with those of these in turn."""
    sharing = sharing_groups(catalogue, through).values()
    found: set[str] = set()
    further = set(groups)
    while further:
        found |= further
        covered = {name for group in further for name in catalogue.cessions.get(group, ())}
        further = covered.union(*(sharers for sharers in sharing if sharers & further)) - found
    return found


def closed_again_together(catalogue: Catalogue, first_days: Mapping[str, Day]) -> dict[str, Day]:
    """Where some groups are closed again from these days, every group that must be, with its own first day.

    The first close after those under earlier rules counts too, since it takes their difference up.
    """
    together = dict(first_days)
    standing = standing_under_earlier_rules(catalogue.view)
    if not standing:
        return together
    sharing = sharing_groups(catalogue, max(standing)).values()
    book = catalogue.view.book
    while True:
        before = dict(together)
        for sharers in sharing:
            day = _earliest(together, sharers)
            if any(close >= book.close_before(day) and sharers & groups for close, groups in standing.items()):
                together |= dict.fromkeys(sharers, day)
        for treaty, covered in catalogue.cessions.items():
            day = max(_earliest(together, covered), catalogue.groups[treaty].first_day_in_book)
            together[treaty] = min(day, together.get(treaty, FOREVER))
        if together == before:
            return {group: day for group, day in together.items() if day != FOREVER}


def _earliest(first_days: Mapping[str, Day], groups: Collection[str]) -> Day:
    return min(first_days.get(group, FOREVER) for group in groups)
