"""Revenue and interest under the premium allocation approach (55-56, B126).

Revenue is the period's share of the premium that is still unearned. So a group needs a total premium over its life, and
a ratio. Both come from its contracts where those are loaded, from the underlying groups for a quota share that derives
its cash flows, and otherwise from its estimates and coverage units. Acquisition cash flows get a total and a ratio in
the same way.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.domain import movements
from ledger.domain.events.accounting import InterestAccreted, PremiumEarned
from ledger.domain.events.workings.premium_allocation import PaaInterestWorkings, PremiumEarnedWorkings
from ledger.domain.kinds import Kind
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import AcquisitionTotals, PremiumTotals
from ledger.valuation.actuals import Actuals
from ledger.valuation.contracts import Written
from ledger.valuation.roll_forward import RollForward


class Earning(NamedTuple):
    """Totals over the group's life, and the period's share of what is left of each."""

    premium: MinorUnits
    premium_ratio: float
    acquisition: MinorUnits
    acquisition_ratio: float


class CededTotals(NamedTuple):
    """What a quota share takes of one underlying group, and that group's totals at the close."""

    premium_share: float
    acquisition_share: float
    premium: PremiumTotals
    acquisition: AcquisitionTotals


def planned_total(
    kind: Kind, planned: MinorUnits, settled: MinorUnits, roll: RollForward, actuals: Actuals, currency: Currency
) -> MinorUnits:
    """The premiums or acquisition cash flows expected over the group's life, from the opening plan and cash.

    New business adds to the plan. An estimate that names the kind replaces it, with the cash up to that estimate's
    date plus the estimate's own rows.
    """
    tranches = roll.tranches
    revisions = [step for step in roll.steps if kind in step.nominal]
    if revisions:
        latest = revisions[-1]
        cash = actuals.totals(actuals.date <= latest.date)[kind]
        planned = settled + currency.to_minor(cash + latest.nominal[kind])
        tranches = tuple(tranche for tranche in tranches if tranche.date > latest.date)
    return planned + sum(currency.to_minor(tranche.nominal.item(kind)) for tranche in tranches)


def earning_by_coverage_units(premium: PremiumTotals, acquisition: AcquisitionTotals, ratio: float) -> Earning:
    """Cash beyond the plan is earned too."""
    return Earning(max(premium.planned, premium.received), ratio, max(acquisition.planned, acquisition.paid), ratio)


def earning_by_contract(
    contracts: Written, premium: PremiumTotals, acquisition: AcquisitionTotals, currency: Currency
) -> Earning:
    written = currency.to_minor(contracts.premium)
    earned = currency.to_minor(contracts.premium_earned)
    commission = currency.to_minor(contracts.commission)
    # Acquisition cash flows beyond the contracts' own commission follow the premium.
    other_costs = max(acquisition.paid - commission, 0)
    amortised = currency.to_minor(contracts.commission_earned)
    if written:
        amortised += round_to_minor(other_costs * (earned / written))
    costs = commission + other_costs
    return Earning(
        written, _ratio(written, earned, premium.earned), costs, _ratio(costs, amortised, acquisition.amortised)
    )


def earning_of_quota_share(
    cessions: Sequence[CededTotals], premium: PremiumTotals, acquisition: AcquisitionTotals
) -> Earning:
    """The treaty earns as its underlying groups have."""
    ceded = round_to_minor(sum(cession.premium_share * cession.premium.total for cession in cessions))
    earned = ceded - sum(cession.premium_share * cession.premium.unearned for cession in cessions)
    costs = round_to_minor(
        sum(
            cession.acquisition_share * max(cession.acquisition.planned, cession.acquisition.paid)
            for cession in cessions
        )
    )
    amortised = round_to_minor(sum(cession.acquisition_share * cession.acquisition.amortised for cession in cessions))
    return Earning(ceded, _ratio(ceded, earned, premium.earned), costs, _ratio(costs, amortised, acquisition.amortised))


def accrete_liability(opening: MinorUnits, rate: float, on_cash: float, currency: Currency) -> InterestAccreted | None:
    """Interest on the opening liability, and that on the period's cash in major units (56)."""
    rounded_on_cash = currency.to_minor(on_cash)
    interest = currency.to_minor(currency.to_major(opening) * rate + on_cash)
    if not interest:
        return None
    return InterestAccreted(
        entries=entries_for({movements.PAA_INTEREST: interest}),
        workings=PaaInterestWorkings(opening=opening, rate=rate, on_cash=rounded_on_cash),
    )


def earn_premium(
    premium: MinorUnits, investment_components: MinorUnits, revenue_less_interest: MinorUnits, ratio: float
) -> PremiumEarned | None:
    """The period's share of the premium and interest not yet earned, without investment components (B126)."""
    revenue = round_to_minor((premium - investment_components - revenue_less_interest) * ratio)
    if not revenue:
        return None
    return PremiumEarned(
        entries=entries_for({movements.PAA_REVENUE: revenue}),
        workings=PremiumEarnedWorkings(
            premium=premium, investment=investment_components, so_far=revenue_less_interest, ratio=ratio
        ),
    )


def _ratio(total: float, earned: float, earned_before: float) -> float:
    """The period's share of what was left."""
    left = total - earned_before
    if earned == total or not left:
        return 1.0
    return (earned - earned_before) / left
