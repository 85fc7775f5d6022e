"""A quota share's sliding-scale commission and profit commission, from its terms and its experience so far (85-86).

Both are worked out on the premium that has been earned and the claims that have been incurred, undiscounted and without
a risk adjustment. Only the minimum commission does not depend on claims, so only that reduces the premiums (86(b)). The
rest is part of the claims recovered (86(a)). What the reinsurer repays beyond the minimum in all circumstances, as
claims or as commission, is an investment component, and is left out of both lines (85).
"""

from typing import NamedTuple

import numpy as np

from ledger.accounting.entries import entries_for
from ledger.domain import movements
from ledger.domain.events.accounting import ContingentAmountMeasured
from ledger.domain.events.workings.treaty_terms import CommissionWorkings
from ledger.domain.kinds import PROFIT_COMMISSION, SLIDING_COMMISSION
from ledger.domain.money import round_to_minor
from ledger.domain.treaties import TreatyTerms
from ledger.domain.treaty_state import CommissionTotals


class Experience(NamedTuple):
    """The treaty's since it began, in minor units."""

    premium: float  # earned, before commission
    claims: float  # paid and outstanding
    commission: float  # on that premium, at the rate at which it is withheld

    @property
    def loss_ratio(self) -> float:
        return self.claims / self.premium if self.premium > 0 else 0.0

    @property
    def provisional_rate(self) -> float:
        return self.commission / self.premium if self.premium else 0.0


def commission_rate(loss_ratio: float, treaty: TreatyTerms, provisional_rate: float) -> float:
    if treaty.min_commission is None:
        return provisional_rate
    loss_ratios = (treaty.max_commission_at, treaty.min_commission_at)
    return float(np.interp(loss_ratio, loss_ratios, (treaty.max_commission, treaty.min_commission)))


def profit_rate(loss_ratio: float, treaty: TreatyTerms, provisional_rate: float) -> float:
    """The profit commission as a share of the premium."""
    commission = commission_rate(loss_ratio, treaty, provisional_rate)
    return treaty.profit_commission * max(1 - loss_ratio - commission - treaty.reinsurer_margin, 0.0)


def least_repaid(treaty: TreatyTerms, provisional_rate: float) -> float:
    """Claims and all commissions as a share of the premium, at the loss ratio at which they come to least.

    That is at an end of the scale, or without claims: a profit commission gives back only a part of any difference.
    """
    return min(
        ratio + commission_rate(ratio, treaty, provisional_rate) + profit_rate(ratio, treaty, provisional_rate)
        for ratio in (0.0, treaty.max_commission_at, treaty.min_commission_at)
    )


def commission_totals(experience: Experience, treaty: TreatyTerms, claims_paid: float) -> CommissionTotals:
    provisional = experience.provisional_rate
    minimum = provisional if treaty.min_commission is None else treaty.min_commission
    premium = experience.premium
    return CommissionTotals(
        claims_paid=claims_paid,
        sliding=round_to_minor(premium * (commission_rate(experience.loss_ratio, treaty, provisional) - minimum)),
        provisional=round_to_minor(premium * (provisional - minimum)),
        profit=round_to_minor(premium * profit_rate(experience.loss_ratio, treaty, provisional)),
        investment_component=round_to_minor(premium * (least_repaid(treaty, provisional) - minimum)),
    )


def adjust_commission(
    before: CommissionTotals, after: CommissionTotals, experience: Experience, treaty: TreatyTerms, is_current: bool
) -> ContingentAmountMeasured | None:
    """The premiums have been allocated net of the provisional commission, which here gives way to the minimum."""
    investment_component = after.investment_component - before.investment_component
    out_of_premiums = investment_component - (after.provisional - before.provisional)
    sliding = movements.CONTINGENT[SLIDING_COMMISSION]
    profit = movements.CONTINGENT[PROFIT_COMMISSION]
    entries = entries_for(
        {
            sliding.current if is_current else sliding.past: after.sliding - before.sliding,
            profit.current if is_current else profit.past: after.profit - before.profit,
            movements.INVESTMENT_EXCLUDED: investment_component,
            movements.PAA_INVESTMENT: out_of_premiums,
            movements.PAA_REVENUE: -out_of_premiums,
        }
    )
    if not entries:
        return None
    provisional = experience.provisional_rate
    workings = CommissionWorkings(
        premium=round_to_minor(experience.premium),
        claims=round_to_minor(experience.claims),
        loss_ratio=experience.loss_ratio,
        rate=commission_rate(experience.loss_ratio, treaty, provisional),
        provisional=provisional,
        minimum=provisional if treaty.min_commission is None else treaty.min_commission,
        least_repaid=least_repaid(treaty, provisional),
        profit_share=treaty.profit_commission,
        margin=treaty.reinsurer_margin,
        sliding_before=before.sliding,
        provisional_before=before.provisional,
        profit_before=before.profit,
        investment_before=before.investment_component,
    )
    return ContingentAmountMeasured(entries=entries, workings=workings)
