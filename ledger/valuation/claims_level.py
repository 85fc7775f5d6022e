"""The level at which claims are rolled forward: its accident periods, and each group's share of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.domain.accident_periods import A_YEAR, AccidentPeriod
from ledger.domain.dates import NO_DATE, Day, to_date
from ledger.domain.events.workings.incurred_claims import ClaimsRollWorkings, ClaimsShareWorkings
from ledger.domain.kinds import CLAIM, RISK_ADJUSTMENT
from ledger.domain.money import round_to_minor
from ledger.domain.notices import GroupWarning
from ledger.domain.reserve_state import OutstandingClaims, ReserveState
from ledger.valuation.actuals import Actuals
from ledger.valuation.claims_member import Member
from ledger.valuation.claims_paid import paid_for, with_payments
from ledger.valuation.claims_sharing import SharingBasis, Weights, goes_by_loss_ratios, posted_shares, weights_of
from ledger.valuation.claims_warnings import ClaimsWarnings
from ledger.valuation.outstanding_claims import with_top_side
from ledger.valuation.reserve import Reserve, WholeReserve
from ledger.valuation.reserved_group import ReservedGroup
from ledger.valuation.reserves import Review


class Rolled(NamedTuple):
    """How an accident period has moved since the previous close, or since a later review."""

    opening: float
    opening_excess: float
    accrued: float = 0.0
    paid: float = 0.0

    def plus(self, accrued: float, paid: float) -> "Rolled":
        return self._replace(accrued=self.accrued + accrued, paid=self.paid + paid)


class _Closing(NamedTuple):
    """A group's shares when it closes, or leaves the level."""

    periods: dict[AccidentPeriod, OutstandingClaims] = {}
    premiums: dict[AccidentPeriod, float] = {}
    expected_claims: dict[AccidentPeriod, float] = {}
    workings: tuple[ClaimsRollWorkings, ...] = ()


class Level:
    def __init__(self, like: ReservedGroup, reviews: Mapping[Day, Review], portfolio: str = "") -> None:
        """`like` is any of its groups, for what they have in common. `portfolio` is blank for a group's own level."""
        self.terms = like.terms
        self.market = like.inputs.market
        self.reviews = reviews
        self.portfolio = portfolio
        self.warnings = ClaimsWarnings(self.terms, portfolio)
        self.members: list[Member] = []
        self.reviewed = NO_DATE
        self.periods: dict[AccidentPeriod, OutstandingClaims] = {}
        self.rolled: dict[AccidentPeriod, Rolled] = {}
        self.warned: list[GroupWarning] = []
        self._review_position = 0
        self._closings: dict[str, _Closing] = {}

    # Its groups

    @property
    def accrues(self) -> bool:
        return any(member.group.accrues for member in self.members)

    def open_with(self, member: Member) -> None:
        """A group that is at this level as the period opens."""
        opening = member.group.opening
        latest = max((self.reviewed, self._review_position), (opening.reviewed, opening.review_position))
        self.reviewed, self._review_position = latest
        self.admit(member, opening.periods)

    def admit(self, member: Member, brought: Sequence[OutstandingClaims]) -> None:
        self.members.append(member)
        for claims in brought:
            others = self.periods.get(claims.period)
            together = claims if others is None else others.plus(claims)
            self.periods[claims.period] = together
            self.rolled[claims.period] = Rolled(together.outstanding, together.excess)

    def release(self, member: Member, day: Day) -> list[OutstandingClaims]:
        """Its shares, which it takes to another level."""
        shares = []
        if member in self.present(day):
            name = member.group.name
            shares = [
                claims.scaled(self._weights(period, day).share_of(name)) for period, claims in self.periods.items()
            ]
            self._take_out([member], day)
        self.members.remove(member)
        return shares

    # Accident periods

    def period_of_length(self, day: Day, months: int) -> AccidentPeriod:
        return AccidentPeriod.holding(day, months, self.market.settings.year_end)

    def period_holding(self, day: Day) -> AccidentPeriod | None:
        return next((period for period in self.periods if period.holds(day)), None)

    def open_period(self, period: AccidentPeriod, pattern: str) -> AccidentPeriod:
        self.periods[period] = OutstandingClaims(period, pattern)
        self.rolled[period] = Rolled(0.0, 0.0)
        return period

    def warn(self, warning: GroupWarning) -> None:
        self.warned.append(warning)

    # Shares

    def present(self, day: Day) -> list[Member]:
        """Those that share what is outstanding."""
        return [member for member in self.members if member.group.is_in_book(day) and not member.is_superseded]

    def _weights(self, period: AccidentPeriod, day: Day) -> Weights:
        present = self.present(day)
        if not self.portfolio:
            return Weights(SharingBasis.OLDEST_GROUPS, {member.group.name: 1.0 for member in present})
        return weights_of(present, period, day)

    def _posted_shares(self, day: Day) -> dict[str, list[OutstandingClaims]]:
        """By group, in the order of the accident periods."""
        found: dict[str, list[OutstandingClaims]] = {member.group.name: [] for member in self.present(day)}
        for period, claims in sorted(self.periods.items()) if found else ():
            shares = dict.fromkeys(found, claims)
            if self.portfolio:
                shares = posted_shares(claims, self._weights(period, day), self.terms.decimals)
            for group, share in shares.items():
                found[group].append(share)
        return found

    def _note_wholes(self, day: Day) -> None:
        present = self.present(day)
        wholes = []
        for period, claims in self.periods.items() if present else ():
            weights = self._weights(period, day)
            shares = {member.group.name: weights.share_of(member.group.name) for member in present}
            paid = {member.group.name: paid_for(period, member.paid) for member in present}
            wholes.append(WholeReserve(period, self.reviewed, claims.outstanding, shares, paid))
        for member in present:
            member.wholes[day] = tuple(wholes)

    def add_to_paid(self, period: AccidentPeriod, amount: float, day: Day) -> None:
        """What a review gives as paid beyond the ledger's payments is remembered with those."""
        if amount and (present := self.present(day)):
            weights = self._weights(period, day)
            for member in present:
                share = amount * weights.share_of(member.group.name)
                member.paid = with_payments(member.paid, Actuals.of(CLAIM, period.first_day, share))

    # The events of a day, in their order

    def note_other_estimates(self, day: Day, is_reviewed: bool) -> None:
        superseded = [member for member in self.present(day) if day in member.others.claims]
        if superseded and not is_reviewed:
            self._take_out(superseded, day)
            for member in superseded:
                member.is_superseded = True
        for member in self.members:
            member.is_superseded &= not is_reviewed
            member.has_other_risk |= day in member.others.risk

    def note_review(self, review: Review, gives_risk: bool) -> None:
        self.reviewed = review.day
        self._review_position = review.position
        shares = self._posted_shares(review.day)
        self._note_wholes(review.day)
        for member in self.present(review.day):
            member.take_review(review, shares[member.group.name], gives_risk, is_shared=bool(self.portfolio))

    def finish_day(self, day: Day, is_close: bool) -> None:
        """A top-side keeps its own rows at a close on its day. From then on it is a part of the reserve."""
        present = self.present(day)
        closing = [member for member in present if is_close or member.group.leaves_on == day]
        for member in self.members:
            member.has_other_risk |= day in member.others.allocated_risk
        if closing and self.reviewed != day:
            shares = self._posted_shares(day)
            self._note_wholes(day)
            for member in closing:
                member.take_roll(day, shares[member.group.name], self.reviewed, self._review_position, self.accrues)
        for member in closing:
            self._closings[member.group.name] = self._closing(member, day)
        if is_close:
            self._warn_of_excess()
        elif closing:
            self._take_out(closing, day)
        for member in present:
            if day in member.others.top_sides and member.group.leaves_on != day:
                periods = self._closings[member.group.name].periods if is_close else self.periods
                self._add_top_side(periods, member.others.top_sides[day], day)
        for period, claims in self.periods.items():
            self.rolled.setdefault(period, Rolled(claims.outstanding, claims.excess))

    def _take_out(self, leaving: Sequence[Member], day: Day) -> None:
        """They take their shares with them."""
        if len(leaving) == len(self.present(day)):
            self._warn_of_excess()
            self.periods = {}
        for period, claims in self.periods.items():
            weights = self._weights(period, day)
            left = claims.scaled(1 - sum(weights.share_of(member.group.name) for member in leaving))
            self.periods[period] = left
            self._reopen(period, claims, left)

    def _reopen(self, period: AccidentPeriod, was: OutstandingClaims, now: OutstandingClaims) -> None:
        """A change that is neither an accrual nor a payment counts in what the period opened with."""
        rolled = self.rolled.get(period, Rolled(0.0, 0.0))
        self.rolled[period] = rolled._replace(
            opening=rolled.opening + now.outstanding - was.outstanding,
            opening_excess=rolled.opening_excess + now.excess - was.excess,
        )

    def _add_top_side(self, periods: dict[AccidentPeriod, OutstandingClaims], rows: Actuals, day: Day) -> None:
        latest = periods[max(periods)] if periods else None
        for kind, incurred, amount in zip(
            rows.kind.tolist(), rows.incurred.tolist(), rows.amount.tolist(), strict=True
        ):
            if kind in (CLAIM, RISK_ADJUSTMENT):
                new = self.period_of_length(incurred, latest.period.months if latest else A_YEAR)
                period = next((period for period in periods if period.holds(incurred)), new)
                was = periods.get(period, OutstandingClaims(period, latest.pattern if latest else ""))
                claims, risk = (amount, 0.0) if kind == CLAIM else (0.0, amount)
                periods[period] = with_top_side(was, claims, risk, incurred)
                self._reopen(period, was, periods[period])

    def _warn_of_excess(self) -> None:
        for period, claims in sorted(self.periods.items()):
            rolled = self.rolled[period]
            further = claims.excess - rolled.opening_excess
            paid_beyond = min(further, max(rolled.paid, 0.0))
            if paid_beyond > self.terms.tolerance:
                self.warn(self.warnings.beyond_outstanding(period, paid_beyond))
            if further - paid_beyond > self.terms.tolerance:
                self.warn(self.warnings.accrual_not_reversed(period, further - paid_beyond))

    # The close

    def _closing(self, member: Member, day: Day) -> _Closing:
        name = member.group.name
        periods = {}
        premiums = {}
        expected_claims = {}
        keeps_expected = bool(self.portfolio) and goes_by_loss_ratios(self.present(day), day)
        workings = []
        for period, claims in sorted(self.periods.items()):
            weights = self._weights(period, day)
            periods[period] = claims.scaled(weights.share_of(name))
            if self.portfolio and (premium := member.premium_earned(period, day)) is not None:
                premiums[period] = premium
            if keeps_expected and (expected := member.claims_expected(period, day)) is not None:
                expected_claims[period] = expected
            rolled = self.rolled[period]
            if weights.by_group[name] and (claims.outstanding or rolled.opening or rolled.accrued or rolled.paid):
                workings.append(self._workings(claims, weights, name))
        return _Closing(periods, premiums, expected_claims, tuple(workings))

    def _workings(self, claims: OutstandingClaims, weights: Weights, group: str) -> ClaimsRollWorkings:
        unit = 10**self.terms.decimals
        rolled = self.rolled[claims.period]
        opening, accrued, paid, outstanding = (
            round_to_minor(amount * unit)
            for amount in (rolled.opening, rolled.accrued, rolled.paid, claims.outstanding)
        )
        workings = ClaimsRollWorkings(
            accident_period=to_date(claims.period.first_day),
            reviewed=None if self.reviewed == NO_DATE else to_date(self.reviewed),
            opening=opening,
            accrued=accrued,
            paid=paid,
            paid_beyond=round_to_minor((claims.excess - rolled.opening_excess) * unit),
            outstanding=outstanding,
        )
        if not self.portfolio:
            return workings
        share = posted_shares(claims, weights, self.terms.decimals)[group]
        return ClaimsShareWorkings(
            **dict(workings),
            portfolio=self.portfolio,
            basis=weights.basis.value,
            weight=weights.by_group[group],
            all_weights=weights.total,
            amount=round_to_minor(share.outstanding * unit),
        )

    def reserve_of(self, member: Member, open_since: Day) -> Reserve:
        group = member.group
        closing = self._closings.get(group.name, _Closing())
        state = ReserveState(
            kept_since=member.kept_since,
            reviewed=self.reviewed,
            review_position=self._review_position,
            periods=tuple(closing.periods.values()) if group.leaves_on > group.inputs.end else (),
            paid=member.paid,
            premiums=closing.premiums,
            expected_claims=closing.expected_claims,
            is_superseded=member.is_superseded,
            has_other_risk=member.has_other_risk,
        )
        return Reserve(
            state=state,
            estimates=tuple(member.estimates),
            corrections=Actuals.joined(member.corrections),
            open_since=open_since,
            workings=closing.workings,
            is_shared=bool(self.portfolio),
            wholes=member.wholes,
        )
