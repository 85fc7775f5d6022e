"""The part of a reserve that falls in a treaty's term, where claims are known only by accident period.

It is found at the level at which the reserve was given, a group or a portfolio, so that it does not depend on how the
contracts are grouped. The treaty covers the large claims that fall in its term, and the rest of the period's ultimate
cost in proportion to the premium that was earned under it. What is outstanding under it is that cost less the payments
that it has covered. So two treaties that meet in July share the whole reserve.
"""

from collections.abc import Mapping, Sequence
from math import isclose
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import Day
from ledger.domain.large_claims import LargeClaim, as_they_stood
from ledger.domain.treaty_state import ClaimsPaid
from ledger.valuation.covered_claims import PaidByMonth, Payments
from ledger.valuation.exposure import Exposure
from ledger.valuation.period import PeriodInputs
from ledger.valuation.reserve import WholeReserve


class CoveredGroup(NamedTuple):
    inputs: PeriodInputs
    exposure: Exposure
    paid_before: PaidByMonth
    payments: Payments  # of the period

    def paid_by(self, day: Day) -> PaidByMonth:
        return self.payments.added_to(self.paid_before, day)


class CoveredReserves:
    def __init__(self, groups: Mapping[str, CoveredGroup], large_claims: Sequence[LargeClaim]) -> None:
        self.groups = groups
        self._large_claims = large_claims

    def parts(self, name: str, day: Day) -> dict[AccidentPeriod, float]:
        """Of a group's share of the reserve of a day."""
        reserves = self.groups[name].inputs.reserve.wholes.get(day, ())
        return {whole.period: self._part(name, whole, day) for whole in reserves}

    def _part(self, name: str, whole: WholeReserve, day: Day) -> float:
        """What the treaty has of the whole reserve goes to the groups by the premium that they earned under it."""
        own = self._part_of_premium(name, whole, day)
        if not own:
            return 0.0
        of_premium = sum(share * self._part_of_premium(group, whole, day) for group, share in whole.shares.items())
        if whole.outstanding <= 0 or of_premium <= 0 or isclose(of_premium, 1):
            return own
        paid = self._paid(whole, day)
        of_cost = self._part_of_cost(whole, of_premium, self.groups[name].inputs.terms.portfolio)
        covered = of_cost * (whole.outstanding + paid.in_all) - paid.covered
        of_reserve = min(max(covered / whole.outstanding, 0.0), 1.0)
        return of_reserve * own / of_premium

    def _part_of_premium(self, name: str, whole: WholeReserve, day: Day) -> float:
        if name not in self.groups:  # it began after the term
            return 0.0
        return self.groups[name].exposure.part_of_reserved_period(whole.period, whole.reviewed, day)

    def _paid(self, whole: WholeReserve, day: Day) -> ClaimsPaid:
        amounts = [ClaimsPaid(in_all=paid) for name, paid in whole.paid.items() if name not in self.groups]
        for name in (name for name in whole.paid if name in self.groups):
            by_month = self.groups[name].paid_by(day)
            amounts += [
                paid for month, paid in by_month.items() if whole.period.first_day <= month <= whole.period.last_day
            ]
        return ClaimsPaid(sum(paid.in_all for paid in amounts), sum(paid.covered for paid in amounts))

    def _part_of_cost(self, whole: WholeReserve, of_premium: float, portfolio: str) -> float:
        """A large claim is in the reserve as it stood at the review. Since then claims have only accrued."""
        large = [
            claim
            for claim in as_they_stood(self._large_claims, whole.reviewed)
            if claim.portfolio == portfolio and whole.period.first_day <= claim.incurred <= whole.period.last_day
        ]
        cost_of_large = sum(claim.cost for claim in large)
        ultimate = whole.ultimate + self._ultimate_of_others(whole, portfolio)
        if cost_of_large <= 0 or ultimate <= 0:
            return of_premium
        in_term = sum(claim.cost for claim in large if claim.is_in_term) / cost_of_large
        weight = min(cost_of_large / ultimate, 1.0)
        return weight * in_term + (1 - weight) * of_premium

    def _ultimate_of_others(self, whole: WholeReserve, portfolio: str) -> float:
        """A large claim names no group, so groups with reviews of their own are taken to hold their part of it."""
        ultimate = 0.0
        for name, group in self.groups.items():
            by_day = group.inputs.reserve.wholes
            if by_day and name not in whole.shares and group.inputs.terms.portfolio == portfolio:
                latest = (other for other in by_day[max(by_day)] if other.period == whole.period)
                ultimate += sum(other.ultimate * other.shares.get(name, 0.0) for other in latest)
        return ultimate
