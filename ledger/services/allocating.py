"""Reading a portfolio's amounts for one period, so that `ledger.valuation.allocations` can share them out."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, cached_property, partial

from ledger.domain import input_scope, kinds
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import BOOK_WIDE, Record, TableName
from ledger.domain.reserve_state import OutstandingClaims
from ledger.domain.state import GroupState
from ledger.services.catalogue import Catalogue
from ledger.valuation.allocations import Portfolio, Sharing, StoredAmount
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount

_DAYS_LOOKED_BACK = 366  # written premium is counted from the previous amount, if that is within a year
_TABLES_OF_WEIGHTS = (TableName.CONTRACTS, TableName.DRIVERS)

# For a portfolio's groups, what is outstanding of their reserves on a day of the period.
ReservesOfGroups = Callable[[Collection[str], Day], Mapping[str, Sequence[OutstandingClaims]]]


def allocated_parts(
    catalogue: Catalogue, groups: Collection[str], amounts: "AmountsOfPeriod"
) -> dict[str, list[Allocation]]:
    """By group, the parts of the period's amounts in the portfolios of these groups and of those that they reinsure."""
    covered = {name for group in groups for name in catalogue.cessions.get(group, ())}
    reinsured = [name for name in covered if catalogue.groups[name].first_day_in_book <= amounts.close]
    found: dict[str, list[Allocation]] = {}
    for portfolio in amounts.portfolios_of([*groups, *reinsured]):
        found |= amounts.parts(portfolio)
    return found


class AmountsOfPeriod:
    """Every portfolio's. What they have in common is read once, however many are shared out."""

    def __init__(
        self,
        catalogue: Catalogue,
        previous_close: Day,
        close: Day,
        opening: Mapping[str, GroupState],
        reserves_of: ReservesOfGroups,
    ) -> None:
        """`opening` has the states of the groups that are being measured."""
        self._catalogue = catalogue
        self._previous_close = previous_close
        self.close = close
        self._opening = opening
        self._reserves_of = reserves_of
        self._records: dict[str, list[Record]] = defaultdict(list)
        looked_back_to = max(previous_close - _DAYS_LOOKED_BACK, NO_DATE)
        found = catalogue.view.records([TableName.ALLOCATIONS], [BOOK_WIDE], looked_back_to)
        known = input_scope.known_at_close(found, TableName.ALLOCATIONS, close)
        for record in sorted(known, key=lambda record: record.key):
            self._records[record.key[0]].append(record)

    def portfolios_of(self, groups: Collection[str]) -> list[str]:
        """Those of them that may have amounts in the period."""
        portfolios = {self._catalogue.groups[group].portfolio for group in groups} & self._records.keys()
        return sorted(name for name in portfolios if self._records[name][-1].last_day > self._previous_close)

    def parts(self, portfolio: str) -> dict[str, list[Allocation]]:
        """By group."""
        found = defaultdict(list)
        for group, allocation in self.sharing(portfolio).parts():
            found[group].append(allocation)
        return dict(found)

    def sharing(self, name: str) -> Sharing:
        catalogue = self._catalogue
        amounts = [
            StoredAmount(source, record.position)
            for record, columns in catalogue.view.contents(self._records.get(name, ()))
            for source in PortfolioAmount.each_of(columns)
        ]
        members = self._members[name]
        states = {group: self._opening[group] for group in members if group in self._opening}
        has_risk_adjustment = any(
            source.kind == kinds.RISK_ADJUSTMENT and self._previous_close < source.date <= self.close
            for source, _ in amounts
        )
        portfolio = Portfolio(
            name=name,
            groups=_inputs_of_weights(catalogue, members, self._previous_close, self.close),
            derecognised=catalogue.derecognised,
            reserves_on=cache(partial(self._reserves_of, members)),
            with_a_share_of_risk=self._with_a_share_of_risk(states) if has_risk_adjustment else (),
            with_unpaid_claims={group for group, state in states.items() if any(state.claims_outstanding.values())},
        )
        return Sharing(amounts, portfolio)

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        members = defaultdict(list)
        for group, terms in self._catalogue.groups.items():
            members[terms.portfolio].append(group)
        return members

    @cached_property
    def _positions_of_all_versions(self) -> set[int]:
        versions = self._catalogue.view.record_versions([TableName.ALLOCATIONS], [BOOK_WIDE])
        return {record.position for record in versions}

    def _with_a_share_of_risk(self, states: Mapping[str, GroupState]) -> set[str]:
        """The groups that carry an estimate which came from some version of `allocations`."""
        return {
            group
            for group, state in states.items()
            for estimate in state.valuation.estimates
            if not estimate.origin and estimate.position in self._positions_of_all_versions
        }


def _inputs_of_weights(catalogue: Catalogue, groups: list[str], previous_close: Day, close: Day) -> list[PeriodInputs]:
    """A driver needs some of a group's inputs, and none of its state."""
    records: dict[str, list[Record]] = {group: [] for group in groups}
    for record in catalogue.view.records(_TABLES_OF_WEIGHTS, groups):
        if input_scope.is_known_by(record, close):
            records[record.owner].append(record)
    blobs = catalogue.view.blobs(record.digest for own in records.values() for record in own)
    return [
        PeriodInputs(
            terms=catalogue.groups[group],
            state=GroupState(closed=previous_close),
            end=close,
            market=catalogue.market,
            records=own,
            blobs=blobs,
        )
        for group, own in records.items()
    ]
