"""Changes in remaining coverage once no service remains (B96(a), B97(c), B124(d)).

A premium that comes after the cover, or a change in what is still to be settled, cannot relate to future service. It
is neither margin nor a loss on an onerous group, but other revenue. The rules for future service have found the
amounts, and this one gives them their place.
"""

from collections.abc import Mapping

from ledger.accounting.entries import Events, combine, entries_for, posted, with_entries
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.events.accounting import AccountingEvent, Entry
from ledger.domain.money import MinorUnits, within

# Each change for future service, and the movement that takes the same amount to revenue.
_IN_REVENUE: Mapping[str, str] = {
    movements.PREMIUM_VARIANCE.name: movements.PREMIUM_AFTER_COVER.name,
    movements.ACQUISITION_VARIANCE.name: movements.EXPERIENCE_AFTER_COVER.name,
    movements.INVESTMENT_VARIANCE.name: movements.EXPERIENCE_AFTER_COVER.name,
    movements.ESTIMATE_CHANGE.name: movements.ESTIMATE_AFTER_COVER.name,
    movements.RISK_CHANGE.name: movements.RISK_AFTER_COVER.name,
}


def to_revenue(changes: Events, period: ValuedPeriod) -> Events:
    if period.units.remaining > 0 or period.inputs.end <= period.terms.coverage_end:
        return changes
    if _was_over_at_the_opening(period):
        return tuple(event and _all_to_revenue(event) for event in changes)
    late_premiums = period.actuals.totals(period.actuals.date > period.terms.coverage_end)[kinds.PREMIUM]
    future_service = period.currency.to_minor(late_premiums * period.terms.premium_variance_to_csm)
    return tuple(event and _premiums_to_revenue(event, future_service) for event in changes)


def _was_over_at_the_opening(period: ValuedPeriod) -> bool:
    state = period.inputs.state
    has_margin = Account.CSM in state.balances or Account.LOSS_COMPONENT in state.balances
    return state.closed >= period.terms.coverage_end and not has_margin and not period.roll.tranches


def _all_to_revenue(event: AccountingEvent) -> AccountingEvent:
    moved = tuple(Entry(_IN_REVENUE.get(entry.movement, entry.movement), entry.amount) for entry in event.entries)
    return with_entries(event, combine((), moved))


def _premiums_to_revenue(event: AccountingEvent, late_premiums: MinorUnits) -> AccountingEvent:
    """In the period in which the cover ends, as much of the variance as the cash after that day explains."""
    variance = posted(movements.PREMIUM_VARIANCE, event)
    moved = within(variance, 0, late_premiums)
    if not moved:
        return event
    entries = combine(
        event.entries, entries_for({movements.PREMIUM_VARIANCE: -moved, movements.PREMIUM_AFTER_COVER: moved})
    )
    return with_entries(event, (entry for entry in entries if entry.amount))
