"""The roll-forward of incurred claims through one period, at the level at which they are reviewed (40(b), 42).

That level is one group, or the groups that a portfolio's rows cover. The period is cut wherever something changes: at a
review, at the end of an accident period, before a new loss ratio, and where a group leaves. Each stretch accrues claims
on its revenue and takes off its payments, and a review then replaces the result. What is outstanding at the close is
shared among the groups, and becomes an estimate of each.
"""

from collections.abc import Sequence

from ledger.domain.accident_periods import A_YEAR, AccidentPeriod
from ledger.domain.dates import NO_DATE, Day
from ledger.valuation.claims_between_reviews import accrue_and_pay, months_under
from ledger.valuation.claims_level import Level
from ledger.valuation.claims_levels import Levels, PortfolioReviews
from ledger.valuation.claims_member import Member
from ledger.valuation.claims_review import apply_review
from ledger.valuation.reserve import Reserve
from ledger.valuation.reserved_group import ReservedGroup, RevenueOf


def roll_forward(
    groups: Sequence[ReservedGroup], revenue_of: RevenueOf, portfolio: PortfolioReviews | None = None
) -> dict[str, Reserve]:
    """By group, at the close or on the day that it leaves. Without a portfolio, each stands alone."""
    levels = Levels(groups, portfolio)
    periods = {period for level in levels.all for period in level.periods}
    periods |= {period for review in levels.reviews for period in review.rows}
    days = _ends_of_stretches(levels, periods)
    last_review = max([*(level.reviewed for level in levels.all), *(review.day for review in levels.reviews)])
    for member in levels.members:
        member.earn(days, revenue_of, last_review, is_sharing=levels.are_shared)
    _date_payments_within_cover(levels.members, periods)

    for after, day in zip([NO_DATE, *days], days, strict=False):
        for level in levels.with_members:
            accrue_and_pay(level, after, day)
            periods |= level.periods.keys()
        levels.follow_reviews(day)
        for level in levels.with_members:
            level.note_other_estimates(day, is_reviewed=day in level.reviews)
            if day in level.reviews:
                apply_review(level, level.reviews[day])
            level.finish_day(day, is_close=day == days[-1])

    reserves = {}
    for level in levels.with_members:
        for member in level.members:
            if not member.group.inputs.state.is_derecognised:
                if level.reviewed != NO_DATE or level.periods:
                    member.warn_of_doubtful_payments(periods)
                member.warn_if_not_accrued(level.reviewed)
                reserves[member.group.name] = level.reserve_of(member, _open_since(level, member, periods))
    return levels.with_warnings(reserves)


def _ends_of_stretches(levels: Levels, periods: set[AccidentPeriod]) -> list[Day]:
    groups = [member.group for member in levels.members]
    level = levels.all[0]  # any gives the calendar
    start = min(group.inputs.start for group in groups)
    end = max(group.inputs.end for group in groups)
    days = {end, *(review.day for review in levels.reviews), *(group.leaves_on for group in groups)}
    lengths = {period.months for period in periods}
    for member in levels.members:
        days |= member.others.days
        if member.group.accrues or levels.are_shared:
            days |= {dated.day - 1 for dated in member.group.assumptions}
        if member.group.accrues:
            lengths |= {months_under(dated.assumptions.pattern, level) for dated in member.group.assumptions}
    if levels.are_shared or any(group.accrues for group in groups):
        period = level.period_of_length(start, min(lengths, default=A_YEAR))
        while period.last_day < end:
            days.add(period.last_day)
            period = level.period_of_length(period.last_day + 1, period.months)
    return sorted(day for day in days if start <= day <= end)


def _date_payments_within_cover(members: Sequence[Member], periods: set[AccidentPeriod]) -> None:
    """A payment without a date of loss counts as incurred when it is paid, which may be long after the cover."""
    strays = [member for member in members if member.has_payments_outside(periods)]
    if periods and strays:
        last_day_of_cover = max(member.group.last_day_of_cover for member in members)
        for member in strays:
            member.date_payments_by(last_day_of_cover, periods)
    for member in members:
        member.count_earlier_payments(periods)


def _open_since(level: Level, member: Member, periods: set[AccidentPeriod]) -> Day:
    """All changes in an accident period that is still running are current service."""
    months = max(periods).months if periods else A_YEAR
    day = member.group.inputs.first_day_of_service
    running = [period for period in periods if period.holds(day)] or [level.period_of_length(day, months)]
    return min(running).first_day
