"""The liability for incurred claims (40(b), 42), which every model measures in the same way (59(b)).

Finance comes first: interest, changes in financial assumptions, and the new curve. The expense is then whatever else
explains the closing liability, given the cash that was paid. It is current service as far as the claims were incurred
in the period, and past service for the rest. Investment components pass through the liability without being an
expense (85). Handling and maintenance costs are measured with the claims, and their part is then posted apart.
"""

from typing import NamedTuple

from ledger.accounting.cash import Cash
from ledger.accounting.currency import Currency
from ledger.accounting.entries import Events, combine, entries_for, split_off
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.accounts import Account, Balances
from ledger.domain.estimates import Cause
from ledger.domain.events.accounting import AssumptionChanged, ClaimsIncurred, CurveChanged, InterestAccreted
from ledger.domain.events.workings.incurred_claims import (
    INCURRED_CLAIMS,
    ClaimsAndExpensesWorkings,
    ClaimsCurveWorkings,
    ClaimsIncurredWorkings,
    ClaimsInterestWorkings,
    ClaimsStepWorkings,
)
from ledger.domain.kinds import EXPENSE, INVESTMENT_COMPONENT, Kind
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.domain.terms import Model
from ledger.valuation.roll_forward import RollForward, Step, Vector, claims, net, risk

# Interest, the new curve and the period's own claims are each rounded once, and so is every step.
ROUNDINGS_BESIDE_STEPS = 3


class ClaimsSettlement(NamedTuple):
    """What the actuals say of the period's claims."""

    cash: Cash
    paid_current: float  # the claims and expenses in it that were also incurred in the period, in major units
    expenses_current: float = 0.0  # the expenses among those
    expenses_past: float = 0.0  # expenses of earlier periods


class IncurredExpenses(NamedTuple):
    """The part of incurred claims that is of the kind `expense`, in major units."""

    paid_current: float
    unpaid_current: float
    paid_past: float
    opening: float
    finance: float
    closing: float

    @classmethod
    def of(cls, roll: RollForward, settlement: ClaimsSettlement) -> "IncurredExpenses":
        return cls(
            paid_current=settlement.expenses_current,
            unpaid_current=roll.claims_new.item(EXPENSE),
            paid_past=settlement.expenses_past,
            opening=opening_of(EXPENSE, roll),
            finance=finance_on(EXPENSE, roll),
            closing=roll.claims_closing.item(EXPENSE),
        )

    @property
    def current_service(self) -> float:
        return self.paid_current + self.unpaid_current

    @property
    def past_service(self) -> float:
        return self.paid_past + self.closing - self.unpaid_current - self.opening - self.finance


def accrete_claims(roll: RollForward, currency: Currency) -> InterestAccreted | None:
    """Interest at the opening curve, until a claim is paid or the period ends (42(c))."""
    if not any(roll.claims_interest.tolist()):
        return None
    entries = entries_for(
        {
            movements.CLAIMS_INTEREST: currency.to_minor(net(roll.claims_interest)),
            movements.CLAIMS_RISK_INTEREST: currency.to_minor(risk(roll.claims_interest)),
        }
    )
    if not entries:
        return None
    opening = currency.to_minor(net(roll.claims_opening + roll.claims_taken_on))
    return InterestAccreted(
        entries=entries, workings=ClaimsInterestWorkings(liability=INCURRED_CLAIMS, opening=opening)
    )


def change_claims_assumption(step: Step, currency: Currency) -> AssumptionChanged | None:
    """A change in financial assumptions (42(c)) or in the reinsurer's risk of non-performance (67)."""
    present_value = currency.to_minor(net(step.incurred))
    risk_adjustment = currency.to_minor(risk(step.incurred))
    if step.cause is Cause.FINANCIAL:
        amounts = {movements.CLAIMS_FINANCE: present_value, movements.CLAIMS_RISK_FINANCE: risk_adjustment}
    else:
        amounts = {movements.NON_PERFORMANCE_ON_CLAIMS: present_value, movements.PAST_RISK: risk_adjustment}
    entries = entries_for(amounts)
    if not entries:
        return None
    workings = ClaimsStepWorkings(liability=INCURRED_CLAIMS, cause=step.cause.value)
    return AssumptionChanged(entries=entries, step=step.label, workings=workings, inputs=step.inputs)


def change_claims_curve(roll: RollForward, currency: Currency) -> CurveChanged | None:
    """The move from the opening curve to the current one (42(c))."""
    if not any(roll.claims_curve.tolist()):
        return None
    entries = entries_for(
        {
            movements.CLAIMS_FINANCE: currency.to_minor(net(roll.claims_curve)),
            movements.CLAIMS_RISK_FINANCE: currency.to_minor(risk(roll.claims_curve)),
        }
    )
    if not entries:
        return None
    return CurveChanged(entries=entries, workings=ClaimsCurveWorkings(liability=INCURRED_CLAIMS))


def claims_finance(roll: RollForward, currency: Currency) -> Events:
    """Everything but the expense. A step for non-financial assumptions has no event here: it is past service."""
    interest = accrete_claims(roll, currency)
    steps = [change_claims_assumption(step, currency) for step in _steps_outside_service(roll)]
    return (interest, *steps, change_claims_curve(roll, currency))


def investment_components_payable(roll: RollForward, paid: MinorUnits, currency: Currency) -> MinorUnits:
    """What became payable in the period: what was paid, plus the rise in what is owed that finance does not explain."""
    opening = opening_of(INVESTMENT_COMPONENT, roll)
    finance = finance_on(INVESTMENT_COMPONENT, roll)
    return paid + currency.to_minor(roll.claims_closing.item(INVESTMENT_COMPONENT) - opening - finance)


def incur_claims(
    booked: Balances, roll: RollForward, settlement: ClaimsSettlement, model: Model, currency: Currency
) -> ClaimsIncurred | None:
    """The expense that takes the balances, as booked after cash and finance, to their closing value (42(a)-(b))."""
    opening = roll.claims_opening + roll.claims_taken_on
    expenses = IncurredExpenses.of(roll, settlement)
    workings = _workings(opening, roll, settlement, expenses, currency)
    payable = investment_components_payable(roll, settlement.cash.investment_components, currency)
    current_claims = currency.to_minor(settlement.paid_current + claims(roll.claims_new))
    current_risk = currency.to_minor(risk(roll.claims_new))
    current_service = entries_for(
        {
            investment_movement(model): payable,
            movements.CLAIMS_INCURRED: current_claims,
            movements.RISK_INCURRED: current_risk,
        }
    )

    other_claims = workings.closing - (booked[Account.PV_INCURRED] + payable + current_claims)
    other_risk = workings.closing_risk - (booked[Account.RA_INCURRED] + current_risk)
    current_expenses = currency.to_minor(expenses.current_service)
    past_expenses = currency.to_minor(expenses.past_service)
    # What is left is past service. A group that opened without claims has none, so there a small rest is rounding.
    claims_movement = movements.PAST_CLAIMS
    risk_movement = movements.PAST_RISK
    if not any(opening.tolist()):
        rounding = ROUNDINGS_BESIDE_STEPS + len(roll.steps)
        if abs(other_claims) <= rounding:
            claims_movement = movements.CLAIMS_INCURRED
        if abs(past_expenses) <= rounding and abs(other_claims) <= rounding:
            current_expenses += past_expenses
            past_expenses = 0
        if abs(other_risk) <= rounding:
            risk_movement = movements.RISK_INCURRED
    entries = combine(current_service, entries_for({claims_movement: other_claims, risk_movement: other_risk}))
    entries = split_off(entries, movements.EXPENSES_INCURRED, current_expenses)
    entries = split_off(entries, movements.PAST_EXPENSES, past_expenses)
    if not entries:
        return None
    return ClaimsIncurred(entries=entries, workings=workings)


def investment_movement(model: Model) -> Movement:
    """Each model takes investment components out of its own account for remaining coverage."""
    if model is Model.PAA:
        return movements.PAA_INVESTMENT
    return movements.INVESTMENT_PAYABLE


def account_for_incurred_claims(
    position: Position, roll: RollForward, settlement: ClaimsSettlement, model: Model, currency: Currency
) -> Position:
    """Finance, and then the expense. The period's cash must have been posted."""
    position = position.after(*claims_finance(roll, currency))
    return position.after(incur_claims(position.balances, roll, settlement, model, currency))


def _workings(
    opening: Vector, roll: RollForward, settlement: ClaimsSettlement, expenses: IncurredExpenses, currency: Currency
) -> ClaimsIncurredWorkings:
    together = {
        "paid": settlement.cash.claims + settlement.cash.expenses,
        "paid_current": currency.to_minor(settlement.paid_current),
        "unpaid_current": currency.to_minor(claims(roll.claims_new)),
        "opening": currency.to_minor(net(opening)),
        "closing": currency.to_minor(net(roll.claims_closing)),
        "opening_risk": currency.to_minor(risk(opening)),
        "closing_risk": currency.to_minor(risk(roll.claims_closing)),
    }
    if not any(expenses):
        return ClaimsIncurredWorkings(**together)
    return ClaimsAndExpensesWorkings(
        **together,
        expenses_paid_current=currency.to_minor(expenses.paid_current),
        expenses_unpaid_current=currency.to_minor(expenses.unpaid_current),
        expenses_paid_past=currency.to_minor(expenses.paid_past),
        expenses_opening=currency.to_minor(expenses.opening),
        expenses_finance=currency.to_minor(expenses.finance),
        expenses_closing=currency.to_minor(expenses.closing),
    )


def opening_of(kind: Kind, roll: RollForward) -> float:
    return roll.claims_opening.item(kind) + roll.claims_taken_on.item(kind)


def finance_on(kind: Kind, roll: RollForward) -> float:
    finance = roll.claims_interest.item(kind) + roll.claims_curve.item(kind)
    for step in _steps_outside_service(roll):
        finance += step.incurred.item(kind)
    return finance


def _steps_outside_service(roll: RollForward) -> list[Step]:
    return [step for step in roll.steps if step.cause is not Cause.NON_FINANCIAL]
