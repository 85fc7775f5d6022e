"""A stretch of days without a review: claims accrue on its revenue, and its payments come off the reserve."""

from collections import defaultdict

import numpy as np

from ledger.domain.accident_periods import A_YEAR, ACCIDENT_PERIOD_MONTHS, AccidentPeriod
from ledger.domain.dates import Day
from ledger.domain.reserve_state import OutstandingClaims
from ledger.valuation import outstanding_claims
from ledger.valuation.claims_level import Level
from ledger.valuation.claims_member import Member
from ledger.valuation.claims_paid import fit_none
from ledger.valuation.outstanding_claims import NO_ACCRUAL, Accrual
from ledger.valuation.reserves import months_of_accident_period, remaining_payments


def accrue_and_pay(level: Level, after: Day, day: Day) -> None:
    accruals: dict[AccidentPeriod, Accrual] = defaultdict(Accrual)
    for member in level.members:
        accrual = member.accrue(day, level.reviewed)
        if accrual.claims:
            period = _running_period(level, member, day)
            accruals[period] = accruals[period].plus(_with_risk_discounted(accrual, level, member, period, day))
    for member in level.members:
        member.pay(after, day, level.reviewed, level.accrues)
    if level.accrues:
        _open_periods_for_payments(level)
    for period, claims in level.periods.items():
        claims, paid = _paid_since_review(level, claims, day)
        accrual = accruals.get(period, NO_ACCRUAL)
        level.periods[period] = outstanding_claims.moved(claims, accrual, paid, day)
        level.rolled[period] = level.rolled[period].plus(accrual.claims, paid)


def _with_risk_discounted(accrual: Accrual, level: Level, member: Member, period: AccidentPeriod, day: Day) -> Accrual:
    """That of the assumptions is a share of discounted claims. With `ra_interest`, valuing it discounts it."""
    group = member.group
    pattern = level.periods[period].pattern
    if not accrual.risk or not pattern or group.terms.ra_interest:
        return accrual
    payments = remaining_payments(level.market.pattern(pattern), period.first_day, day)
    curve = group.inputs.curve(day)
    factor = float(payments.shares @ curve.factors_on(payments.dates)) / curve.factor(day)
    return accrual._replace(risk=accrual.risk * factor)


def months_under(pattern: str | None, level: Level) -> int:
    """A pattern of the onerous test need not begin with an accident period's length."""
    months = months_of_accident_period(pattern, level.market) if pattern else A_YEAR
    return months if months in ACCIDENT_PERIOD_MONTHS else A_YEAR


def _running_period(level: Level, member: Member, day: Day) -> AccidentPeriod:
    """One that no review has yet takes the pattern of the assumptions, if that fits the review's periods."""
    if (period := level.period_holding(day)) is not None:
        return period
    dated = member.group.assumptions_on(day)
    pattern = (dated.assumptions.pattern if dated else None) or ""
    months = months_under(pattern, level)
    if level.periods:
        latest = level.periods[max(level.periods)]
        if not pattern or months != latest.period.months:
            pattern, months = latest.pattern, latest.period.months
    return level.open_period(level.period_of_length(day, months), pattern)


def _open_periods_for_payments(level: Level) -> None:
    """A claim may be paid before any revenue has accrued for its accident period."""
    for member in level.members:
        payments = member.stretch.all
        for incurred in np.unique(payments.incurred[fit_none(payments, level.periods)]).tolist():
            if incurred > level.reviewed and incurred >= member.group.terms.recognition_date:
                _running_period(level, member, incurred)


def _paid_since_review(level: Level, claims: OutstandingClaims, day: Day) -> tuple[OutstandingClaims, float]:
    """The stretch's payments, less those that the review had allowed for before they reached the ledger."""
    period = claims.period
    if claims.paid_before_take_on:
        claims = _without_history(level, claims)
    paid = late = in_cells = 0.0
    for member in level.members:
        actuals = member.stretch.actuals
        is_of_period = period.holds(actuals.incurred)
        paid += float(actuals.amount[is_of_period].sum())
        late += float(actuals.amount[is_of_period & (actuals.paid_on <= level.reviewed)].sum())
        in_cells += float(member.stretch.cells.amount[period.holds(member.stretch.cells.incurred)].sum())
    paid += in_cells
    counted = min(claims.paid_ahead, max(late + in_cells, 0.0))
    level.add_to_paid(period, -counted, day)
    claims = claims._replace(paid_ahead=0.0 if in_cells else claims.paid_ahead - counted)
    if claims.is_reviewed_as_outstanding:
        return claims, paid - late - max(counted - max(late, 0.0), 0.0)
    return claims, paid - counted


def _without_history(level: Level, claims: OutstandingClaims) -> OutstandingClaims:
    """The first cumulative cell after a take-on holds what the take-on gave as paid, and that is not paid again."""
    cumulative = sum(member.paid_in_cumulative_cells(claims.period) for member in level.members)
    if not cumulative:
        return claims
    if cumulative >= claims.paid_before_take_on - level.terms.tolerance:
        for member in level.members:
            member.take_history_off_cells(claims.period, min(claims.paid_before_take_on / cumulative, 1.0))
    return claims._replace(paid_before_take_on=0.0)
