"""What the roll-forward of claims carries from one close to the next, so that no close reads earlier payments again.

Amounts are undiscounted, unrounded, and in major units. Where claims are reviewed by portfolio, each group carries its
share of every amount, and the portfolio's are their sums.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.events.stored_state import StoredAccidentPeriod, StoredReserve


class OutstandingClaims(NamedTuple):
    """Those of one accident period."""

    period: AccidentPeriod
    pattern: str  # blank if neither a review nor the assumptions name one
    outstanding: float = 0.0
    excess: float = 0.0  # paid beyond what was outstanding, which later accruals and recoveries make good first
    risk: float | None = None  # None if nothing has given a risk adjustment
    risk_ratio: float | None = None  # to what was outstanding, at the latest review
    incurred: tuple[tuple[Day, float], ...] = ()  # the days whose curves it has (B133), each with its share
    is_reviewed_as_outstanding: bool = False  # so the review allowed for every payment up to its date
    paid_ahead: float = 0.0  # in a review's `paid`, and not in the ledger yet
    paid_before_take_on: float = 0.0  # in the take-on's `paid`, and in no triangle yet
    lacks_earlier_payments: bool = False  # the take-on gave only what was outstanding

    def scaled(self, share: float) -> "OutstandingClaims":
        return self._replace(
            outstanding=self.outstanding * share,
            excess=self.excess * share,
            risk=None if self.risk is None else self.risk * share,
            paid_ahead=self.paid_ahead * share,
            paid_before_take_on=self.paid_before_take_on * share,
        )

    def plus(self, other: "OutstandingClaims") -> "OutstandingClaims":
        """Two groups' shares. Where they differ in more than their amounts, the larger decides."""
        larger = max(self, other, key=lambda claims: abs(claims.outstanding))
        outstanding = self.outstanding + other.outstanding
        risk = None if self.risk is None and other.risk is None else (self.risk or 0.0) + (other.risk or 0.0)
        return larger._replace(
            outstanding=outstanding,
            excess=self.excess + other.excess,
            risk=risk,
            risk_ratio=self.risk_ratio if self.risk_ratio == other.risk_ratio else ratio_of(risk, outstanding),
            paid_ahead=self.paid_ahead + other.paid_ahead,
            paid_before_take_on=self.paid_before_take_on + other.paid_before_take_on,
        )


def ratio_of(risk: float | None, outstanding: float) -> float | None:
    return risk / outstanding if risk is not None and outstanding else None


class ReserveState(NamedTuple):
    kept_since: Day = FOREVER  # the close from which the group's claims have been rolled forward
    reviewed: Day = NO_DATE
    review_position: int = 0  # of that input
    periods: tuple[OutstandingClaims, ...] = ()
    paid: Mapping[int, float] = {}  # so far, by month of accident, counted from January 1970
    premiums: Mapping[AccidentPeriod, float] = {}  # earned in each, as the basis of its share of a portfolio's claims
    expected_claims: Mapping[AccidentPeriod, float] = {}  # on that premium, once a group has a loss ratio of its own
    is_superseded: bool = False  # since the review, `cashflows` have given the incurred claims
    has_other_risk: bool = False  # since the review, another table has given their risk adjustment

    @property
    def is_kept(self) -> bool:
        return self.kept_since != FOREVER


NOT_KEPT = ReserveState()


def reserve_to_stored(state: ReserveState) -> StoredReserve | None:
    if not state.is_kept:
        return None
    return StoredReserve(
        kept_since=state.kept_since,
        reviewed=state.reviewed,
        review_position=state.review_position,
        periods=tuple(StoredAccidentPeriod(**claims._asdict()) for claims in state.periods),
        paid=tuple(sorted(state.paid.items())),
        premiums=_amounts_to_stored(state.premiums),
        expected_claims=_amounts_to_stored(state.expected_claims),
        is_superseded=state.is_superseded,
        has_other_risk=state.has_other_risk,
    )


def reserve_from_stored(stored: StoredReserve | None) -> ReserveState:
    if stored is None:
        return NOT_KEPT
    return ReserveState(
        kept_since=stored.kept_since,
        reviewed=stored.reviewed,
        review_position=stored.review_position,
        periods=tuple(
            OutstandingClaims(**dict(claims))._replace(period=AccidentPeriod(*claims.period))
            for claims in stored.periods
        ),
        paid=dict(stored.paid),
        premiums=_amounts_from_stored(stored.premiums),
        expected_claims=_amounts_from_stored(stored.expected_claims),
        is_superseded=stored.is_superseded,
        has_other_risk=stored.has_other_risk,
    )


def _amounts_to_stored(amounts: Mapping[AccidentPeriod, float]) -> tuple[tuple[Day, Day, float], ...]:
    return tuple((*period, amount) for period, amount in sorted(amounts.items()))


def _amounts_from_stored(stored: Iterable[tuple[Day, Day, float]]) -> dict[AccidentPeriod, float]:
    return {AccidentPeriod(first_day, last_day): amount for first_day, last_day, amount in stored}
