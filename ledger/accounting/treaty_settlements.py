"""Rolling the account with a reinsurer through a period: what falls due is added, and settlements are taken off."""

from ledger.accounting import reinsurer_account
from ledger.accounting.position import Position
from ledger.accounting.reinsurer_account import CashAmounts, added, as_event, owed_to_reinsurer, settled_beyond_due
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.dates import NO_DATE, iso
from ledger.domain.events.accounting import ReinsurerAccountRolled
from ledger.domain.events.workings.treaty_terms import ReinsurerAccountWorkings
from ledger.domain.money import round_to_minor
from ledger.domain.notices import WarningCode
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals
from ledger.valuation.treaty_data import kinds_settled

OLD_AFTER_DAYS = 366  # even a commission is adjusted once a year


def settle(
    position: Position, period: ValuedPeriod, fallen_due: CashAmounts, settlements: Actuals, has_claims: bool
) -> Position:
    inputs = period.inputs
    settled_kinds = kinds_settled(inputs)
    opening = position.treaty
    settled = reinsurer_account.cash_of(settlements, period.terms.model, period.currency)
    paid = reinsurer_account.really_paid(fallen_due, settled, settled_kinds)
    uncollected = _uncollected(position, period, settles_premiums=kinds.PREMIUM in settled_kinds)
    owed_in_cash = added(opening.unsettled, fallen_due)
    if inputs.is_forecast:
        paid = added(owed_in_cash, uncollected)
    closing = opening._replace(unsettled=added(owed_in_cash, paid, sign=-1), uncollected=uncollected)
    if not closing.unsettled:
        closing = closing._replace(waiting_since=NO_DATE)
    elif settled or not opening.unsettled:
        closing = closing._replace(waiting_since=inputs.end)
    position = position.after(as_event(paid))._replace(treaty=closing)

    opening_account = added(opening.unsettled, opening.uncollected)
    closing_account = added(closing.unsettled, closing.uncollected)
    position = position.with_warnings(
        tuple(settled_beyond_due(settled, opening_account, closing_account, period.currency, period.terms.tolerance))
    )
    before = owed_to_reinsurer(opening_account)
    balance = owed_to_reinsurer(closing_account)
    if settled or balance != before:
        on_account = owed_to_reinsurer(settled)
        if not inputs.derives_cash_flows and kinds.PREMIUM not in settled_kinds:  # premiums of its own estimates
            on_account += paid.get(movements.PAA_PREMIUMS.name, 0) + paid.get(movements.PAA_CEDING_COMMISSION.name, 0)
        workings = ReinsurerAccountWorkings(
            opening=before, fallen_due=balance - before + on_account, settled=on_account, closing=balance
        )
        position = position.after(ReinsurerAccountRolled(workings=workings))
    is_still_provisional = kinds.CLAIM not in settled_kinds and (has_claims or bool(position.premium.unearned))
    if closing.unsettled and inputs.end - closing.waiting_since > OLD_AFTER_DAYS and not is_still_provisional:
        position = _warn_of_old_balance(position, period)
    return position


def _uncollected(position: Position, period: ValuedPeriod, settles_premiums: bool) -> CashAmounts:
    """A reinsurer's statement shows the premium as it is written. The liability holds this part as unearned (55)."""
    if period.terms.model is not Model.PAA:
        return {}
    if not settles_premiums:
        return reinsurer_account.own_overdue(position.premium, period)
    premiums = 0.0
    commission = 0.0
    for group in period.inputs.underlying:
        if group.cession.derive:
            ceded = group.cession.share * group.closing.premium.outstanding
            premiums += ceded
            commission += ceded * group.cession.commission
            commission += group.shares_by_kind()[kinds.ACQUISITION] * group.closing.acquisition.outstanding
    amounts = {movements.PAA_PREMIUMS: premiums, movements.PAA_CEDING_COMMISSION: -commission}
    return added({}, {movement.name: round_to_minor(amount) for movement, amount in amounts.items()})


def _warn_of_old_balance(position: Position, period: ValuedPeriod) -> Position:
    state = position.treaty
    owed = period.currency.to_major(owed_to_reinsurer(added(state.unsettled, state.uncollected)))
    if abs(owed) <= period.terms.tolerance:
        return position
    text = (
        f"{'owes its reinsurer' if owed > 0 else 'is owed by its reinsurer'} {period.terms.show(abs(owed))}, and "
        f"nothing has been settled since {iso(state.waiting_since)}. Load its settlements in `actuals`, or if it never "
        "will be settled, derecognise it"
    )
    return position.with_warning(WarningCode.OLD_BALANCE, text, owed)
