"""What is known of the cost of a PAA group's remaining coverage: the fulfilment cash flows of the onerous test (57(b)).

The first of these that the group has gives them: an estimate that expects claims; a loss ratio in `assumptions`; an
estimate that puts the claims at nil; the contracts' combined ratios; an estimate whose claims ran out in the period.
With none of them the cost is unknown, which is not the same as nil. An estimate of expenses alone is then the least
that it can be.
"""

from typing import NamedTuple

from ledger.accounting.acquisition_cash_flows import is_acquisition_expensed
from ledger.accounting.earning import Earning
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.kinds import ACQUISITION, CLAIM, EXPENSE, PREMIUM, Kind
from ledger.domain.money import MinorUnits
from ledger.domain.records import TableName
from ledger.valuation import unexpired_cover
from ledger.valuation.cash_flows import read_cash_flows
from ledger.valuation.combined_ratios import rated_contracts
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import Tranche, present_value, risk
from ledger.valuation.unexpired_cover import Assumptions, UnexpiredCost


class LossRatioBasis(NamedTuple):
    """How the cost of the unexpired cover was found from assumptions. Amounts are in major units."""

    unearned_premium: float
    loss_ratio: float
    cost: UnexpiredCost


class CombinedRatioBasis(NamedTuple):
    """How it was found from the contracts that have a combined ratio."""

    unearned_premium: MinorUnits
    cost: MinorUnits
    expensed: MinorUnits  # the part of that cost that has been an expense already (59(a))


class Tested(NamedTuple):
    fulfilment_cash_flows: MinorUnits
    basis: LossRatioBasis | CombinedRatioBasis | None = None  # None if the group's estimate gives them

    def excess_over(self, position: Position) -> MinorUnits:
        """Over its liability without any loss component. Negative if the group is profitable."""
        return self.fulfilment_cash_flows - position.balances[Account.PAA_REMAINING]


def cost_of_cover(position: Position, period: ValuedPeriod, earning: Earning) -> Tested | None:
    """None if nothing says what the remaining coverage will cost, or if none remains."""
    roll = period.roll
    estimated = Tested(_estimated_cash_flows(position, period, earning))
    if roll.to_come.item(CLAIM) or roll.closing.item(CLAIM):
        return estimated
    assumptions = unexpired_cover.assumptions_of(period.inputs)
    if assumptions is not None and (assumed := at_loss_ratio(assumptions, position, period, earning)):
        return assumed
    if not earning.cover_remains:
        return None
    if _expects_nil_claims(period):
        return estimated
    if rated := at_combined_ratios(position, period, earning):
        return rated
    return estimated if _ran_out_of_claims(period) else None


def least_cost(position: Position, period: ValuedPeriod, earning: Earning) -> Tested | None:
    """The fulfilment cash flows of a group whose claims are unknown, if it has an estimate of its expenses."""
    if not period.roll.closing.item(EXPENSE):
        return None
    return Tested(_estimated_cash_flows(position, period, earning))


def at_loss_ratio(
    assumptions: Assumptions, position: Position, period: ValuedPeriod, earning: Earning
) -> Tested | None:
    """None if there is no unearned premium to apply it to."""
    currency = period.currency
    unearned = currency.to_major(position.premium.unearned) + assumptions.future_premium
    if not unearned:
        return None
    cost = unexpired_cover.unexpired_cost(period.inputs, assumptions, unearned, period.cover)
    assumed = currency.to_minor(cost.total - assumptions.future_premium_after_acquisition)
    fulfilment = _estimated_cash_flows(position, period, earning) + assumed
    return Tested(fulfilment, LossRatioBasis(unearned, assumptions.loss_ratio, cost))


def at_combined_ratios(position: Position, period: ValuedPeriod, earning: Earning) -> Tested | None:
    """The liability, and what the contracts cost beyond their premium. One without a ratio is taken to break even."""
    rated = rated_contracts(period.inputs) if period.contracts else None
    if rated is None or not rated.unearned_premium:
        return None
    currency = period.currency
    basis = CombinedRatioBasis(
        unearned_premium=currency.to_minor(rated.unearned_premium),
        cost=currency.to_minor(rated.unexpired_cost),
        expensed=currency.to_minor(rated.unearned_premium * expensed_share(position, period, earning)),
    )
    excess = basis.cost - basis.expensed - basis.unearned_premium
    return Tested(position.balances[Account.PAA_REMAINING] + excess, basis)


def expensed_share(position: Position, period: ValuedPeriod, earning: Earning) -> float:
    """The share of the premium that went on acquisition cash flows which were expensed when they were paid (59(a))."""
    if not is_acquisition_expensed(period.terms) or not earning.premium:
        return 0.0
    return (position.acquisition.paid + position.acquisition.written_off) / earning.premium


def loaded_tranches(period: ValuedPeriod) -> list[Tranche]:
    """The period's new business. Claims that an accrual works out from a loss ratio also arrive as a tranche."""
    if not period.roll.tranches:
        return []
    loaded = {record.digest for record in period.inputs.records}
    return [tranche for tranche in period.roll.tranches if loaded.intersection(tranche.inputs)]


def kinds_estimated_anew(inputs: PeriodInputs) -> set[Kind]:
    """The kinds that the period's estimates give for remaining coverage, even if at nil or as they were before."""
    kinds = set()
    for record in inputs.dated_in_period(TableName.CASHFLOWS):
        named = read_cash_flows(inputs.columns(record), record.first_day, inputs.terms).kinds_named(record.first_day)
        kinds |= {kind for kind, liabilities in named.items() if liabilities.remaining_coverage}
    return kinds


def _estimated_cash_flows(position: Position, period: ValuedPeriod, earning: Earning) -> MinorUnits:
    roll = period.roll
    currency = period.currency
    # Each is negative where cash came early: the estimate's rows then count what the liability already holds.
    premiums_overdue = earning.premium - position.premium.received - currency.to_minor(roll.to_come.item(PREMIUM))
    costs_overdue = earning.acquisition - position.acquisition.paid - currency.to_minor(roll.to_come.item(ACQUISITION))
    return currency.to_minor(present_value(roll.closing) + risk(roll.closing)) - premiums_overdue + costs_overdue


def _carries_claims_after(inputs: PeriodInputs, day: Day) -> bool:
    """Whether an estimate that the period carries has rows of claims still to come on the day, even if they are nil."""
    return any(
        estimate.remaining(day)[estimate.flows.rows_by_kind[CLAIM]].any() for estimate in inputs.estimates_carried()
    )


def _expects_nil_claims(period: ValuedPeriod) -> bool:
    """Whether an estimate says that the coverage which remains will have no claims."""
    inputs = period.inputs
    if _carries_claims_after(inputs, inputs.end):
        return True
    return CLAIM in kinds_estimated_anew(inputs) and not period.roll.expected.item(CLAIM)


def _ran_out_of_claims(period: ValuedPeriod) -> bool:
    """Whether an estimate has spoken of the claims of the coverage that the period opened with, or added."""
    inputs = period.inputs
    if period.roll.brought_in().item(CLAIM):
        return True
    if _carries_claims_after(inputs, inputs.opened):
        return True
    return CLAIM in kinds_estimated_anew(inputs)
