"""What a treaty's period has beyond the rules of its model, as the order in which it applies.

The model's rules run on balances without the account with the reinsurer. The amounts that depend on claims are then
posted apart, the commissions are adjusted, and the cash that those rules took as paid gives way to the real cash.
"""

from collections.abc import Callable, Mapping

from ledger.accounting import commission_adjustments, reinsurer_account
from ledger.accounting.commission_adjustments import Experience
from ledger.accounting.contingent_amounts import post_apart
from ledger.accounting.position import Position
from ledger.accounting.reinsurer_account import CashAmounts, added, as_event
from ledger.accounting.treaty_settlements import settle
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.events.accounting import CashSettled
from ledger.domain.notices import WarningCode
from ledger.domain.treaties import TreatyTerms
from ledger.valuation import contingent_flows
from ledger.valuation.actuals import Actuals
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData
from ledger.valuation.result import Valuation
from ledger.valuation.treaty_data import kinds_settled

Rules = Callable[[Position, ValuedPeriod], Position]
Alone = Mapping[kinds.Kind, Valuation]  # the kinds that depend on claims, each valued by itself


def account_for_treaty(
    position: Position, period: ValuedPeriod, data: PeriodData, valuation: Valuation, alone: Alone, rules: Rules
) -> Position:
    treaty = period.inputs.treaty
    if treaty is None and not alone:
        return rules(position, period)

    as_if_settled = as_event(position.treaty.unsettled)
    position = rules(position.after(as_if_settled), period)
    position = position.after(*(post_apart(kind, alone[kind], period.current_from, period.currency) for kind in alone))
    position, paid_by_the_rules = _without_cash(position, as_if_settled)
    fallen_due = _contingent_cash_apart(paid_by_the_rules, alone, period)
    if treaty is None:
        return position.after(as_event(fallen_due))

    if period.inputs.is_taking_on:
        position = reinsurer_account.take_on(position, period.inputs, treaty)
    parts = {group: part.closing for group, part in data.treaty.parts.items()}
    position = position._replace(treaty=position.treaty._replace(parts={**position.treaty.parts, **parts}))
    if treaty.portfolios and period.inputs.derives_cash_flows:  # its groups name the premiums that they still await
        warnings = tuple(warning for warning in position.warnings if warning.code is not WarningCode.OLD_BALANCE)
        position = position._replace(warnings=warnings)
    if treaty.adjusts_commission:
        position, adjustments = _adjust_commission(position, period, valuation, alone, treaty)
        fallen_due = added(fallen_due, adjustments)
    return settle(position, period, fallen_due, data.treaty.settlements, has_claims=bool(valuation.claims_outstanding))


def as_paid(inputs: PeriodInputs, data: PeriodData) -> PeriodData:
    """The period's data with the treaty's real cash, whose days give the transaction rates."""
    settled = kinds_settled(inputs)
    contingent = data.treaty.contingent
    if not settled and not len(contingent.kind):
        return data
    as_claims = contingent_flows.as_claims(contingent)
    cash = Actuals.joined([data.actuals, as_claims._replace(amount=-as_claims.amount), contingent])
    withheld = data.commission_withheld
    return data._replace(
        actuals=Actuals.joined([cash.where(~cash.are_among(settled)), data.treaty.settlements]),
        commission_withheld=withheld.where(~withheld.are_among(settled)),
    )


def _without_cash(position: Position, as_if_settled: CashSettled | None) -> tuple[Position, CashAmounts]:
    """Take back the cash that has been posted so far. Returns what the model's rules took as paid."""
    paid: CashAmounts = {}
    for index, event in enumerate(position.results):
        if isinstance(event, CashSettled):
            position = position.with_result_revised(index, None)
            if event is not as_if_settled:
                paid = added(paid, reinsurer_account.amounts_of(event))
    return position, paid


def _contingent_cash_apart(cash: CashAmounts, alone: Alone, period: ValuedPeriod) -> CashAmounts:
    for kind, valuation in alone.items():
        as_claims = period.currency.to_minor(valuation.actuals.totals()[kinds.CLAIM])
        own = movements.CONTINGENT[kind].paid
        cash = added(cash, {movements.CLAIMS_PAID.name: -as_claims, own.name: contingent_flows.SIGNS[kind] * as_claims})
    return cash


def _adjust_commission(
    position: Position, period: ValuedPeriod, valuation: Valuation, alone: Alone, treaty: TreatyTerms
) -> tuple[Position, CashAmounts]:
    """Returns also what falls due for it, beyond the provisional commission."""
    before = position.treaty.commission
    paid = before.claims_paid + _claims_paid(valuation) - sum(map(_claims_paid, alone.values()))
    outstanding = _claims_outstanding(valuation) - sum(map(_claims_outstanding, alone.values()))
    premium = 0.0
    commission = 0.0
    for group in period.inputs.underlying:
        if group.cession.derive:
            premium += group.cession.share * group.closing.premium.earned
            commission += group.cession.share * group.closing.premium.earned * group.cession.commission
    experience = Experience(premium, (paid + outstanding) * period.currency.minor_per_major, commission)
    after = commission_adjustments.commission_totals(experience, treaty, paid)

    opening = period.inputs.state.premium
    is_current = (
        bool(opening.unearned)
        or not opening.total
        or period.inputs.start <= min(treaty.end_date, period.terms.coverage_end)
    )
    position = position.after(commission_adjustments.adjust_commission(before, after, experience, treaty, is_current))
    sliding = (after.sliding - after.provisional) - (before.sliding - before.provisional)
    fallen_due = {
        movements.CONTINGENT[kinds.SLIDING_COMMISSION].paid.name: sliding,
        movements.CONTINGENT[kinds.PROFIT_COMMISSION].paid.name: after.profit - before.profit,
    }
    return position._replace(treaty=position.treaty._replace(commission=after)), fallen_due


def _claims_paid(valuation: Valuation) -> float:
    return valuation.actuals.totals()[kinds.CLAIM]


def _claims_outstanding(valuation: Valuation) -> float:
    return sum(valuation.claims_outstanding.values())
