"""The premium allocation approach (55-59, 69-70A), as the order in which its rules apply to one period.

The liability for remaining coverage is the premium received and not yet earned, less the acquisition cash flows that
are not yet amortised. It has no CSM, and estimates of the remaining coverage matter only to the onerous test. Incurred
claims are measured as under the general model.
"""

from ledger.accounting import (
    acquisition_asset,
    acquisition_cash_flows,
    earned_premium,
    onerous_test,
    reinsurance_held,
    transition,
)
from ledger.accounting.cash import settle_cash
from ledger.accounting.currency import Currency
from ledger.accounting.earning import Earning, find_earning
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.incurred_claims import account_for_incurred_claims
from ledger.accounting.outstanding import follow_dues, net_acquisition_with_premiums
from ledger.accounting.paa_take_on import Opening, find_opening
from ledger.accounting.position import Position
from ledger.accounting.premium_warnings import premium_warnings
from ledger.accounting.treaty import Treaty
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.dates import Day, to_date
from ledger.domain.events.accounting import Recognised
from ledger.domain.events.workings.recognition import (
    FROM_OPENING_BALANCES,
    PaaRecognitionWorkings,
    PoliciesTakenOnWorkings,
)
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, INVESTMENT_COMPONENT, PREMIUM
from ledger.domain.money import MinorUnits, within
from ledger.domain.state import PremiumTotals
from ledger.domain.terms import Model, Terms
from ledger.valuation.roll_forward import RollForward


def account_for_period(position: Position, period: ValuedPeriod) -> Position:
    position = _add_contracts(position, period)  # 55(a)
    if period.terms.is_held:
        position = net_acquisition_with_premiums(position)  # 86(b)
    opening_liability = position.balances[Account.PAA_REMAINING]
    position = _settle(position, period)  # 55(b)(i)-(ii), 55(b)(vi), 59(b)
    if period.terms.paa_interest:
        position = _accrete(position, period, opening_liability)  # 55(b)(iv)

    position, earning = find_earning(follow_dues(position, period), period)
    position = _earn_premium(position, period, earning)  # 55(b)(v)
    position = _amortise(position, period, earning)  # 55(b)(iii)
    position = position.with_warnings(tuple(premium_warnings(position, period, earning)))

    if period.terms.is_held:
        return _recover_losses(position, period, earning)  # 70A, B119F
    return onerous_test.measure_loss_component(position, period, earning)  # 57-58


def recognise(
    asset_used: MinorUnits, roll: RollForward, terms: Terms, currency: Currency, opening: Opening | None = None
) -> Recognised:
    """Open the liability (55(a)). Cash of the first day is posted with the period's other cash."""
    amounts = {movements.ASSET_TO_PAA: asset_used}  # 55(a)(iii)
    if terms.is_acquired:
        amounts[movements.PAA_CONSIDERATION] = currency.to_minor(terms.transition.consideration or 0.0)  # B94
    date = to_date(terms.recognition_date)
    if not terms.is_taken_on:
        return Recognised(entries=entries_for(amounts), workings=PaaRecognitionWorkings(date=date))

    opening = opening or Opening.as_given(terms, currency)
    amounts[movements.TAKE_ON[Account.PAA_REMAINING]] = opening.premium - opening.unamortised
    amounts[movements.TAKE_ON[Account.LOSS_COMPONENT]] = transition.opening_loss_component(terms, currency)
    entries = entries_for(amounts) + transition.take_on_claims_and_oci(roll, terms, currency)
    workings = PaaRecognitionWorkings(date=date, approach=FROM_OPENING_BALANCES)
    if opening.unearned is not None:
        workings = PoliciesTakenOnWorkings(
            **dict(workings),
            unearned=opening.unearned,
            due=opening.unearned - opening.premium,
            unamortised=opening.unamortised,
        )
    return Recognised(entries=entries, workings=workings)


def _add_contracts(position: Position, period: ValuedPeriod) -> Position:
    """Recognise the group in its first period, and give new contracts their part of the acquisition asset (B35C)."""
    asset = position.acquisition_asset
    use = acquisition_asset.plan_use(asset, _days_of_new_contracts(period), period)
    if period.is_first:
        position = _recognise_group(position, period, use.total)
    else:
        position = acquisition_asset.use_apart(position, use.total, Model.PAA)
    return acquisition_asset.note_use(position, asset, use, period)


def _days_of_new_contracts(period: ValuedPeriod) -> list[Day]:
    """Contracts that are listed one by one are one tranche a period."""
    days = {tranche.date for tranche in period.roll.tranches}
    if period.is_first or (period.contracts is not None and period.contracts.last_issued >= period.inputs.start):
        days.add(period.inputs.start)
    return sorted(days)


def _recognise_group(position: Position, period: ValuedPeriod, asset_used: MinorUnits) -> Position:
    terms = period.terms
    opening = find_opening(period.inputs) if terms.is_taken_on else Opening()
    event = recognise(asset_used, period.roll, terms, period.currency, opening)
    position = position.after(event).with_acquisition(paid=asset_used)
    if terms.is_taken_on:
        position = transition.open_running_totals(position, event, terms, opening.unamortised)
        position = position.with_acquisition(paid=opening.expensed, amortised=opening.expensed)
    received = posted(movements.PAA_CONSIDERATION, event) + opening.premium
    premium = position.premium._replace(received=received, refunded=opening.refunded)
    return position._replace(is_recognised=True, premium=premium).with_warnings(opening.warnings)


def _settle(position: Position, period: ValuedPeriod) -> Position:
    settlement = period.settlement()
    cash = settlement.cash
    position = position.after(settle_cash(cash, Model.PAA)).with_acquisition(paid=cash.acquisition)
    if acquisition_cash_flows.is_acquisition_expensed(period.terms):
        expensed = acquisition_cash_flows.expense_when_paid(cash.acquisition)
        position = position.after(expensed).with_acquisition(amortised=cash.acquisition)
    position = account_for_incurred_claims(position, period.roll, settlement, Model.PAA, period.currency)
    premium = position.premium
    received = premium.received + cash.premiums
    transferred = premium.investment_transferred + posted(movements.PAA_INVESTMENT, *position.results)
    return position._replace(premium=premium._replace(received=received, investment_transferred=transferred))


def _accrete(position: Position, period: ValuedPeriod, opening_liability: MinorUnits) -> Position:
    """Interest at the locked-in curve on the opening liability, and on cash from its dates (56, B72(d))."""
    inputs = period.inputs
    curve = inputs.locked_in_curve(period.carried.locked_in)
    signs = {PREMIUM: 1, CEDING_COMMISSION: -1, INVESTMENT_COMPONENT: -1}
    if not acquisition_cash_flows.is_acquisition_expensed(period.terms):
        signs[ACQUISITION] = -1
    cash = period.actuals.where(period.actuals.incurred >= inputs.start)
    on_cash = cash.interest(signs, curve, inputs.end)
    rate = curve.growth(inputs.opened, inputs.end)
    event = earned_premium.accrete_liability(opening_liability, rate, on_cash, period.currency)
    revenue_less_interest = position.premium.revenue_less_interest - posted(movements.PAA_INTEREST, event)
    return position.after(event)._replace(
        premium=position.premium._replace(revenue_less_interest=revenue_less_interest)
    )


def _earn_premium(position: Position, period: ValuedPeriod, earning: Earning) -> Position:
    premium = position.premium
    investment_to_come = period.currency.to_minor(period.roll.to_come.item(INVESTMENT_COMPONENT))
    investment = premium.investment_transferred + investment_to_come
    event = earned_premium.earn_premium(
        earning.premium,
        investment,
        premium.revenue_less_interest,
        earning.premium_ratio,
        _financing(premium, period, earning),
        earning.catch_up,
        earning.written_off,
    )
    unearned = (earning.premium - premium.earned - earning.at_once) * (1.0 - earning.premium_ratio)
    premium = premium._replace(
        total=earning.premium,
        earned=earning.premium - unearned,
        revenue_less_interest=premium.revenue_less_interest + posted(movements.PAA_REVENUE, event),
    )
    return position.after(event)._replace(premium=premium)


def _financing(premium: PremiumTotals, period: ValuedPeriod, earning: Earning) -> MinorUnits:
    """Premiums count at their present value until they are due, unless they have been received early (56, B126)."""
    financing = period.dues.financing
    to_come = period.currency.to_minor(period.roll.to_come.item(PREMIUM))
    share_awaited = 0.0
    if to_come:
        share_awaited = within(earning.premium - premium.received, 0, to_come) / to_come
    return period.currency.to_minor(financing.item(PREMIUM) * share_awaited - financing.item(INVESTMENT_COMPONENT))


def _amortise(position: Position, period: ValuedPeriod, earning: Earning) -> Position:
    totals = position.acquisition
    if acquisition_cash_flows.is_acquisition_expensed(period.terms):
        # Only what came in unamortised is left, such as the costs of a group that was taken on.
        event = acquisition_cash_flows.amortise_deferred(totals.paid, totals.amortised, earning.premium_ratio)
    else:
        event = acquisition_cash_flows.amortise_deferred(
            earning.acquisition, totals.amortised, earning.acquisition_ratio, earning.acquisition_catch_up
        )
    position = position.after(event)._replace(
        acquisition=totals._replace(outstanding=earning.acquisition - totals.paid)
    )
    return position.with_acquisition(amortised=posted(movements.PAA_AMORTISED, event))


def _recover_losses(position: Position, period: ValuedPeriod, earning: Earning) -> Position:
    treaty = Treaty.of(period.inputs)
    position = reinsurance_held.recover_day_one_losses(position, treaty, period.is_first).position
    # A treaty whose premium so far is all earned may still cover contracts to come.
    ratio = earning.premium_ratio if earning.cover_remains else period.units.ratio
    return reinsurance_held.recover_later_losses(position, treaty, own_gain=0, ratio=ratio)
