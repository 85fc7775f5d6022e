"""Sharing a portfolio's outstanding claims among its groups (24).

Each accident period is shared by the premium that the groups earned in it. Where the book does not know that of every
group, or none earned any, it goes by their days of cover in it, and failing that equally to the oldest groups.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import Day
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.reserve_state import OutstandingClaims
from ledger.valuation.reserved_group import ReservedGroup


class SharingBasis(StrEnum):
    """A book stores the values."""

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


def weights_of(
    groups: Sequence[ReservedGroup], premiums: Mapping[str, float | None], period: AccidentPeriod, day: Day
) -> Weights:
    earned = {name: max(premium, 0.0) for name, premium in premiums.items() if premium is not None}
    if len(earned) == len(groups) and any(earned.values()):
        return Weights(SharingBasis.EARNED_PREMIUM, earned)
    days = {group.name: float(group.days_of_cover(period, day)) for group in groups}
    if any(days.values()):
        return Weights(SharingBasis.DAYS_OF_COVER, days)
    first_day = min(group.terms.recognition_date for group in groups)
    oldest = {group.name: float(group.terms.recognition_date == first_day) for group in groups}
    return Weights(SharingBasis.OLDEST_GROUPS, oldest)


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
