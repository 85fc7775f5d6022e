"""The roll-forward of incurred claims through one period, at the level at which they are reviewed (40(b), 42).

That level is one group, or the groups that a portfolio's rows cover. The period is cut wherever something changes: at a
review, at the end of an accident period, before a new loss ratio, and where a group leaves. Each stretch accrues claims
on its revenue and takes off its payments, and a review then replaces the result. What is outstanding at the close is
shared among the groups, and becomes an estimate of each.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import A_YEAR, ACCIDENT_PERIOD_MONTHS, AccidentPeriod
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.domain.reserve_state import OutstandingClaims
from ledger.valuation import outstanding_claims
from ledger.valuation.claims_level import Level, Rolled
from ledger.valuation.claims_member import Member
from ledger.valuation.claims_paid import fit_none, paid_for
from ledger.valuation.outstanding_claims import NO_ACCRUAL, Accrual
from ledger.valuation.reserve import Reserve
from ledger.valuation.reserved_group import ReservedGroup, RevenueOf
from ledger.valuation.reserves import ClaimsRow, Review, months_of_accident_period


class RolledForward(NamedTuple):
    """By group."""

    reserves: dict[str, Reserve]  # at the close, or on the day that it leaves
    shares_of_reviews: dict[str, list[Review]]  # each as if it were a review of its own


def roll_forward(
    groups: Sequence[ReservedGroup], reviews: Sequence[Review], revenue_of: RevenueOf, portfolio: str = ""
) -> RolledForward:
    """`portfolio` is blank for a group that stands alone. What is valued before a take-on is history."""
    reviews = [review for review in reviews if any(group.is_in_book(review.day) for group in groups)]
    by_day = {review.day: review for review in reviews}
    level = Level([Member(group, by_day) for group in groups], portfolio)
    days = _ends_of_stretches(level, reviews)
    reviewed_periods = {period for review in reviews for period in review.rows}
    last_review = max([level.reviewed, *by_day])
    for member in level.members:
        member.earn(days, revenue_of, last_review, is_sharing=bool(portfolio))
    _date_payments_within_cover(level, {*level.periods, *reviewed_periods})

    fitted = {*level.periods, *reviewed_periods}
    for after, day in zip([NO_DATE, *days], days, strict=False):
        _accrue_and_pay(level, after, day)
        fitted |= level.periods.keys()
        level.note_other_estimates(day, is_reviewed=day in by_day)
        if day in by_day:
            _apply_review(level, by_day[day])
        level.finish_day(day, is_close=day == days[-1])
    if level.reviewed != NO_DATE or level.periods:
        for member in level.members:
            member.warn_of_stray_payments(fitted)
    shares_of_reviews = {member.group.name: member.shares_of_reviews for member in level.members}
    return RolledForward(level.reserves(_open_since(level, fitted)), shares_of_reviews)


def _ends_of_stretches(level: Level, reviews: Sequence[Review]) -> list[Day]:
    groups = [member.group for member in level.members]
    start = min(group.inputs.start for group in groups)
    end = max(group.inputs.end for group in groups)
    days = {end, *(review.day for review in reviews), *(group.leaves_on for group in groups)}
    lengths = {period.months for period in set(level.periods).union(*(review.rows for review in reviews))}
    for member in level.members:
        days |= member.others.days
        for day, assumptions, _ in member.group.assumptions if member.group.accrues else ():
            days.add(day - 1)
            lengths.add(_months_under(assumptions.pattern, level))
    if level.accrues or level.portfolio:
        period = level.period_of_length(start, min(lengths, default=A_YEAR))
        while period.last_day < end:
            days.add(period.last_day)
            period = level.period_of_length(period.last_day + 1, period.months)
    return sorted(day for day in days if start <= day <= end)


def _months_under(pattern: str | None, level: Level) -> int:
    """A pattern of the onerous test need not begin with an accident period's length."""
    months = months_of_accident_period(pattern, level.market) if pattern else A_YEAR
    return months if months in ACCIDENT_PERIOD_MONTHS else A_YEAR


def _date_payments_within_cover(level: Level, periods: set[AccidentPeriod]) -> None:
    """A payment without a date of loss counts as incurred when it is paid, which may be long after the cover."""
    strays = [member for member in level.members if member.has_payments_outside(periods)]
    if periods and strays:
        last_day_of_cover = max(member.group.last_day_of_cover for member in level.members)
        for member in strays:
            member.date_payments_by(last_day_of_cover, periods)
    for member in level.members:
        member.count_earlier_payments(periods)


def _open_since(level: Level, periods: set[AccidentPeriod]) -> dict[str, Day]:
    """By group: all changes in an accident period that is still running are current service."""
    months = max(periods).months if periods else A_YEAR
    found = {}
    for member in level.members:
        day = member.group.inputs.first_day_of_service
        running = [period for period in periods if period.holds(day)] or [level.period_of_length(day, months)]
        found[member.group.name] = min(running).first_day
    return found


# Between reviews


def _accrue_and_pay(level: Level, after: Day, day: Day) -> None:
    accruals: dict[AccidentPeriod, Accrual] = defaultdict(Accrual)
    for member in level.members:
        accrual = member.accrue(day, level.reviewed)
        if accrual.claims:
            period = _running_period(level, member, day)
            accruals[period] = accruals[period].plus(accrual)
    for member in level.members:
        member.pay(after, day, level.reviewed, level.accrues)
    if level.accrues:
        _open_periods_for_payments(level)
    for period, claims in level.periods.items():
        claims, paid = _paid_since_review(level, claims, day)
        accrual = accruals.get(period, NO_ACCRUAL)
        level.periods[period] = outstanding_claims.moved(claims, accrual, paid, day)
        level.rolled[period] = level.rolled[period].plus(accrual.claims, paid)


def _running_period(level: Level, member: Member, day: Day) -> AccidentPeriod:
    """One that no review has yet takes the pattern of the assumptions, if that fits the review's periods."""
    if (period := level.period_holding(day)) is not None:
        return period
    dated = member.group.assumptions_on(day)
    pattern = (dated.assumptions.pattern if dated else None) or ""
    months = _months_under(pattern, level)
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


# A review


def _apply_review(level: Level, review: Review) -> None:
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
        beyond_ledger = row.paid - paid
        level.add_to_paid(period, beyond_ledger, day)
        paid = row.paid
        if any(member.has_cell_on(period, day) for member in present):  # so no later cell holds the difference
            claims = claims._replace(paid_before_take_on=0.0, paid_ahead=0.0)
        elif is_take_on:
            claims = claims._replace(paid_before_take_on=max(claims.paid_before_take_on + beyond_ledger, 0.0))
        else:
            claims = claims._replace(paid_ahead=max(claims.paid_ahead + beyond_ledger, 0.0))
    outstanding = row.outstanding
    if outstanding is None:
        if row.paid is None:
            _check_paid_is_known(level, period, day)
        outstanding = row.ultimate - paid
        if outstanding < -level.terms.tolerance:
            level.warn(level.warnings.beyond_ultimate(period, -outstanding))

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


def _check_paid_is_known(level: Level, period: AccidentPeriod, day: Day) -> None:
    """A portfolio knows the allocated claims of the periods that it has rolled through, and a group's own rows none."""
    present = level.present(day)
    allocated_since = present[0].group.inputs.claims_allocated_since
    kept_since = max(member.kept_since for member in present)
    is_unknown = max(allocated_since, period.first_day) <= kept_since if level.portfolio else allocated_since <= day
    if is_unknown:
        raise Refused("its portfolio's claims are allocated, so `claims` must give paid, or outstanding.")
    by_others = sum(paid_for(period, member.paid) for member in level.members if member.group.has_left_book(day))
    if abs(by_others) > level.terms.tolerance:
        level.warn(level.warnings.paid_by_group_that_left(period, day, by_others))


def _with_risk_reviewed(
    claims: OutstandingClaims, row: ClaimsRow, before: OutstandingClaims | None, gives_risk: bool
) -> OutstandingClaims:
    """A review that says nothing of the risk adjustment leaves its proportion as it was."""
    if gives_risk:
        risk = row.risk_adjustment or 0.0
        return claims._replace(risk=risk, risk_ratio=outstanding_claims.ratio_of(risk, claims.outstanding))
    if before is None or before.risk is None:
        return claims
    ratio = before.risk_ratio
    if ratio is None:
        ratio = outstanding_claims.ratio_of(before.risk, before.outstanding)
    return claims._replace(risk=(ratio or 0.0) * claims.outstanding, risk_ratio=ratio)
