"""How the fulfilment cash flows for remaining coverage move in a period, and where each part goes (41, B96-B97).

These are the rules that the general model and the variable fee approach share. Each takes one line of the roll-forward.
What relates to the period's service is revenue, what relates to future service adjusts the CSM, and the effects of time
and of financial risk are finance. The CSM may be negative after them: `loss_component` then takes the excess.
"""

from ledger.accounting.cash import Cash
from ledger.accounting.contractual_service_margin import CsmInterest
from ledger.accounting.currency import Currency
from ledger.accounting.entries import combine, entries_for
from ledger.domain import movements
from ledger.domain.dates import to_date
from ledger.domain.estimates import Cause
from ledger.domain.events.accounting import (
    AssumptionChanged,
    CurveChanged,
    ExperienceAdjusted,
    InterestAccreted,
    ServiceProvided,
)
from ledger.domain.events.workings.remaining_coverage import (
    CurveWorkings,
    ExperienceWorkings,
    FutureServiceStepWorkings,
    InterestWorkings,
    StepWorkings,
)
from ledger.domain.kinds import ACQUISITION, GUARANTEE_VALUE, INVESTMENT_COMPONENT, PREMIUM
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.valuation.roll_forward import RollForward, Step, Vector, claims, net, present_value, risk, total


def accrete_interest(roll: RollForward, csm_interest: CsmInterest, currency: Currency) -> InterestAccreted | None:
    """Interest on the cash flows at the opening curve (87(a)), posted together with that on the CSM (44(b))."""
    opening = currency.to_minor(net(roll.brought_in()))
    expected = currency.to_minor(net(roll.expected))
    before_changes = currency.to_minor(net(roll.before_steps()))
    entries = entries_for(
        {
            movements.INTEREST: currency.to_minor(net(roll.interest)),
            movements.RISK_INTEREST: currency.to_minor(risk(roll.interest)),  # 81
        }
    )
    for tranche in roll.tranches:
        # New business was recognised at the curve of its own day, and rolls forward on the opening one.
        to_opening_curve = {
            movements.CURVE_CHANGE: currency.to_minor(net(tranche.rebased)),
            movements.RISK_FINANCE: currency.to_minor(risk(tranche.rebased)),
        }
        entries = combine(entries, entries_for(to_opening_curve))
    entries += entries_for({movements.CSM_INTEREST: csm_interest.amount})
    if not entries:
        return None
    workings = InterestWorkings(
        opening=opening,
        expected=expected,
        before_changes=before_changes,
        accretion=csm_interest.calculation,
        locked_in=csm_interest.locked_in_dates,
    )
    return InterestAccreted(entries=entries, workings=workings)


def provide_service(expected: Vector, currency: Currency) -> ServiceProvided | None:
    """The claims, expenses and risk adjustment that were expected for the period become revenue (B124(a)-(b))."""
    entries = entries_for(
        {
            movements.EXPECTED_CLAIMS: currency.to_minor(claims(expected)),
            movements.RISK_RELEASE: currency.to_minor(risk(expected)),
        }
    )
    if not entries:
        return None
    return ServiceProvided(entries=entries)


def change_assumption(step: Step, currency: Currency) -> AssumptionChanged:
    """One step of the analysis of change. It is recorded even if it moves nothing, to show that it was applied."""
    workings: StepWorkings
    if step.cause is Cause.NON_FINANCIAL:
        workings = FutureServiceStepWorkings(
            cause=step.cause.value,
            date=to_date(step.date),
            effect=currency.to_minor(present_value(step.effect)),
            locked_in=currency.to_minor(present_value(step.locked_in)),
        )
        # The CSM is adjusted at the locked-in curve (B96(b), B96(d)), so the rest of the effect is finance (B97(a)).
        rate_difference = step.effect - step.locked_in
        amounts = {
            movements.ESTIMATE_CHANGE: workings.locked_in,
            movements.RISK_CHANGE: currency.to_minor(risk(step.locked_in)),
            movements.RATE_DIFFERENCE: currency.to_minor(present_value(rate_difference)),
            movements.RISK_FINANCE: currency.to_minor(risk(rate_difference)),
        }
    else:
        workings = StepWorkings(cause=step.cause.value, date=to_date(step.date))
        risk_adjustment = currency.to_minor(risk(step.effect))
        if step.cause is Cause.FINANCIAL:  # B97(a)
            amounts = {
                movements.FINANCIAL_CHANGE: currency.to_minor(net(step.effect)),
                movements.RISK_FINANCE: risk_adjustment,
                movements.GUARANTEE_CHANGE: currency.to_minor(step.effect.item(GUARANTEE_VALUE)),
            }
        else:  # 67
            amounts = {
                movements.NON_PERFORMANCE: currency.to_minor(present_value(step.effect)),
                movements.NON_PERFORMANCE_RISK_ADJUSTMENT: risk_adjustment,
            }
    return AssumptionChanged(entries=entries_for(amounts), step=step.label, workings=workings, inputs=step.inputs)


def adjust_for_experience(
    expected: Vector, cash: Cash, investment_payable: MinorUnits, future_service_share: float, currency: Currency
) -> ExperienceAdjusted | None:
    """Actual against expected. Claims and expenses are not here: theirs shows as revenue against expense (B97(c))."""
    expected_premiums = currency.to_minor(expected.item(PREMIUM))
    expected_acquisition = currency.to_minor(expected.item(ACQUISITION))
    expected_investment = currency.to_minor(expected.item(INVESTMENT_COMPONENT))
    variance = cash.premiums - expected_premiums
    future_service = round_to_minor(variance * future_service_share)
    entries = entries_for(
        {
            movements.PREMIUM_VARIANCE: future_service,  # B96(a)
            movements.PREMIUM_EXPERIENCE: variance - future_service,  # B124(d)
            movements.ACQUISITION_VARIANCE: expected_acquisition - cash.acquisition,  # B96(a)
            movements.INVESTMENT_VARIANCE: expected_investment - investment_payable,  # B96(c)
        }
    )
    if not entries:
        return None
    workings = ExperienceWorkings(
        expected_premiums=expected_premiums,
        actual_premiums=cash.premiums,
        share=future_service_share,
        expected_acquisition=expected_acquisition,
        actual_acquisition=cash.acquisition,
        expected_investment=expected_investment,
        actual_investment=investment_payable,
    )
    return ExperienceAdjusted(entries=entries, workings=workings)


def change_curve(roll: RollForward, currency: Currency) -> CurveChanged | None:
    """The move to the current curve, and any change in the value of guarantees that no step explains (B97(a))."""
    closing = currency.to_minor(present_value(roll.closing))
    # The expected unwinding of their time value is no service, so it is an effect of time like interest.
    outside_steps = roll.curve + roll.interest + total(tranche.rebased for tranche in roll.tranches) - roll.expected
    guarantees = outside_steps.item(GUARANTEE_VALUE)
    entries = entries_for(
        {
            movements.CURVE_CHANGE: currency.to_minor(net(roll.curve)),
            movements.RISK_FINANCE: currency.to_minor(risk(roll.curve)),
            movements.GUARANTEE_CHANGE: currency.to_minor(guarantees),
        }
    )
    if not entries:
        return None
    return CurveChanged(entries=entries, workings=CurveWorkings(closing=closing))
