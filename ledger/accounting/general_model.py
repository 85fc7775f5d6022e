"""The general model (32-52), as the order in which its rules apply to one period.

The variable fee approach (45) and reinsurance held (60-68) are modifications of it, so they follow the same order and
differ only where it says so. docs/method.md describes the same steps in words.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting import (
    acquisition_asset,
    acquisition_cash_flows,
    after_cover,
    fulfilment_cash_flows,
    loss_component,
    over_return,
    recognition,
    reinsurance_held,
    transition,
    variable_fee,
)
from ledger.accounting.cash import settle_cash
from ledger.accounting.contractual_service_margin import (
    NO_CSM_INTEREST,
    CsmInterest,
    CsmLayer,
    accrete_csm,
    release_csm,
)
from ledger.accounting.entries import posted
from ledger.accounting.incurred_claims import account_for_incurred_claims
from ledger.accounting.position import Position
from ledger.accounting.rounding import RoundedResults, round_to_closing
from ledger.accounting.treaty import Treaty
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.domain.money import MinorUnits
from ledger.domain.notices import WarningCode
from ledger.domain.policies import CsmReleasePolicy
from ledger.domain.state import LossCause
from ledger.domain.terms import Model
from ledger.valuation.roll_forward import claims, outflows, risk

# A roll-forward that the user supplies may miss both its opening and its closing by the group's tolerance.
TOLERANCES_IN_A_GIVEN_ROLL_FORWARD = 2


class AfterNewBusiness(NamedTuple):
    position: Position
    csm_layers: list[CsmLayer]


def account_for_period(position: Position, period: ValuedPeriod) -> Position:
    asset = position.acquisition_asset
    asset_use = acquisition_asset.plan_use(asset, _days_of_new_business(period), period)  # 28C, B35C
    position, csm_layers = _add_new_business(position, period, asset_use.by_tranche)  # 44(a), 45(a), 66(a)
    csm_interest = _interest_on_csm(csm_layers, period)  # 44(b), 66(b)
    csm_before_changes = position.csm + csm_interest.amount

    position = _roll_forward(position, period, csm_interest)  # 44(c), 45(c), 66(c)
    position = acquisition_asset.use_apart(position, asset_use.apart, period.terms.model)
    position = acquisition_asset.note_use(position, asset, asset_use, period)
    if period.terms.model is Model.VFA:
        position = variable_fee.account_for_variable_fee(position, period)  # 45(b)-(c)

    gain = position.csm - csm_before_changes
    if period.terms.is_held:
        # It is measured as if it were issued, so the reinsurer's loss is the treaty's gain (66(c)(i)-(ii), B119F).
        treaty = Treaty.of(period.inputs)
        position = reinsurance_held.recover_later_losses(position, treaty, -gain, period.units.ratio)
    else:
        position = _recognise_loss_or_reversal(position, period, gain)  # 48, 50(b)
        position = _close_loss_component(position, period)  # 51(c), 52

    position = _release_csm(position, period)  # 44(e), 45(e), 66(e)
    return _amortise_acquisition_cash_flows(position, period)  # B125


def _days_of_new_business(period: ValuedPeriod) -> list[Day]:
    """The estimate of a take-on is none."""
    days = [tranche.date for tranche in period.roll.tranches]
    return days[1:] if period.inputs.is_taking_on else days


def _add_new_business(position: Position, period: ValuedPeriod, asset_used: Sequence[MinorUnits]) -> AfterNewBusiness:
    terms = period.terms
    asset_used_on = dict(zip(_days_of_new_business(period), asset_used, strict=True))
    layers = [CsmLayer(period.inputs.opened, position.csm)]
    for tranche in period.roll.tranches:
        csm = position.csm
        measured = recognition.InitialMeasurement.of(tranche, period.inputs.curve(tranche.date), period.currency)
        if terms.is_taken_on and not position.is_recognised:
            position = transition.take_on(position, measured, period.roll, terms, period.currency)
        else:
            measured = measured._replace(asset_used=asset_used_on[tranche.date])
            position = recognition.add_new_business(position, measured, terms, period.currency)
        layers.append(CsmLayer(tranche.date, position.csm - csm))
    if terms.is_held:
        recoveries = reinsurance_held.recover_day_one_losses(position, Treaty.of(period.inputs), period.is_first)
        return AfterNewBusiness(recoveries.position, layers + recoveries.csm_layers)  # 66(ba)
    return AfterNewBusiness(position, layers)


def _interest_on_csm(layers: list[CsmLayer], period: ValuedPeriod) -> CsmInterest:
    if period.terms.model is Model.VFA:
        return NO_CSM_INTEREST
    curve = period.inputs.locked_in_curve(period.carried.locked_in, period.terms.accretion_curve)
    locked_in_dates = (tranche.date for tranche in period.carried.locked_in)
    return accrete_csm(layers, curve, locked_in_dates, period.inputs.end, period.currency)


def _roll_forward(position: Position, period: ValuedPeriod, csm_interest: CsmInterest) -> Position:
    """Take the fulfilment cash flows from their opening to their closing value, line by line."""
    roll = period.roll
    currency = period.currency

    interest_index = len(position.results)
    interest = fulfilment_cash_flows.accrete_interest(roll, csm_interest, currency)
    settlement = period.settlement()
    position = position.after(interest, settle_cash(settlement.cash, period.terms.model))
    position = position.with_acquisition(paid=settlement.cash.acquisition)
    position = account_for_incurred_claims(position, roll, settlement, period.terms.model, currency)
    investment_payable = posted(movements.INVESTMENT_PAYABLE, *position.results)

    service_index = len(position.results)
    service = fulfilment_cash_flows.provide_service(roll.expected, currency)
    position = position.after(service)
    if position.loss_component and not period.terms.is_held:
        released = posted(movements.EXPECTED_CLAIMS, service) + posted(movements.RISK_RELEASE, service)
        position = _allocate_to_loss_component(position, period, released)

    steps = [fulfilment_cash_flows.change_assumption(step, currency) for step in roll.steps]
    experience = fulfilment_cash_flows.adjust_for_experience(
        roll.expected, settlement.cash, investment_payable, period.terms.premium_variance_to_csm, currency
    )
    changes = after_cover.to_revenue((*steps, experience), period)  # B97(c), B124(d)
    position = position.after(*changes, fulfilment_cash_flows.change_curve(roll, currency))

    tolerance = 0.0
    if period.carried.given_closing:
        tolerance = period.terms.tolerance * TOLERANCES_IN_A_GIVEN_ROLL_FORWARD
    return round_to_closing(position, RoundedResults(interest_index, service_index), roll, tolerance, currency)


def _allocate_to_loss_component(position: Position, period: ValuedPeriod, released: MinorUnits) -> Position:
    """Its share of interest, and then of what was released (50(a), 51)."""
    roll = period.roll
    position = _allocate_finance(position, period, outflows(roll.interest), outflows(roll.brought_in()))
    before_changes = roll.before_steps()
    remaining = period.currency.to_minor(claims(before_changes) + risk(before_changes))
    event = loss_component.allocate_service(position.loss_component, released, remaining)
    allocated = posted(movements.LOSS_ALLOCATED, event)
    return position.after(event).with_loss_change(LossCause.ALLOCATION, period.inputs.end, -allocated)


def _allocate_finance(position: Position, period: ValuedPeriod, finance: float, on_outflows: float) -> Position:
    if period.terms.model is Model.VFA:
        return position  # there, finance reaches the loss component through the variable fee (87(c))
    event = loss_component.allocate_finance(position.loss_component, finance, on_outflows, period.currency)
    allocated = posted(movements.LOSS_FINANCE, event)
    return position.after(event).with_loss_change(LossCause.FINANCE, period.inputs.end, allocated)


def _recognise_loss_or_reversal(position: Position, period: ValuedPeriod, gain: MinorUnits) -> Position:
    risk_change = posted(movements.RISK_CHANGE, *position.results)
    event = loss_component.absorb_changes(position.csm - gain, position.loss_component, gain, risk_change)
    if event is None:
        return position
    loss = posted(movements.LOSS, event)
    position = position.with_warnings(loss_component.onerous_warnings(position.loss_component, loss, period.currency))
    shortfall = -posted(movements.PREMIUM_VARIANCE, *position.results)
    if loss > 0 and shortfall > 0:
        position = position.with_warning(
            WarningCode.PREMIUM_SHORTFALL,
            f"premiums fell {period.currency.show(shortfall)} short, which adds to a loss. If they are only late, "
            "load an estimate that gives them a later date",
            period.currency.to_major(shortfall),
        )
    return position.after(event).with_loss_change(LossCause.FUTURE_SERVICE, period.inputs.end, loss)


def _close_loss_component(position: Position, period: ValuedPeriod) -> Position:
    """Its share of financial changes and of the new curve (51(c)); then all the rest, if the coverage is over (52)."""
    if not position.loss_component:
        return position
    roll = period.roll
    finance = outflows(sum((step.effect for step in roll.steps if step.cause is Cause.FINANCIAL), roll.curve))
    position = _allocate_finance(position, period, finance, outflows(roll.closing) - finance)
    if period.units.ratio != 1:
        return position
    rest = position.loss_component
    position = position.after(loss_component.allocate_rest(rest))
    return position.with_loss_change(LossCause.ALLOCATION, period.inputs.end, -rest)


def _release_csm(position: Position, period: ValuedPeriod) -> Position:
    policy = period.terms.release
    if policy is CsmReleasePolicy.PLAIN:
        return position.after(release_csm(position.csm, period.units))
    if policy is CsmReleasePolicy.OVER_RETURN_LONG:
        measure_over_return = over_return.long_term_over_return
    else:
        measure_over_return = over_return.short_term_over_return
    measured = measure_over_return(period.actuals, position.over_return, period.units.ratio, period.currency)
    if measured.warning and position.csm:
        position = position.with_warnings((measured.warning,))
    event = release_csm(position.csm, period.units, measured.over_return)
    return position.after(event)._replace(over_return=measured.carried)


def _amortise_acquisition_cash_flows(position: Position, period: ValuedPeriod) -> Position:
    if period.terms.is_held:
        return position  # what the reinsurer paid towards them has reduced the premiums (86(b))
    to_come = period.currency.to_minor(period.roll.to_come.item(kinds.ACQUISITION))
    event = acquisition_cash_flows.amortise(position.acquisition, to_come, period.units.ratio)
    return position.after(event).with_acquisition(amortised=posted(movements.ACQUISITION_AMORTISED, event))
