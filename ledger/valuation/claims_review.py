"""A review of claims: it replaces what is outstanding of every accident period, and releases those that it omits."""

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.reserve_state import OutstandingClaims, ratio_of
from ledger.valuation.claims_level import Level, Rolled
from ledger.valuation.claims_paid import paid_for
from ledger.valuation.reserves import ClaimsRow, Review

_ROUNDING_OF_A_REVIEW = 1.0  # its amounts are often in whole units


def apply_review(level: Level, review: Review) -> None:
    before = level.periods
    for period, claims in before.items():
        is_omitted = not any(period.overlaps(reviewed) for reviewed in review.rows)
        if is_omitted and abs(claims.outstanding) > level.terms.tolerance:
            level.warn(level.warnings.omitted(period, review.day, claims.outstanding))
    gives_risk = any(row.risk_adjustment is not None for row in review.rows.values())
    periods = {}
    for period, row in sorted(review.rows.items(), key=lambda item: item[0]):
        claims = _as_reviewed(level, before.get(period, OutstandingClaims(period, row.pattern)), row, review.day)
        periods[period] = _with_risk_reviewed(claims, row, before.get(period), gives_risk)
    level.periods = periods
    level.rolled = {period: Rolled(claims.outstanding, 0.0) for period, claims in periods.items()}
    level.note_review(review, gives_risk)


def _as_reviewed(level: Level, claims: OutstandingClaims, row: ClaimsRow, day: Day) -> OutstandingClaims:
    period = claims.period
    present = level.present(day)
    is_take_on = any(member.is_taken_on(day) for member in present)
    paid = sum(paid_for(period, member.paid) for member in present)
    if row.paid is not None:
        claims = _with_paid_reviewed(level, claims, row, row.paid - paid, day)
        paid = row.paid
    elif is_take_on and row.outstanding is not None and period.first_day < day and not paid:
        claims = claims._replace(lacks_earlier_payments=True)
    outstanding = row.outstanding
    if outstanding is None:
        if row.paid is None:
            _check_paid_is_known(level, period, day)
        outstanding = row.ultimate - paid
        if outstanding < -level.terms.tolerance:
            level.warn(level.warnings.beyond_ultimate(period, -outstanding))
        if claims.lacks_earlier_payments and (rise := outstanding - claims.outstanding) > level.terms.tolerance:
            level.warn(level.warnings.earlier_payments_unknown(period, day, rise))
        claims = claims._replace(lacks_earlier_payments=False)

    incurred = min(period.last_day, day)
    if is_take_on:  # what is incurred on the first day of service would be no opening balance
        first_day_of_service = max(member.group.inputs.first_day_of_service for member in present)
        incurred = max(min(incurred, first_day_of_service - 1), period.first_day)
    return claims._replace(
        pattern=row.pattern,
        outstanding=outstanding,
        excess=0.0,
        incurred=((incurred, 1.0),),
        is_reviewed_as_outstanding=row.outstanding is not None,
    )


def _with_paid_reviewed(
    level: Level, claims: OutstandingClaims, row: ClaimsRow, beyond_ledger: float, day: Day
) -> OutstandingClaims:
    """A review's `paid` is remembered. It can take back what an earlier review gave, but none of the ledger's cash."""
    period = claims.period
    present = level.present(day)
    remembered = max(beyond_ledger, -(claims.paid_ahead + claims.paid_before_take_on))
    level.add_to_paid(period, remembered, day)
    left_out = remembered - beyond_ledger
    if row.outstanding is None and left_out > _ROUNDING_OF_A_REVIEW:
        level.warn(level.warnings.paid_left_out(period, day, left_out))

    paid_ahead, paid_before_take_on = claims.paid_ahead, claims.paid_before_take_on
    if any(member.has_cell_on(period, day) for member in present):  # so no later cell holds the difference
        paid_ahead = paid_before_take_on = 0.0
    elif any(member.is_taken_on(day) for member in present):
        paid_before_take_on += remembered
    else:
        paid_ahead += remembered
    return claims._replace(
        paid_ahead=max(paid_ahead + min(paid_before_take_on, 0.0), 0.0),
        paid_before_take_on=max(paid_before_take_on + min(paid_ahead, 0.0), 0.0),
        lacks_earlier_payments=False,
    )


def _check_paid_is_known(level: Level, period: AccidentPeriod, day: Day) -> None:
    """A portfolio knows the allocated claims of the periods that it has rolled through, and a group's own rows none."""
    present = level.present(day)
    allocated_since = present[0].group.inputs.claims_allocated_since
    kept_since = max(member.kept_since for member in present)
    is_unknown = max(allocated_since, period.first_day) <= kept_since if level.portfolio else allocated_since <= day
    if is_unknown:
        raise Refused("its portfolio's claims are allocated, so `claims` must give paid, or outstanding.")
    by_others = sum(paid_for(period, member.paid) for member in level.members if member.group.leaves_on < day)
    if abs(by_others) > level.terms.tolerance:
        level.warn(level.warnings.paid_by_group_that_left(period, day, by_others))


def _with_risk_reviewed(
    claims: OutstandingClaims, row: ClaimsRow, before: OutstandingClaims | None, gives_risk: bool
) -> OutstandingClaims:
    """A review that says nothing of the risk adjustment leaves its proportion as it was."""
    if gives_risk:
        risk = row.risk_adjustment or 0.0
        return claims._replace(risk=risk, risk_ratio=ratio_of(risk, claims.outstanding))
    if before is None or before.risk is None:
        return claims
    ratio = before.risk_ratio
    if ratio is None:
        ratio = ratio_of(before.risk, before.outstanding)
    return claims._replace(risk=(ratio or 0.0) * claims.outstanding, risk_ratio=ratio)
