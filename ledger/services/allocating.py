"""Reading a portfolio's amounts for one period, so that `ledger.valuation.allocations` can share them out."""

from collections.abc import Iterator, Mapping, Sequence

from ledger.domain import input_scope
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import BOOK_WIDE, Record, TableName
from ledger.domain.state import GroupState
from ledger.services.catalogue import Catalogue
from ledger.valuation.allocations import Portfolio, StoredAmount, share_out
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount

_DAYS_LOOKED_BACK = 366  # written premium is counted from the previous amount, if that is within a year


def portfolios_with_amounts(catalogue: Catalogue, previous_close: Day, close: Day) -> set[str]:
    return {record.key[0] for record in _records(catalogue, previous_close, close)}


def parts_of_period(
    catalogue: Catalogue, portfolio: str, members: Sequence[PeriodInputs], opening: Mapping[str, GroupState]
) -> Iterator[tuple[str, Allocation]]:
    """Each group's parts, with its name. `opening` has the states of those of the members that are being measured."""
    previous_close = members[0].state.closed
    found = _records(catalogue, max(previous_close - _DAYS_LOOKED_BACK, NO_DATE), members[0].end)
    amounts = [
        StoredAmount(source, record.position)
        for record, columns in catalogue.view.contents([record for record in found if record.key[0] == portfolio])
        for source in PortfolioAmount.each_of(columns)
    ]
    positions = {record.position for record in catalogue.view.record_versions([TableName.ALLOCATIONS], [BOOK_WIDE])}
    with_a_share = {
        inputs.terms.group
        for inputs in members
        if _may_have_a_share(inputs, opening.get(inputs.terms.group), positions)
    }
    states = {inputs.terms.group: opening[inputs.terms.group] for inputs in members if inputs.terms.group in opening}
    with_unpaid_claims = {group for group, state in states.items() if any(state.claims_outstanding.values())}
    return share_out(amounts, Portfolio(portfolio, members, catalogue.derecognised, with_a_share, with_unpaid_claims))


def _records(catalogue: Catalogue, after: Day, close: Day) -> list[Record]:
    found = catalogue.view.records([TableName.ALLOCATIONS], [BOOK_WIDE], after)
    return sorted(input_scope.known_at_close(found, TableName.ALLOCATIONS, close), key=lambda record: record.key)


def _may_have_a_share(inputs: PeriodInputs, state: GroupState | None, positions: set[int]) -> bool:
    """Whether an allocated risk adjustment is in force. A year of history has no state yet to say that it is not."""
    if state is None:
        return inputs.terms.first_day_in_book <= inputs.state.closed and not inputs.known(TableName.VALUATIONS)
    return any(estimate.position in positions and not estimate.origin for estimate in state.valuation.estimates)
