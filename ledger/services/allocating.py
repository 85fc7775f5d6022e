"""Reading a portfolio's amounts for one period, so that `ledger.valuation.allocations` can share them out."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from ledger.domain import input_scope
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import BOOK_WIDE, Record, TableName
from ledger.domain.state import GroupState
from ledger.services.catalogue import Catalogue
from ledger.valuation.allocations import Portfolio, Sharing, StoredAmount
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount

_DAYS_LOOKED_BACK = 366  # written premium is counted from the previous amount, if that is within a year
_TABLES_OF_WEIGHTS = [
    table for table, scope in input_scope.SCOPES.items() if scope.drives_allocations and not scope.read_as_terms
]


def allocated_parts(
    catalogue: Catalogue, groups: Collection[str], previous_close: Day, close: Day, opening: Mapping[str, GroupState]
) -> dict[str, list[Allocation]]:
    """By group, the parts of the period's amounts in the portfolios of these groups and of those that they reinsure."""
    reinsured = [name for group in groups for name in catalogue.cessions.get(group, ())]
    wanted = {catalogue.groups[group].portfolio for group in (*groups, *reinsured)}
    with_amounts = {record.key[0] for record in _records(catalogue, previous_close, close)}
    found = defaultdict(list)
    for portfolio in sorted(wanted & with_amounts):
        for group, allocation in sharing_of(catalogue, portfolio, previous_close, close, opening).parts():
            found[group].append(allocation)
    return dict(found)


def sharing_of(
    catalogue: Catalogue, name: str, previous_close: Day, close: Day, opening: Mapping[str, GroupState]
) -> Sharing:
    """Of one portfolio. `opening` has the states of the groups that are being measured."""
    found = _records(catalogue, max(previous_close - _DAYS_LOOKED_BACK, NO_DATE), close)
    amounts = [
        StoredAmount(source, record.position)
        for record, columns in catalogue.view.contents([record for record in found if record.key[0] == name])
        for source in PortfolioAmount.each_of(columns)
    ]
    members = [group for group, terms in catalogue.groups.items() if terms.portfolio == name]
    states = {group: opening[group] for group in members if group in opening}
    portfolio = Portfolio(
        name=name,
        groups=_inputs_of_weights(catalogue, members, previous_close, close),
        derecognised=catalogue.derecognised,
        with_a_share_of_risk=_with_a_share_of_risk(catalogue, states),
        with_unpaid_claims={group for group, state in states.items() if any(state.claims_outstanding.values())},
    )
    return Sharing(amounts, portfolio)


def _records(catalogue: Catalogue, after: Day, close: Day) -> list[Record]:
    found = catalogue.view.records([TableName.ALLOCATIONS], [BOOK_WIDE], after)
    return sorted(input_scope.known_at_close(found, TableName.ALLOCATIONS, close), key=lambda record: record.key)


def _inputs_of_weights(catalogue: Catalogue, groups: list[str], previous_close: Day, close: Day) -> list[PeriodInputs]:
    """A driver needs some of a group's inputs, and none of its state."""
    records: dict[str, list[Record]] = {group: [] for group in groups}
    for record in catalogue.view.records(_TABLES_OF_WEIGHTS, groups):
        if input_scope.is_known_by(record, close):
            records[record.owner].append(record)
    for group, own in records.items():
        if not input_scope.reads_earlier_actuals(own, close):  # actuals count only towards what is outstanding
            records[group] = [record for record in own if record.table != TableName.ACTUALS]
    blobs = catalogue.view.blobs(record.digest for own in records.values() for record in own)
    return [
        PeriodInputs(
            terms=catalogue.groups[group],
            state=GroupState(closed=previous_close),
            end=close,
            market=catalogue.market,
            records=own,
            blobs=blobs,
            has_allocated_claims=catalogue.has_allocated_claims(catalogue.groups[group].portfolio, close),
        )
        for group, own in records.items()
    ]


def _with_a_share_of_risk(catalogue: Catalogue, states: Mapping[str, GroupState]) -> set[str]:
    """The groups that carry an estimate which came from some version of `allocations`."""
    positions = {record.position for record in catalogue.view.record_versions([TableName.ALLOCATIONS], [BOOK_WIDE])}
    return {
        group
        for group, state in states.items()
        if any(estimate.position in positions and not estimate.origin for estimate in state.valuation.estimates)
    }
