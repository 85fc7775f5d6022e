"""Which level each group's claims are rolled forward at: that of its latest review.

A review of its own takes a group out of its portfolio's claims. The next review of the portfolio on whose date it has
none brings it back. Each time, what is outstanding of it goes along, for that review to replace.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.valuation.claims_level import Level
from ledger.valuation.claims_member import Member
from ledger.valuation.reserve import Reserve
from ledger.valuation.reserved_group import ReservedGroup
from ledger.valuation.reserves import Review


class PortfolioReviews(NamedTuple):
    name: str
    reviews: Sequence[Review]  # in the period
    apart: Collection[str]  # the groups that open the period on reviews of their own


class Levels:
    def __init__(self, groups: Sequence[ReservedGroup], portfolio: PortfolioReviews | None) -> None:
        """A portfolio's review that covers no group, as one from before a take-on, counts for nothing."""
        of_portfolio = {
            review.day: review
            for review in (portfolio.reviews if portfolio else ())
            if any(group.is_in_book(review.day) and review.day not in group.reviews for group in groups)
        }
        self.members = [Member(group, reviewed_on={*group.reviews, *of_portfolio}) for group in groups]
        self._own = {member: Level(member.group, member.group.reviews) for member in self.members}
        self._shared = Level(groups[0], of_portfolio, portfolio.name) if portfolio else None
        self.all = [*self._own.values(), *([self._shared] if self._shared else ())]
        self.reviews = [review for level in self.all for review in level.reviews.values()]
        for member in self.members:
            is_apart = portfolio is None or member.group.name in portfolio.apart
            level = self._own[member] if is_apart or self._shared is None else self._shared
            level.open_with(member)

    @property
    def are_shared(self) -> bool:
        return self._shared is not None

    @property
    def with_members(self) -> list[Level]:
        return [level for level in self.all if level.members]

    def follow_reviews(self, day: Day) -> None:
        """Move each group to the level that reviews it on this day."""
        shared = self._shared
        if shared is None:
            return
        for member, own in self._own.items():
            if day in own.reviews and not own.members:
                own.admit(member, shared.release(member, day))
        for member, own in self._own.items():
            if day in shared.reviews and day not in own.reviews and own.members and member.group.is_in_book(day):
                shared.admit(member, own.release(member, day))

    def with_warnings(self, reserves: dict[str, Reserve]) -> dict[str, Reserve]:
        """What is said of the portfolio as a whole is said once, by its first group."""
        of_portfolio = tuple(self._shared.warned) if self._shared else ()
        found = {}
        for member, own in self._own.items():
            if reserve := reserves.get(member.group.name):
                warnings = (*member.warnings, *own.warned)
                found[member.group.name] = reserve._replace(warnings=warnings, portfolio_warnings=of_portfolio)
                of_portfolio = ()
        return found
