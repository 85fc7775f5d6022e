"""Revenue and interest under the premium allocation approach (55-56, B126).

Revenue is the period's share of the premium that is still unearned. So a group needs a total premium over its life, and
a ratio. Both come from its contracts where those are loaded, from the underlying groups for a quota share that derives
its cash flows, and otherwise from its estimates and coverage units. Acquisition cash flows get a total and a ratio in
the same way. A total is always the cash so far and what is `outstanding`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.accounting.outstanding import cash_beyond, outstanding
from ledger.domain import movements
from ledger.domain.events.accounting import InterestAccreted, PremiumEarned
from ledger.domain.events.workings.premium_allocation import PaaInterestWorkings, PremiumEarnedWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import AcquisitionTotals, PremiumTotals, Unsettled
from ledger.valuation.contracts import Written
from ledger.valuation.dues import PeriodDues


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


def earning_by_coverage_units(
    premium: PremiumTotals, acquisition: AcquisitionTotals, dues: PeriodDues, ratio: float, currency: Currency
) -> Earning:
    commission = (premium.commission_unsettled, dues.commission)
    total_premium = premium.received + outstanding(currency, (premium.unsettled, dues.premiums), commission)
    total_costs = acquisition.paid + outstanding(currency, (acquisition.unsettled, dues.acquisition))
    return Earning(total_premium, ratio, total_costs, ratio)


def premium_beyond_contracts(contracts: Written, premium: PremiumTotals, currency: Currency) -> MinorUnits:
    """Such as an adjustment after an audit: positive if it was received, and negative if it was refunded."""
    given_back = currency.to_minor(contracts.given_back)
    before_cancellations = currency.to_minor(contracts.premium) + given_back
    return cash_beyond(
        Unsettled(before_cancellations - premium.received - premium.refunded, given_back - premium.refunded)
    )


def earning_by_contract(
    contracts: Written, premium: PremiumTotals, acquisition: AcquisitionTotals, has_expired: bool, currency: Currency
) -> Earning:
    """Cash beyond the contracts may be for contracts still to come, so it is earned only once they have all expired."""
    written = currency.to_minor(contracts.premium)
    earned = currency.to_minor(contracts.premium_earned)
    share_earned = 1.0 if has_expired else 0.0
    if written and not has_expired:
        share_earned = earned / written

    beyond = premium_beyond_contracts(contracts, premium, currency)
    if premium.share_before_contracts:  # the group had begun to earn it by time, and goes on so
        written += beyond
        earned += round_to_minor(beyond * premium.share_before_contracts)
    elif has_expired:
        written += beyond
        earned += beyond

    # Acquisition cash flows beyond the contracts' own commission follow the premium.
    commission = currency.to_minor(contracts.commission)
    clawed_back = acquisition.clawed_back
    other_costs = cash_beyond(Unsettled(commission - acquisition.paid - clawed_back, -clawed_back))
    amortised = currency.to_minor(contracts.commission_earned) + round_to_minor(other_costs * share_earned)
    costs = commission + other_costs
    return Earning(
        written, _ratio(written, earned, premium.earned), costs, _ratio(costs, amortised, acquisition.amortised)
    )


def earning_of_quota_share(
    cessions: Sequence[CededTotals], premium: PremiumTotals, own_outstanding: MinorUnits, own_ratio: float
) -> Earning:
    """It earns as its underlying groups have. What the reinsurer pays back is part of its premium (86(b))."""
    ceded_outstanding = sum(
        cession.premium_share * cession.premium.outstanding
        - cession.acquisition_share * cession.acquisition.outstanding
        for cession in cessions
    )
    total = premium.received + round_to_minor(ceded_outstanding) + own_outstanding
    ceded = sum(cession.premium_share * cession.premium.total for cession in cessions)
    if not ceded:
        return Earning(total, own_ratio, 0, own_ratio)
    share_unearned = sum(cession.premium_share * cession.premium.unearned for cession in cessions) / ceded
    ratio = _ratio(total, total * (1 - share_unearned), premium.earned)
    return Earning(total, ratio, 0, ratio)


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
