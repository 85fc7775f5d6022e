"""A treaty's amounts, shared among the groups that it covers.

A board asks for the net result of motor, and a treaty is a group with a portfolio of its own. So each of its lines
follows the same line of its underlying groups: its premiums their revenue, and its recoveries their claims. This is
done close by close, so that months add up to their year, and the parts always add up to the treaty's own amounts.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ledger.domain.money import MinorUnits, apportion, round_to_minor
from projections.ratios.by_group import GroupAmounts
from projections.ratios.covers import Cover
from projections.ratios.lines import SUBTOTALS, AmountLine, Amounts

_ROUNDINGS_IN_A_LINE = 4  # in minor units, for each group: a line is the sum of a few rounded amounts
# What a line follows where the underlying groups have nothing on the line itself, before it follows their revenue.
_CLAIMS_BEHIND = {
    AmountLine.CURRENT_DISCOUNTING: AmountLine.CURRENT_CLAIMS,
    AmountLine.CURRENT_RISK: AmountLine.CURRENT_CLAIMS,
    AmountLine.PRIOR_DISCOUNTING: AmountLine.PRIOR_CLAIMS,
    AmountLine.PRIOR_RISK: AmountLine.PRIOR_CLAIMS,
    AmountLine.CLAIMS_DEPENDENT: AmountLine.CURRENT_CLAIMS,
}


def attributed(treaty: Amounts, covers: Sequence[Cover], underlying: GroupAmounts) -> GroupAmounts:
    """By underlying group."""
    parts: GroupAmounts = defaultdict(Counter)
    for line in AmountLine:
        if line not in SUBTOTALS:
            for cover, part in zip(covers, _shared(treaty.get(line, 0), line, covers, underlying), strict=True):
                parts[cover.group][line] = part
    return parts


def _shared(
    amount: MinorUnits, line: AmountLine, covers: Sequence[Cover], underlying: GroupAmounts
) -> list[MinorUnits]:
    as_quota_share = _ceded(line, covers, underlying)
    parts = [round_to_minor(part) for part in as_quota_share]
    odd_units = amount - sum(parts)
    is_quota_share = all(cover.cession.derive for cover in covers)
    # This also holds where one group's reserves are released and another's raised, which no weights could show.
    if is_quota_share and any(parts) and abs(odd_units) <= _ROUNDINGS_IN_A_LINE * len(parts):
        parts[parts.index(max(parts, key=abs))] += odd_units
        return parts

    candidates = (
        [abs(part) if part * amount > 0 else 0.0 for part in as_quota_share],
        [abs(part) for part in _ceded(_CLAIMS_BEHIND.get(line, line), covers, underlying)],
        [abs(part) for part in _ceded(AmountLine.REVENUE, covers, underlying)],
        [abs(cover.part_of_premium_so_far) for cover in covers],
    )
    return apportion(amount, next(filter(any, candidates), [1.0] * len(covers)))


def _ceded(line: AmountLine, covers: Sequence[Cover], underlying: GroupAmounts) -> list[float]:
    """What a quota share on these terms would take of each group's line."""
    ceded = []
    for cover in covers:
        share = cover.cession.share or 1.0  # an excess of loss has none
        if line is AmountLine.REVENUE:
            share *= 1 - cover.cession.commission  # 86(b)
        of_group = underlying.get(cover.group, Counter())[line]
        ceded.append(cover.claims_ceded.get(line, share * _part_covered(cover, line) * of_group))
    return ceded


def _part_covered(cover: Cover, line: AmountLine) -> float:
    if line in cover.parts_of_reserves:
        return cover.parts_of_reserves[line]
    if line in SUBTOTALS[AmountLine.PRIOR_YEARS]:
        return cover.part_of_premium_so_far
    return cover.part_of_premium
