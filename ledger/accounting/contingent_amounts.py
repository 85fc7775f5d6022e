"""Posting a treaty's commissions and reinstatement premiums that depend on claims apart from its claims (86(a)).

They have been measured and posted with the claims, on whose line of the income statement they stay.
"""

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.accounting.incurred_claims import finance_on, opening_of
from ledger.domain import movements
from ledger.domain.dates import Day
from ledger.domain.events.accounting import ContingentAmountMeasured
from ledger.domain.events.workings.treaty_terms import ContingentWorkings
from ledger.domain.kinds import CLAIM, KINDS, Kind
from ledger.valuation.result import Valuation


def post_apart(kind: Kind, alone: Valuation, current_from: Day, currency: Currency) -> ContingentAmountMeasured | None:
    """`alone` values only this kind, as claims. Current and past service are found as for any incurred claims (42)."""
    roll = alone.roll
    paid = alone.actuals.totals()[CLAIM]
    paid_current = alone.actuals.totals(alone.actuals.incurred >= current_from)[CLAIM]
    opening = opening_of(CLAIM, roll)
    finance = finance_on(CLAIM, roll)
    closing = roll.claims_closing.item(CLAIM)
    unpaid_current = roll.claims_new.item(CLAIM)

    current = currency.to_minor(paid_current + unpaid_current)
    past = currency.to_minor(paid + closing - opening - finance - paid_current - unpaid_current)
    own = movements.CONTINGENT[kind]
    entries = entries_for(
        {own.current: current, movements.CLAIMS_INCURRED: -current, own.past: past, movements.PAST_CLAIMS: -past}
    )
    if not entries:
        return None
    workings = ContingentWorkings(
        kind=KINDS[kind],
        paid=currency.to_minor(paid),
        paid_current=currency.to_minor(paid_current),
        unpaid_current=currency.to_minor(unpaid_current),
        opening=currency.to_minor(opening),
        finance=currency.to_minor(finance),
        closing=currency.to_minor(closing),
    )
    return ContingentAmountMeasured(entries=entries, workings=workings)
