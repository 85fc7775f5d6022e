"""The variable fee approach, for contracts with direct participation features (45, B110-B115).

Such a group is first measured like any other, which posts the effects of time and of financial risk as finance. This
rule then corrects that. Finance is to be the return on the underlying items, because that is what is owed to the
policyholders (B111). The difference is the change in the entity's own share and in the guarantees, which relates to
future service and so adjusts the CSM (B112-B113). The CSM earns no interest of its own.

A part of that fee that is hedged may stay in finance, beside the result of the hedge (B115). What is owed to the
policyholders is no part of the fee, so no choice of hedging takes it to the CSM.
"""

from typing import NamedTuple

from ledger.accounting.entries import Events, entries_for, posted
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.estimates import Cause
from ledger.domain.events.accounting import VariableFeeAdjusted
from ledger.domain.events.workings.margin import HedgedFeeWorkings, VariableFeeWorkings
from ledger.domain.money import MinorUnits, round_to_minor, within
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import FeePart, RiskMitigation
from ledger.domain.terms import Terms
from ledger.valuation.roll_forward import RollForward, benefits, non_varying

FINANCE_ON_REMAINING_COVERAGE = [
    movement
    for movement in movements.MOVEMENTS.values()
    if movement.debit is Account.FINANCE
    and movement.credit in (Account.PV_REMAINING, Account.RA_REMAINING)
    and movement is not movements.UNDERLYING_RETURN  # which is this rule's own
]


_NO_FINANCIAL_STEP = GroupWarning(
    WarningCode.HEDGE_WITHOUT_FINANCIAL_STEP,
    "is hedged, but its new estimate has no step with the cause financial, so all of its change adjusts the CSM "
    "(B115). Give the effect of markets a step of its own",
)


class FeeChanges(NamedTuple):
    """The period's financial changes. Each is positive where it adds to what it names."""

    underlying_return: MinorUnits
    finance: MinorUnits  # on all the fulfilment cash flows for remaining coverage
    guarantees: MinorUnits = 0  # these two are parts of that finance
    non_varying: MinorUnits = 0
    paid_out: MinorUnits = 0  # the growth of investment components that became payable in the period

    @property
    def policyholders_share(self) -> MinorUnits:
        return self.finance - self.guarantees - self.non_varying + self.paid_out

    @property
    def entity_share(self) -> MinorUnits:
        return self.underlying_return - self.policyholders_share


def finance_on_remaining_coverage(events: Events) -> MinorUnits:
    return sum(posted(movement, *events) for movement in FINANCE_ON_REMAINING_COVERAGE)


def mitigated_finance(changes: FeeChanges, terms: Terms) -> MinorUnits:
    """The hedged changes, a loss positive, which stay in profit or loss beside the hedge (B115, B117A)."""
    loss = changes.guarantees * terms.hedged_share(FeePart.GUARANTEE)  # B115(b)
    loss += changes.non_varying * terms.hedged_share(FeePart.NON_VARYING)  # B115(b)
    loss -= changes.entity_share * terms.hedged_share(FeePart.ENTITY_SHARE)  # B115(a)
    return round_to_minor(loss)


def adjust_variable_fee(changes: FeeChanges, terms: Terms) -> VariableFeeAdjusted | None:
    """Adjust the CSM for the return that the fulfilment cash flows did not take (45(b)-(c), B114)."""
    mitigated = mitigated_finance(changes, terms)
    fee = changes.underlying_return - changes.finance + mitigated
    if not fee and not mitigated:
        return None
    workings = VariableFeeWorkings(
        underlying_return=changes.underlying_return, finance=changes.finance, mitigated=mitigated
    )
    if terms.risk_mitigation is not RiskMitigation.NONE:
        workings = HedgedFeeWorkings(
            **workings.model_dump(),
            entity_share=changes.entity_share,
            guarantees=changes.guarantees,
            non_varying=changes.non_varying,
            paid_out=changes.paid_out,
            hedged=terms.risk_mitigation,
            share=terms.risk_mitigation_share,
        )
    entries = entries_for({movements.VARIABLE_FEE: fee, movements.UNDERLYING_RETURN: fee})
    return VariableFeeAdjusted(entries=entries, workings=workings)


def account_for_variable_fee(position: Position, period: ValuedPeriod) -> Position:
    """The period's finance must have been posted."""
    roll = period.roll
    changes = FeeChanges(
        underlying_return=period.currency.to_minor(period.actuals.totals()[kinds.UNDERLYING_RETURN]),
        finance=finance_on_remaining_coverage(position.results),
        guarantees=posted(movements.GUARANTEE_CHANGE, *position.results),
        non_varying=period.currency.to_minor(non_varying(roll.finance(), roll.has_investment_components)),
        paid_out=_growth_paid_out(position, period),
    )
    if _hedge_lacks_a_financial_step(roll, period.terms, changes):
        position = position.with_warnings((_NO_FINANCIAL_STEP,))
    return position.after(adjust_variable_fee(changes, period.terms))


def _growth_paid_out(position: Position, period: ValuedPeriod) -> MinorUnits:
    """The part of the variance on investment components that markets explain, and not the number of those who left.

    Those who left are taken to have had the same growth as the financial steps give to those who stay (B111).
    """
    roll = period.roll
    variance = -posted(movements.INVESTMENT_VARIANCE, *position.results)
    staying = roll.before_steps().item(kinds.INVESTMENT_COMPONENT)
    if period.currency.to_minor(staying) <= 0:
        return variance
    financial = [step.effect.item(kinds.INVESTMENT_COMPONENT) for step in roll.steps if step.cause is Cause.FINANCIAL]
    growth = roll.expected.item(kinds.INVESTMENT_COMPONENT) * sum(financial) / staying
    return within(variance, 0, period.currency.to_minor(growth))


def _hedge_lacks_a_financial_step(roll: RollForward, terms: Terms, changes: FeeChanges) -> bool:
    """Only the cause of a step tells markets from lapses. Without one, what is hedged may be in the wrong step."""
    if any(step.cause is Cause.FINANCIAL for step in roll.steps):
        return False
    if terms.hedged_share(FeePart.GUARANTEE) and any(step.effect.item(kinds.GUARANTEE_VALUE) for step in roll.steps):
        return True
    benefits_changed = any(benefits(step.effect) for step in roll.steps)
    return bool(terms.hedged_share(FeePart.ENTITY_SHARE) and changes.underlying_return and benefits_changed)
