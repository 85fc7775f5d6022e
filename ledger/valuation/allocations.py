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
from ledger.domain.terms import Model
from ledger.valuation import drivers
from ledger.valuation.drivers import BuiltInDriver, Member, ReservesOn
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount


class StoredAmount(NamedTuple):
    source: PortfolioAmount
    position: int  # of its input


class Portfolio(NamedTuple):
    """A portfolio's groups in one period, and what they open it with."""

    name: str
    groups: Sequence[PeriodInputs]
    derecognised: Mapping[str, Day]
    reserves_on: ReservesOn
    with_a_share_of_risk: Collection[str] = ()  # an allocated risk adjustment is in force for these
    with_unpaid_claims: Collection[str] = ()


class _Weights(NamedTuple):
    by_group: dict[str, float]
    is_last_resort: bool = False


class CannotBeShared(Refused):
    def __init__(self, portfolio: str, source: PortfolioAmount, reason: str, remedy: str = "") -> None:
        amount = f"The {kinds.KINDS[source.kind]} of the portfolio {portfolio!r} on {iso(source.date)}"
        super().__init__(f"{amount} cannot be allocated: {reason}. {remedy}".strip())
        self.reason = reason


class NoWeights(CannotBeShared):
    """The amount has groups to share it, and their weights may still be loaded."""


class Sharing:
    """A portfolio's amounts of one period. They are in the order of their dates, and may begin before the period."""

    def __init__(self, amounts: Sequence[StoredAmount], portfolio: Portfolio) -> None:
        self._amounts = amounts
        self._portfolio = portfolio
        members = [Member(inputs, portfolio.reserves_on) for inputs in portfolio.groups]
        self._members = sorted(members, key=lambda member: member.name)

    def amounts_in_period(self) -> list[StoredAmount]:
        period = self._members[0].inputs
        return [amount for amount in self._amounts if period.state.closed < amount.source.date <= period.end]

    def parts(self) -> Iterator[tuple[str, Allocation]]:
        """Each group's parts, with its name. A part of nil is left out, unless it ends a share or brings a warning."""
        with_a_share = set(self._portfolio.with_a_share_of_risk)
        for amount in self.amounts_in_period():
            is_risk_adjustment = amount.source.kind == kinds.RISK_ADJUSTMENT
            for group, part in self.parts_of(amount):
                if part.workings.weight or part.warnings or (is_risk_adjustment and group in with_a_share):
                    yield group, part
                if part.workings.weight and is_risk_adjustment:
                    with_a_share.add(group)

    def parts_of(self, amount: StoredAmount) -> Iterator[tuple[str, Allocation]]:
        """Of every group that could have had a part."""
        source, position = amount
        portfolio = self._portfolio
        present = self._not_derecognised(source.date)
        weights = _weights(portfolio.name, source, _previous_date(source, self._amounts), present)
        for member, workings in _parts(portfolio.name, source, present, weights.by_group):
            warnings = tuple(_doubts(member, source, weights, present, portfolio.with_unpaid_claims))
            yield member.name, Allocation(source, workings, position, warnings)

    def left_out_of(self, source: PortfolioAmount) -> list[str]:
        """The groups that have a weight for an amount, and are not in the book in time to share it."""
        return _left_out(source, self._not_derecognised(source.date))

    def _not_derecognised(self, day: Day) -> list[Member]:
        return [member for member in self._members if day <= self._portfolio.derecognised.get(member.name, day)]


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
    if not source.amount:  # as when a risk adjustment ends with the last claim
        return _Weights({member.name: 0.0 for member in sharing})
    if not sharing:
        raise CannotBeShared(portfolio, source, "none of its groups is in the book on that day")
    reason = f"its groups have no positive {source.driver!r}"
    raise NoWeights(portfolio, source, reason, "Load the values in `drivers`.")


def _sharing(source: PortfolioAmount, members: Sequence[Member]) -> list[Member]:
    """Those in the book. A group that begins later may be loaded after the close, which must not change its parts."""
    return [member for member in members if member.terms.first_day_in_book <= source.date]


def _left_out(source: PortfolioAmount, members: Sequence[Member]) -> list[str]:
    to_come = [member for member in members if member.terms.first_day_in_book > source.date]
    return [member.name for member in to_come if _has_weight_in_advance(member, source)]


def _has_weight_in_advance(member: Member, source: PortfolioAmount) -> bool:
    if given := member.given_weights(source):
        return bool(member.weight_in(given[-1]))
    goes_by_what_is_written = source.kind == kinds.ACQUISITION and source.driver == BuiltInDriver.WRITTEN_PREMIUM
    return goes_by_what_is_written and bool(member.contracts_on(source.date))


def _currency_and_side(member: Member) -> tuple[str, bool]:
    return member.terms.currency, member.terms.is_held


def _parts(
    portfolio: str, source: PortfolioAmount, members: Sequence[Member], weights: Mapping[str, float]
) -> Iterator[tuple[Member, AllocationWorkings]]:
    weighed = [member for member in members if member.name in weights]
    accounts = {_currency_and_side(member) for member in weighed if weights[member.name]}
    if len(accounts) > 1:
        raise CannotBeShared(portfolio, source, "its groups differ in currency or side")
    alike = [member for member in weighed if not accounts or _currency_and_side(member) in accounts]
    their_weights = [weights[member.name] for member in alike]
    all_weights = float(sum(their_weights))
    total = round_to_minor(source.amount * 10 ** alike[0].terms.decimals) if all_weights else 0
    parts = apportion(total, their_weights) if all_weights else [0] * len(alike)
    for member, weight, part in zip(alike, their_weights, parts, strict=True):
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


def _doubts(
    member: Member,
    source: PortfolioAmount,
    weights: _Weights,
    members: Sequence[Member],
    with_unpaid_claims: Collection[str],
) -> Iterator[GroupWarning]:
    at_stake = source.amount
    if weight := weights.by_group[member.name]:
        at_stake *= weight / sum(weights.by_group.values())
        texts = list(_doubts_of_a_part(member, source, at_stake, weights, members))
    elif _lacks_its_reserve(member, source) and member.name in with_unpaid_claims:
        amount = f"{kinds.KINDS[source.kind]} of {member.terms.show(source.amount)}"
        texts = [f"has unpaid claims but no `claims` by {iso(source.date)}, and so no part of the portfolio's {amount}"]
    else:
        texts = []
    return (GroupWarning(WarningCode.ALLOCATION_DOUBTFUL, text, abs(at_stake)) for text in texts)


def _lacks_its_reserve(member: Member, source: PortfolioAmount) -> bool:
    goes_by_reserves = source.driver == BuiltInDriver.OUTSTANDING_CLAIMS and not member.given_weights(source)
    return goes_by_reserves and not member.reserve_on(source.date)


def _doubts_of_a_part(
    member: Member, source: PortfolioAmount, amount: float, weights: _Weights, members: Sequence[Member]
) -> Iterator[str]:
    part = f"takes {member.terms.show(amount)} of the portfolio's {kinds.KINDS[source.kind]}"
    if given := member.given_weights(source):
        series = [other.given_weights(source) for other in members if other.name in weights.by_group]
        # A new group's first weight is no sign that the others' are out of date.
        latest = max((records[-1].first_day for records in series if len(records) > 1), default=NO_DATE)
        if given[-1].first_day < latest:
            yield (
                f"has no {source.driver!r} of {iso(latest)}, as other groups do, so an earlier value is used, by "
                f"which it {part}. Load it in `drivers`, even if it is nil or unchanged"
            )
    elif weights.is_last_resort and sum(bool(other.contracts_on(source.date)) for other in members) > 1:
        yield f"{part} by old contracts, since the last twelve months have none. Load a driver if that is wrong"
    if source.kind == kinds.ACQUISITION and (left_out := _left_out(source, members)):
        yield (
            f"{part}, and {listed(left_out)} none, for not being in the book yet. Load the costs of a group that is "
            "still to come as its own `actuals`, which makes them an asset (28B, B35A)"
        )
    if source.kind == kinds.UNDERLYING_RETURN and member.terms.model is not Model.VFA:
        yield f"{part}, which only a VFA group uses. Give it a weight of nil, or allocate investment_income"
