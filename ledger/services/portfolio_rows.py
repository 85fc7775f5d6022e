"""The rows of `claims` and `assumptions` that name a portfolio, and the groups that they cover.

A portfolio's rows cover its groups of contracts issued, or its reinsurance held if it has nothing else in the book. A
group's own first loss ratio takes it out of the portfolio's from that date. A review of its own takes it out until the
portfolio's next on whose date it has none.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property

from ledger.domain.dates import FOREVER, Day
from ledger.domain.records import BOOK_WIDE, Record, TableName, portfolio_named_by
from ledger.domain.terms import Model, Terms
from ledger.storage.view import BookView

TABLES_BY_PORTFOLIO = (TableName.CLAIMS, TableName.ASSUMPTIONS)


class PortfolioRows:
    def __init__(self, view: BookView, groups: Mapping[str, Terms], deriving: Collection[str]) -> None:
        """`deriving` are the treaties whose claims follow from those of the groups that they cover."""
        self._view = view
        self._groups = groups
        self._deriving = deriving
        self._records: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for record in sorted(view.records(TABLES_BY_PORTFOLIO, [BOOK_WIDE]), key=lambda record: record.first_day):
            self._records[record.table, portfolio_named_by(record)].append(record)
        self.portfolios = {portfolio for _, portfolio in self._records}

    def first_day(self, portfolio: str) -> Day:
        found = [self._records.get((table, portfolio), ()) for table in TABLES_BY_PORTFOLIO]
        return min((records[0].first_day for records in found if records), default=FOREVER)

    def reviews(self, portfolio: str, after: Day, through: Day) -> list[Record]:
        found = self._records.get((TableName.CLAIMS, portfolio), ())
        return [record for record in found if after < record.first_day <= through]

    def assumptions_for(self, group: str, day: Day) -> list[Record]:
        """Its portfolio's that a close on this day knows, and that come before any of its own."""
        terms = self._groups[group]
        found = self._records.get((TableName.ASSUMPTIONS, terms.portfolio))
        if not found or terms.model is not Model.PAA or not self._is_of_side_covered(terms, day):
            return []
        first_own = self._first_own_loss_ratio(group)
        return [record for record in found if record.first_day <= day and record.first_day < first_own]

    def groups_covered(self, portfolio: str, day: Day) -> list[str]:
        """By a review of the portfolio at a close on this day, with any that have left the book."""
        return [
            terms.group
            for terms in self._members.get(portfolio, ())
            if terms.first_day_in_book <= day
            and self._is_of_side_covered(terms, day)
            and not terms.covers_settlement
            and terms.group not in self._given
            and not self.is_apart(terms.group, day)
        ]

    def is_apart(self, group: str, day: Day) -> bool:
        """Whether its latest review is its own, by a day or by its first. What precedes a take-on is history."""
        terms = self._groups[group]
        day = max(day, terms.recognition_date)
        own = [each for each in self._own_days[TableName.CLAIMS, group] if terms.recognition_date <= each <= day]
        return bool(own) and not self.reviews(terms.portfolio, max(own), day)

    def rolled_together(self, portfolio: str, previous_close: Day, day: Day) -> list[list[str]]:
        """In one period. Before its first review, those that accrue on its loss ratio, currency by currency."""
        reviewed = [record.first_day for record in self.reviews(portfolio, previous_close, day)]
        covered = sorted({group for each in (*reviewed, day) for group in self.groups_covered(portfolio, each)})
        first_day = min((self._groups[group].first_day_in_book for group in covered), default=FOREVER)
        if self.reviews(portfolio, first_day - 1, day):
            return [covered]
        by_currency = defaultdict(list)
        for group in covered:
            terms = self._groups[group]
            has_own_loss_ratio = self._first_own_loss_ratio(group) <= day
            if terms.accrues_claims and not has_own_loss_ratio and self.assumptions_for(group, day):
                by_currency[terms.currency].append(group)
        return list(by_currency.values())

    def may_share(self, portfolio: str) -> set[str]:
        """Every group whose claims may at some time be rolled forward with the portfolio's others."""
        members = self._members.get(portfolio, ())
        return {
            terms.group for terms in members if terms.group not in self._deriving and terms.group not in self._given
        }

    def _first_own_loss_ratio(self, group: str) -> Day:
        return min(self._own_days[TableName.ASSUMPTIONS, group], default=FOREVER)

    def _is_of_side_covered(self, terms: Terms, day: Day) -> bool:
        if not terms.is_held:
            return True
        issued = (other for other in self._members[terms.portfolio] if not other.is_held)
        return terms.group not in self._deriving and all(other.first_day_in_book > day for other in issued)

    @cached_property
    def _members(self) -> dict[str, list[Terms]]:
        members = defaultdict(list)
        for terms in self._groups.values():
            members[terms.portfolio].append(terms)
        return dict(members)

    @cached_property
    def _given(self) -> set[str]:
        """The groups that are measured from `valuations`."""
        return {record.owner for record in self._view.records([TableName.VALUATIONS])}

    @cached_property
    def _own_days(self) -> defaultdict[tuple[str, str], list[Day]]:
        """The dates of the groups' own rows, by table and group."""
        groups = [terms.group for portfolio in self.portfolios for terms in self._members.get(portfolio, ())]
        days = defaultdict(list)
        for record in self._view.records(TABLES_BY_PORTFOLIO, groups):
            days[record.table, record.owner].append(record.first_day)
        return days
