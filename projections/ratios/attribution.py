"""A treaty's amounts, shared among the groups that it covers.

A board asks for the net result of motor, and a treaty is a group with a portfolio of its own. So each of its lines
follows the same line of its underlying groups: its premiums their revenue, and its recoveries their claims. This is
done close by close, so that months add up to their year, and the parts always add up to the treaty's own amounts.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.money import MinorUnits, apportion, round_to_minor
from ledger.domain.state import NEW_GROUP, GroupState, from_stored
from ledger.domain.treaties import Cession
from ledger.domain.treaty_state import CoveredPart
from projections.figures import Figures
from projections.ratios.by_group import GroupAmounts
from projections.ratios.lines import SUBTOTALS, AmountLine, Amounts

_ROUNDINGS_IN_A_LINE = 4  # in minor units, for each group: a line is the sum of a few rounded amounts
_LEAST_EARNED = 0.5  # in minor units: less is a float's residue
# What a line follows where the underlying groups have nothing on the line itself, before it follows their revenue.
_CLAIMS_BEHIND = {
    AmountLine.CURRENT_DISCOUNTING: AmountLine.CURRENT_CLAIMS,
    AmountLine.CURRENT_RISK: AmountLine.CURRENT_CLAIMS,
    AmountLine.PRIOR_DISCOUNTING: AmountLine.PRIOR_CLAIMS,
    AmountLine.PRIOR_RISK: AmountLine.PRIOR_CLAIMS,
    AmountLine.CLAIMS_DEPENDENT: AmountLine.CURRENT_CLAIMS,
}


class Cover(NamedTuple):
    """What a treaty covers of one group. One that has a term covers only a part of the premium that the group earns."""

    group: str
    cession: Cession
    part_in_period: float = 1.0
    part_so_far: float = 1.0


def covers_of(figures: Figures, treaty: str, day: Day) -> list[Cover]:
    """A group that comes later has none, so that loading it leaves earlier periods as they were."""
    cessions = figures.catalogue.cessions[treaty]
    begun = [group for group in cessions if figures.catalogue.groups[group].first_day_in_book <= day] or list(cessions)
    covers = [Cover(group, cessions[group]) for group in begun]
    if all(cover.cession.term is None for cover in covers):
        return covers
    opening = _states(figures, figures.book.close_before(day), [treaty, *begun])
    closing = _states(figures, day, [treaty, *begun])
    return [_with_parts(cover, treaty, opening, closing) for cover in covers]


def attributed(treaty: Amounts, covers: Sequence[Cover], underlying: GroupAmounts) -> GroupAmounts:
    """By underlying group."""
    parts: GroupAmounts = defaultdict(Counter)
    for line in AmountLine:
        if line not in SUBTOTALS:
            for cover, part in zip(covers, _shared(treaty.get(line, 0), line, covers, underlying), strict=True):
                parts[cover.group][line] = part
    return parts


def _states(figures: Figures, day: Day, groups: Sequence[str]) -> dict[str, GroupState]:
    if day in figures.closes or day == NO_DATE:
        found = {name: from_stored(closed.event.state) for name, closed in figures.view.closings(day, groups).items()}
    else:
        found = {measurement.group: measurement.state for measurement in figures.booked.accrual(day).measurements}
    return {group: found.get(group, NEW_GROUP) for group in groups}


def _with_parts(
    cover: Cover, treaty: str, opening: Mapping[str, GroupState], closing: Mapping[str, GroupState]
) -> Cover:
    if cover.cession.term is None or not cover.cession.reads_the_group:
        return cover
    covered_before = opening[treaty].treaty.parts.get(cover.group, CoveredPart()).earned
    covered = closing[treaty].treaty.parts.get(cover.group, CoveredPart()).earned
    earned_before = opening[cover.group].premium.earned
    earned = closing[cover.group].premium.earned
    return cover._replace(
        part_in_period=_part(covered - covered_before, earned - earned_before), part_so_far=_part(covered, earned)
    )


def _part(covered: float, earned: float) -> float:
    return abs(covered / earned) if min(abs(covered), abs(earned)) >= _LEAST_EARNED else 0.0


def _shared(
    amount: MinorUnits, line: AmountLine, covers: Sequence[Cover], underlying: GroupAmounts
) -> list[MinorUnits]:
    shares = _shares(line, covers)

    def ceded(of_line: AmountLine) -> list[float]:
        amounts = [underlying.get(cover.group, Counter())[of_line] for cover in covers]
        return [share * of_group for share, of_group in zip(shares, amounts, strict=True)]

    parts = [round_to_minor(part) for part in ceded(line)]
    odd_units = amount - sum(parts)
    is_quota_share = all(cover.cession.derive for cover in covers)
    # This also holds where one group's reserves are released and another's raised, which no weights could show.
    if is_quota_share and any(parts) and abs(odd_units) <= _ROUNDINGS_IN_A_LINE * len(parts):
        parts[parts.index(max(parts, key=abs))] += odd_units
        return parts

    candidates = (
        [abs(part) if part * amount > 0 else 0.0 for part in ceded(line)],
        [abs(part) for part in ceded(_CLAIMS_BEHIND.get(line, line))],
        [abs(part) for part in ceded(AmountLine.REVENUE)],
        shares,
    )
    return apportion(amount, next(filter(any, candidates), [1.0] * len(covers)))


def _shares(line: AmountLine, covers: Sequence[Cover]) -> list[float]:
    """What a quota share on these terms would take of each group's line."""
    candidates = [[cover.part_so_far for cover in covers], [1.0] * len(covers)]
    if line not in SUBTOTALS[AmountLine.PRIOR_YEARS]:
        candidates.insert(0, [cover.part_in_period for cover in covers])
    shares = []
    for cover, part in zip(covers, next(filter(any, candidates)), strict=True):
        share = cover.cession.share or 1.0  # an excess of loss has none
        if line is AmountLine.REVENUE:
            share *= 1 - cover.cession.commission  # 86(b)
        shares.append(share * part)
    return shares
