"""Sharing a portfolio's outstanding claims among its groups (24).

Each accident period is shared by the premium that the groups earned in it, or by the claims expected on that premium
once a group has a loss ratio of its own. Where the book does not know the premium of every group, or none earned any,
it goes by their days of cover in it, and failing that equally to the oldest groups.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import Day
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.reserve_state import OutstandingClaims
from ledger.valuation.claims_member import Member


class SharingBasis(StrEnum):
    """A book stores the values."""

    EXPECTED_CLAIMS = auto()
    EARNED_PREMIUM = auto()
    DAYS_OF_COVER = auto()
    OLDEST_GROUPS = auto()


class Weights(NamedTuple):
    basis: SharingBasis
    by_group: dict[str, float]

    @property
    def total(self) -> float:
        return sum(self.by_group.values())

    def share_of(self, group: str) -> float:
        return self.by_group[group] / self.total


def goes_by_loss_ratios(members: Sequence[Member], day: Day) -> bool:
    """By premium alone, the claims that an onerous group accrues would fall on the others."""
    return any(member.group.has_own_loss_ratio(day) for member in members)


def weights_of(members: Sequence[Member], period: AccidentPeriod, day: Day) -> Weights:
    if goes_by_loss_ratios(members, day):
        expected = {member.group.name: member.claims_expected(period, day) for member in members}
        if weights := _if_all_known(SharingBasis.EXPECTED_CLAIMS, expected):
            return weights
    earned = {member.group.name: member.premium_earned(period, day) for member in members}
    if weights := _if_all_known(SharingBasis.EARNED_PREMIUM, earned):
        return weights
    groups = [member.group for member in members]
    days = {group.name: float(group.days_of_cover(period, day)) for group in groups}
    if any(days.values()):
        return Weights(SharingBasis.DAYS_OF_COVER, days)
    first_day = min(group.terms.recognition_date for group in groups)
    oldest = {group.name: float(group.terms.recognition_date == first_day) for group in groups}
    return Weights(SharingBasis.OLDEST_GROUPS, oldest)


def _if_all_known(basis: SharingBasis, amounts: Mapping[str, float | None]) -> Weights | None:
    known = {group: max(amount, 0.0) for group, amount in amounts.items() if amount is not None}
    return Weights(basis, known) if len(known) == len(amounts) and any(known.values()) else None


def posted_shares(claims: OutstandingClaims, weights: Weights, decimals: int) -> dict[str, OutstandingClaims]:
    """In whole minor units that add up to the portfolio's, of which the largest remainders take the odd ones."""
    unit = 10**decimals
    in_order = list(weights.by_group.values())
    outstanding = apportion(round_to_minor(claims.outstanding * unit), in_order)
    risk = apportion(round_to_minor((claims.risk or 0.0) * unit), in_order)
    return {
        group: claims._replace(outstanding=its_claims / unit, risk=None if claims.risk is None else its_risk / unit)
        for group, its_claims, its_risk in zip(weights.by_group, outstanding, risk, strict=True)
    }
