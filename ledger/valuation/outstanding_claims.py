"""What is outstanding of one accident period, between reviews (40(b)):

    outstanding = outstanding at the latest review - paid since + accrued since

The sum is kept even where it is negative, so the result on a day does not depend on the closes before it. The liability
stops at nil, and what was paid beyond it is an expense.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.kinds import CLAIM, RISK_ADJUSTMENT
from ledger.domain.reserve_state import OutstandingClaims, ratio_of
from ledger.valuation.actuals import Actuals
from ledger.valuation.market import Market
from ledger.valuation.reserves import Payments, remaining_payments

_DECIMALS = 8  # far below any minor unit: what is left when all is paid must be nil, and not a float's residue


class Accrual(NamedTuple):
    claims: float = 0.0
    risk: float = 0.0  # as the assumptions have it

    def plus(self, other: "Accrual") -> "Accrual":
        return Accrual(self.claims + other.claims, self.risk + other.risk)


NO_ACCRUAL = Accrual()


def moved(claims: OutstandingClaims, accrual: Accrual, paid: float, day: Day) -> OutstandingClaims:
    """After the accrual and the payments of the days up to this one. Only a review can expect net recoveries."""
    balance = round(claims.outstanding - claims.excess + accrual.claims - paid, _DECIMALS)
    outstanding = max(balance, min(claims.outstanding, 0.0))
    return claims._replace(
        outstanding=outstanding,
        excess=outstanding - balance,
        risk=_risk_after(claims, accrual, outstanding),
        incurred=_incurred_after(claims, accrual.claims, min(day, claims.period.last_day)),
    )


def _risk_after(claims: OutstandingClaims, accrual: Accrual, outstanding: float) -> float | None:
    """In the review's proportion. Without one, each accrual brings its own, and payments release it pro rata."""
    if claims.risk is None and not accrual.risk:
        return None
    if claims.risk_ratio is not None:
        return (claims.risk or 0.0) + claims.risk_ratio * (outstanding - claims.outstanding)
    risk = (claims.risk or 0.0) + accrual.risk
    before_payments = claims.outstanding + accrual.claims
    return risk * outstanding / before_payments if before_payments else risk


def _incurred_after(claims: OutstandingClaims, accrued: float, day: Day) -> tuple[tuple[Day, float], ...]:
    """What was there keeps its days, so that a month without a review moves no claim to another curve (B133)."""
    if accrued <= 0:
        return claims.incurred or ((day, 1.0),)
    if claims.outstanding <= 0:
        return ((day, 1.0),)
    new_share = accrued / (claims.outstanding + accrued)
    shares = {incurred: share * (1 - new_share) for incurred, share in claims.incurred}
    shares[day] = shares.get(day, 0.0) + new_share
    return tuple(shares.items())


def with_top_side(claims: OutstandingClaims, amount: float, risk: float, day: Day) -> OutstandingClaims:
    """A late loss that was added to a review is from then on a part of it."""
    outstanding = claims.outstanding + amount
    total_risk = (claims.risk or 0.0) + risk if risk else claims.risk
    return claims._replace(
        outstanding=outstanding,
        risk=total_risk,
        risk_ratio=ratio_of(total_risk, outstanding),
        incurred=_incurred_after(claims, amount, day),
    )


def expected_rows(claims: OutstandingClaims, day: Day, market: Market, with_risk: bool) -> Iterator[Actuals]:
    """Spread over what is left of the pattern on a day. Without a pattern it is due at once, and is not discounted."""
    payments = Payments(np.array([day + 1]), np.ones(1))
    if claims.pattern:
        payments = remaining_payments(market.pattern(claims.pattern), claims.period.first_day, day)
    for incurred, share in claims.incurred:
        shares = share * payments.shares
        yield Actuals.of(CLAIM, payments.dates, claims.outstanding * shares, incurred)
        if with_risk:
            yield Actuals.of(RISK_ADJUSTMENT, payments.dates, (claims.risk or 0.0) * shares, incurred)
