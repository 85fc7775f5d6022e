"""Amounts that are known only for a portfolio, shared among its groups by a driver (24).

The parts are whole minor units that add up to the amount. Each group is then measured as if its part were its own
actual, or for a risk adjustment its own estimate. That estimate would stay in force until the next, so a group that
has a share of a risk adjustment and no weight in the next gets a part of nil.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.dates import NO_DATE, Day, iso, to_date
from ledger.domain.errors import Refused, listed
from ledger.domain.events.workings.group import AllocationWorkings
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.records import Columns, Record
from ledger.domain.terms import Approach, Model, Terms
from ledger.valuation import drivers
from ledger.valuation.drivers import BuiltInDriver, Member
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount


class StoredAmount(NamedTuple):
    source: PortfolioAmount
    position: int  # of its input


class Portfolio(NamedTuple):
    """A portfolio's groups in one period, and what they open it with."""

    name: str
    groups: Sequence[PeriodInputs]
    derecognised: Mapping[str, Day]
    with_a_share_of_risk: Collection[str] = ()  # an allocated risk adjustment is in force for these
    with_unpaid_claims: Collection[str] = ()


class _Weights(NamedTuple):
    by_group: dict[str, float]
    is_last_resort: bool = False


def allocate(
    record: Record, columns: Columns, groups: Sequence[PeriodInputs], derecognised: Mapping[str, Day]
) -> Iterator[tuple[str, Allocation]]:
    amounts = [StoredAmount(source, record.position) for source in PortfolioAmount.each_of(columns)]
    return share_out(amounts, Portfolio(record.key[0], groups, derecognised))


def share_out(amounts: Sequence[StoredAmount], portfolio: Portfolio) -> Iterator[tuple[str, Allocation]]:
    """Each group's part of each amount that falls in the period, with the group's name.

    The amounts are in the order of their dates, and may begin before the period.
    """
    members = sorted(map(Member, portfolio.groups), key=lambda member: member.name)
    period = members[0].inputs
    with_a_share = set(portfolio.with_a_share_of_risk)
    for source, position in amounts:
        if not period.state.closed < source.date <= period.end:
            continue
        present = [member for member in members if source.date <= portfolio.derecognised.get(member.name, source.date)]
        weights = _weights(portfolio.name, source, _previous_date(source, amounts), present)
        is_risk_adjustment = source.kind == kinds.RISK_ADJUSTMENT
        for member, workings in _parts(portfolio.name, source, present, weights.by_group):
            warnings = tuple(_doubts(member, source, weights, present, portfolio.with_unpaid_claims))
            if workings.weight or warnings or (is_risk_adjustment and member.name in with_a_share):
                yield member.name, Allocation(source, workings, position)
            if workings.weight and is_risk_adjustment:
                with_a_share.add(member.name)


def can_have_an_asset(terms: Terms) -> bool:
    """Whether acquisition cash flows paid before its recognition are posted (28B), and are not its history."""
    return not terms.is_taken_on and terms.approach is not Approach.FULL_RETROSPECTIVE


def _previous_date(source: PortfolioAmount, amounts: Sequence[StoredAmount]) -> Day:
    alike = (other.date for other, _ in amounts if other.kind == source.kind and other.driver == source.driver)
    return max((day for day in alike if day < source.date), default=NO_DATE)


def _weights(portfolio: str, source: PortfolioAmount, previous: Day, members: list[Member]) -> _Weights:
    """Under the closest reading of the driver that can share the amount."""
    sharing = _sharing(source, members)
    for reading in drivers.readings(source, previous, sharing):
        by_group = {member.name: drivers.weight(member, source, reading) for member in sharing}
        if sum(by_group.values()) > 0 and min(by_group.values()) >= 0:
            return _Weights(by_group, reading.is_last_resort)
    raise _refusal(portfolio, source, f"its groups have no positive {source.driver!r}. Load the values in `drivers`.")


def _sharing(source: PortfolioAmount, members: list[Member]) -> list[Member]:
    """Those in the book. Acquisition cash flows are also allocated to groups that are still to come (28A, B35A)."""
    in_book = [member for member in members if member.terms.first_day_in_book <= source.date]
    if source.kind != kinds.ACQUISITION:
        return in_book
    accounts = {_currency_and_side(member) for member in in_book}
    to_come = [
        member
        for member in members
        if member.terms.first_day_in_book > source.date and can_have_an_asset(member.terms)
        if _has_weight_in_advance(member, source) and (not accounts or _currency_and_side(member) in accounts)
    ]
    return in_book + to_come


def _has_weight_in_advance(member: Member, source: PortfolioAmount) -> bool:
    has_written = source.driver == BuiltInDriver.WRITTEN_PREMIUM and member.contracts_issued_by(source.date).any()
    return bool(has_written or member.given_weights(source))


def _currency_and_side(member: Member) -> tuple[str, bool]:
    return member.terms.currency, member.terms.is_held


def _parts(
    portfolio: str, source: PortfolioAmount, members: Sequence[Member], weights: Mapping[str, float]
) -> Iterator[tuple[Member, AllocationWorkings]]:
    """Of every group that could have had a part, even where it is nil."""
    weighed = [member for member in members if member.name in weights]
    accounts = {_currency_and_side(member) for member in weighed if weights[member.name]}
    if len(accounts) > 1:
        raise _refusal(portfolio, source, "its groups differ in currency or side.")
    alike = [member for member in weighed if _currency_and_side(member) in accounts]
    their_weights = [weights[member.name] for member in alike]
    total = round_to_minor(source.amount * 10 ** alike[0].terms.decimals)
    all_weights = float(sum(their_weights))
    for member, weight, part in zip(alike, their_weights, apportion(total, their_weights), strict=True):
        workings = AllocationWorkings(
            amount=part,
            portfolio=portfolio,
            kind=kinds.KINDS[source.kind],
            date=to_date(source.date),
            total=total,
            driver=source.driver,
            weight=weight,
            all_weights=all_weights,
        )
        yield member, workings


def _refusal(portfolio: str, source: PortfolioAmount, reason: str) -> Refused:
    kind = kinds.KINDS[source.kind]
    return Refused(f"The {kind} of the portfolio {portfolio!r} on {iso(source.date)} cannot be allocated: {reason}")


def _doubts(
    member: Member,
    source: PortfolioAmount,
    weights: _Weights,
    members: Sequence[Member],
    with_unpaid_claims: Collection[str],
) -> Iterator[GroupWarning]:
    if weights.by_group[member.name]:
        texts = list(_doubts_of_a_part(member, source, weights, members))
    elif _lacks_its_reserve(member, source) and member.name in with_unpaid_claims:
        texts = [f"has unpaid claims but no `claims` valued on {iso(source.date)}, and so no part of what they share"]
    else:
        texts = []
    return (GroupWarning(WarningCode.ALLOCATION_DOUBTFUL, text) for text in texts)


def _lacks_its_reserve(member: Member, source: PortfolioAmount) -> bool:
    goes_by_reserves = source.driver == BuiltInDriver.OUTSTANDING_CLAIMS and not member.given_weights(source)
    return goes_by_reserves and member.claims_valued_on(source.date) is None


def _doubts_of_a_part(
    member: Member, source: PortfolioAmount, weights: _Weights, members: Sequence[Member]
) -> Iterator[str]:
    part = f"takes a part of the portfolio's {kinds.KINDS[source.kind]}"
    if given := member.given_weights(source):
        weighed = [other for other in members if other.name in weights.by_group]
        latest = max(record.first_day for other in weighed for record in other.given_weights(source))
        if given[-1].first_day < latest:
            yield (
                f"has no {source.driver!r} of {iso(latest)}, as other groups do, so an earlier value is used. "
                "Load it in `drivers`, even if it is nil or unchanged"
            )
    elif weights.is_last_resort and sum(other.contracts_issued_by(source.date).any() for other in members) > 1:
        yield f"{part} by old contracts, since the last twelve months have none. Load a driver if that is wrong"
    if left_out := [other.name for other in members if _is_left_out(other, source, weights)]:
        yield f"{part} without {listed(left_out)}, which has a {source.driver!r} but was not yet in the book"
    if source.kind == kinds.UNDERLYING_RETURN and member.terms.model is not Model.VFA:
        yield f"{part}, which only a VFA group uses. Give it a weight of nil, or allocate investment_income"


def _is_left_out(member: Member, source: PortfolioAmount, weights: _Weights) -> bool:
    given = [] if member.name in weights.by_group else member.given_weights(source)
    return bool(given) and member.weight_in(given[-1]) > 0
