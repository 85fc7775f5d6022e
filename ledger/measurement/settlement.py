"""Cash, and the liability for incurred claims (40(b), 42): the same for every model."""

from typing import NamedTuple

from ledger.domain.kinds import (
    ACQUISITION,
    CLAIM,
    EXPENSE,
    INVESTMENT_COMPONENT,
    INVESTMENT_INCOME,
    OTHER_EXPENSE,
    PREMIUM,
)
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import LIC_PV, LIC_RA
from ledger.measurement.period import Actuals
from ledger.measurement.rollforward import RollForward, net, risk


class Settled(NamedTuple):
    """The period's cash in minor units, and the investment components that became payable."""

    premiums: int
    acquisition: int
    investment_payable: int


def book_elsewhere(a: Accounts, actuals: Actuals) -> None:
    totals = actuals.totals()
    a.record("OtherResultNoted")
    a.book("investment_income", totals[INVESTMENT_INCOME])
    a.book("other_expenses", totals[OTHER_EXPENSE])


def settle(a: Accounts, roll: RollForward, actuals: Actuals) -> Settled:
    paa, totals = a.terms.model == "PAA", actuals.totals()
    expensed = paa and a.terms.acquisition == "expense"
    a.record("CashSettled")
    premiums = a.book("paa_premiums" if paa else "premiums", totals[PREMIUM])
    acquisition = a.book("paa_acquisition_paid" if paa else "acquisition_paid", totals[ACQUISITION])
    paid = a.book("claims_paid", totals[CLAIM]) + a.book("expenses_paid", totals[EXPENSE])
    investment_paid = a.book("investment_paid", totals[INVESTMENT_COMPONENT])
    if expensed:
        a.record("AcquisitionAmortised", policy="expensed when paid, 59(a)")
        a.state.acquisition_amortised += a.post("paa_amortised", acquisition)
    a.state.acquisition_paid += acquisition
    return Settled(premiums, acquisition, _incur(a, roll, actuals, paid, investment_paid))


def _incur(a: Accounts, roll: RollForward, actuals: Actuals, paid: int, investment_paid: int) -> int:
    """The expense is cash paid + closing LIC - opening LIC - finance; likewise investment components payable."""
    opening = roll.claims_opening + roll.claims_taken_on
    a.record("InterestAccreted", liability="incurred claims", opening=a.minor(net(opening)))
    a.book("claims_interest", net(roll.claims_interest))
    a.book("claims_risk_interest", risk(roll.claims_interest))
    outside = roll.claims_interest + roll.claims_curve
    for step in roll.steps:
        if step.cause == "non_financial":
            continue
        fact = a.record("AssumptionChanged", liability="incurred claims", cause=step.cause)
        fact.step, fact.inputs = step.label, step.inputs
        outside += step.incurred
        financial = step.cause == "financial"
        a.book("claims_finance" if financial else "claims_default_risk", net(step.incurred))
        a.book("claims_risk_finance" if financial else "past_risk", risk(step.incurred))
    a.record("CurveChanged", liability="incurred claims")
    a.book("claims_finance", net(roll.claims_curve))
    a.book("claims_risk_finance", risk(roll.claims_curve))

    current = actuals.totals(actuals.incurred >= a.period.current_from)
    paid_current = current[CLAIM] + current[EXPENSE]
    unpaid_current = roll.claims_new.item(CLAIM) + roll.claims_new.item(EXPENSE)
    a.record(
        "ClaimsIncurred",
        paid=paid,
        paid_current=a.minor(paid_current),
        unpaid_current=a.minor(unpaid_current),
        opening=a.minor(net(opening)),
        closing=a.minor(net(roll.claims_closing)),
        opening_risk=a.minor(risk(opening)),
        closing_risk=a.minor(risk(roll.claims_closing)),
    )
    payable = investment_paid + a.minor((roll.claims_closing - opening - outside).item(INVESTMENT_COMPONENT))
    a.post("paa_investment" if a.terms.model == "PAA" else "investment_payable", payable)
    a.book("claims_incurred", paid_current + unpaid_current)
    a.book("risk_incurred", risk(roll.claims_new))
    # What is left is the change in past claims; where there are none, it is rounding.
    for closing, account, now, past in (
        (net(roll.claims_closing), LIC_PV, "claims_incurred", "past_claims"),
        (risk(roll.claims_closing), LIC_RA, "risk_incurred", "past_risk"),
    ):
        rest = a.minor(closing) - a[account]
        a.post(past if opening.any() or abs(rest) > 3 + len(roll.steps) else now, rest)
    return payable
