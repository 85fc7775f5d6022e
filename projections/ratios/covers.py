"""What a treaty covers of each of its groups in one period.

A link by hand covers a whole group. A treaty with a term covers a part, which differs from line to line: a part of
the premium that the group earns, and a part of its claims of each accident year. The treaty's state has both.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.accident_periods import accident_year
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.state import NEW_GROUP, GroupState, from_stored
from ledger.domain.terms import Terms
from ledger.domain.treaties import Cession
from ledger.domain.treaty_state import CoveredPart
from ledger.valuation.closing_value import outstanding_by_accident_year
from ledger.valuation.period import PeriodInputs, Underlying
from projections.figures import Figures
from projections.ratios.lines import AmountLine
from projections.ratios.stored_analyses import average_rate

_LEAST_AMOUNT = 0.5  # in minor units: less is a float's residue
# The lines that follow the reserves behind each line of claims.
_FOLLOWING_RESERVES = {
    AmountLine.CURRENT_CLAIMS: (AmountLine.CURRENT_DISCOUNTING, AmountLine.CURRENT_RISK),
    AmountLine.PRIOR_CLAIMS: (AmountLine.PRIOR_DISCOUNTING, AmountLine.PRIOR_RISK),
}

_ByAccidentYear = Mapping[int, float]  # in minor units


class Cover(NamedTuple):
    """Its parts are before the treaty's share."""

    group: str
    cession: Cession
    part_of_premium: float = 1.0  # that was earned in the period
    part_of_premium_so_far: float = 1.0
    parts_of_reserves: Mapping[AmountLine, float] = {}  # for the lines that follow them
    claims_ceded: Mapping[AmountLine, float] = {}  # as presented, where they are known exactly


class _Position(NamedTuple):
    """A treaty and its groups on one day."""

    treaty: GroupState
    groups: Mapping[str, GroupState]
    outstanding: Mapping[str, _ByAccidentYear]  # ceded, by underlying group

    def part(self, group: str) -> CoveredPart:
        return self.treaty.treaty.parts.get(group, CoveredPart())


def covers_of(figures: Figures, treaty: Terms, day: Day) -> list[Cover]:
    """From the close before a day. A group that comes later has none, so loading it leaves earlier periods alone."""
    cessions = figures.catalogue.cessions[treaty.group]
    begun = [group for group in cessions if figures.catalogue.groups[group].first_day_in_book <= day] or list(cessions)
    covers = [Cover(group, cessions[group]) for group in begun]
    if not any(map(_is_partial, covers)):
        return covers
    previous_close = figures.book.close_before(day)
    opening = _position(figures, treaty, begun, previous_close)
    closing = _position(figures, treaty, begun, day)
    covers = [_with_premiums(cover, opening, closing) if _is_partial(cover) else cover for cover in covers]
    if treaty.brings_its_history and not opening.treaty.is_recognised:  # no state has the reserves that it took on
        return covers
    first_day = previous_close + 1 if opening.treaty.closed != NO_DATE else min(treaty.first_day_in_book, day)
    return [
        _with_claims(cover, figures, treaty, first_day, opening, closing)
        if _is_partial(cover) and cover.cession.derive
        else cover
        for cover in covers
    ]


def _is_partial(cover: Cover) -> bool:
    """An excess of loss has a term too, but takes no part of any group."""
    return cover.cession.term is not None and cover.cession.reads_the_group


def _position(figures: Figures, treaty: Terms, groups: Sequence[str], day: Day) -> _Position:
    unstored: Mapping[str, bytes] = {}
    if day in figures.closes or day == NO_DATE:
        closings = figures.view.closings(day, [treaty.group, *groups])
        states = {name: from_stored(closed.event.state) for name, closed in closings.items()}
    else:
        measurements = figures.booked.accrual(day).measurements
        states = {measurement.group: measurement.state for measurement in measurements}
        unstored = {digest: blob for each in measurements for digest, blob in each.derived_blobs.items()}
    state = states.get(treaty.group, NEW_GROUP)
    of_groups = {group: states.get(group, NEW_GROUP) for group in groups}
    return _Position(state, of_groups, _outstanding(figures, treaty, state, unstored))


def _outstanding(
    figures: Figures, treaty: Terms, state: GroupState, unstored: Mapping[str, bytes]
) -> dict[str, _ByAccidentYear]:
    """Each estimate that a treaty derives names the group that it comes from."""
    catalogue = figures.catalogue
    digests = {estimate.digest for estimate in state.valuation.estimates}
    blobs = {**figures.view.blobs(digests - unstored.keys()), **unstored}
    cessions = catalogue.cessions[treaty.group]
    underlying = [Underlying(catalogue.groups[group], cession) for group, cession in cessions.items()]
    inputs = PeriodInputs(treaty, state, state.closed, catalogue.market, blobs=blobs, underlying=underlying)
    by_origin = defaultdict(list)
    for estimate in inputs.estimates_carried():
        by_origin[estimate.carried.origin].append(estimate)
    outstanding: dict[str, _ByAccidentYear] = {}
    for group, estimates in by_origin.items():
        by_year = outstanding_by_accident_year(estimates, state.closed, catalogue.settings.year_end)
        outstanding[group] = {year: amount * 10**treaty.decimals for year, amount in by_year.items()}
    return outstanding


def _with_premiums(cover: Cover, opening: _Position, closing: _Position) -> Cover:
    covered = closing.part(cover.group).earned
    earned = closing.groups[cover.group].premium.earned
    covered_in_period = covered - opening.part(cover.group).earned
    earned_in_period = earned - opening.groups[cover.group].premium.earned
    return cover._replace(
        part_of_premium=_part(covered_in_period, earned_in_period), part_of_premium_so_far=_part(covered, earned)
    )


def _with_claims(
    cover: Cover, figures: Figures, treaty: Terms, first_day: Day, opening: _Position, closing: _Position
) -> Cover:
    """What the treaty has paid for the group in the period, plus the rise in what is outstanding."""
    year_end = figures.catalogue.settings.year_end
    current_year = accident_year(first_day, year_end)
    rate = average_rate(figures, treaty, first_day, closing.treaty.closed)

    def line_of(year: int) -> AmountLine:
        return AmountLine.PRIOR_CLAIMS if year < current_year else AmountLine.CURRENT_CLAIMS

    incurred = dict.fromkeys(_FOLLOWING_RESERVES, 0.0)
    ceded_reserves = dict.fromkeys(_FOLLOWING_RESERVES, 0.0)
    gross_reserves: Counter[AmountLine] = Counter()
    for position, sign in ((opening, -1), (closing, 1)):
        for month, paid in position.part(cover.group).claims_paid.items():
            ceded = paid.covered * cover.cession.share * 10**treaty.decimals
            incurred[line_of(int(accident_year(month, year_end)))] += sign * ceded
        for year, amount in position.outstanding.get(cover.group, {}).items():
            incurred[line_of(year)] += sign * amount
            ceded_reserves[line_of(year)] += amount
        for year, amount in position.groups[cover.group].claims_outstanding.items():
            gross_reserves[line_of(year)] += amount
    parts = {
        following: _part(ceded_reserves[line], gross_reserves[line] * cover.cession.share)
        for line, lines in _FOLLOWING_RESERVES.items()
        for following in lines
    }
    claims = {line: amount * rate for line, amount in incurred.items()}
    return cover._replace(parts_of_reserves=parts, claims_ceded=claims)


def _part(covered: float, whole: float) -> float:
    return covered / whole if min(abs(covered), abs(whole)) >= _LEAST_AMOUNT else 0.0
