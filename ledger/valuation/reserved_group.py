"""A group whose claims are rolled forward: all that the roll-forward reads of its inputs.

Its `cashflows` may speak of incurred claims too. A top-side joins the review that it was added to. Any other estimate
of them takes the review's place until the next. Claims that are only expected to be incurred are left to their
estimate, unless the loss ratio accrues them.
"""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import FOREVER, Day
from ledger.domain.estimates import Cause
from ledger.domain.kinds import CLAIM, RISK_ADJUSTMENT, Kind
from ledger.domain.records import TableName
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals
from ledger.valuation.analysis_of_change import Applied
from ledger.valuation.claims_paid import ClaimsPaid, claims_paid
from ledger.valuation.contracts import contracts_of, earned_between, written
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import projections
from ledger.valuation.reserves import Review, read_review
from ledger.valuation.unexpired_cover import Assumptions

# The revenue that a period books for its cover up to each of some days, and since the one before. The last is its end.
RevenueOf = Callable[[PeriodInputs, Sequence[Day]], list[float]]


class DatedAssumptions(NamedTuple):
    day: Day
    assumptions: Assumptions
    position: int  # of its input
    is_own: bool  # and not its portfolio's


class OtherEstimates(NamedTuple):
    """What the period's other tables say of incurred claims, by day."""

    top_sides: dict[Day, Actuals]
    claims: set[Day]
    risk: set[Day]  # these come before a review of their day
    allocated_risk: set[Day]  # and these after it

    @property
    def days(self) -> set[Day]:
        return {*self.top_sides, *self.claims, *self.risk, *self.allocated_risk}


class ReservedGroup:
    def __init__(self, inputs: PeriodInputs, leaves_on: Day = FOREVER) -> None:
        """The inputs end no later than the day on which it leaves the book."""
        self.inputs = inputs
        self.terms = inputs.terms
        self.name = inputs.terms.group
        self.opening = inputs.state.reserve
        self.leaves_on = leaves_on

    def is_in_book(self, day: Day) -> bool:
        return self.terms.recognition_date <= day <= self.leaves_on

    @property
    def accrues(self) -> bool:
        return self.terms.accrues_claims and not self.inputs.derives_cash_flows and bool(self.assumptions)

    @cached_property
    def reviews(self) -> dict[Day, Review]:
        """Its own, in the period. What is valued before a take-on is history."""
        inputs = self.inputs
        return {
            record.first_day: read_review(record, inputs.columns(record), [inputs])
            for record in inputs.dated_in_period(TableName.CLAIMS)
            if self.is_in_book(record.first_day)
        }

    @cached_property
    def paid(self) -> ClaimsPaid:
        return claims_paid(self.inputs)

    @cached_property
    def assumptions(self) -> list[DatedAssumptions]:
        """In the order of their dates. A what-if shocks the estimate that follows from them, and so not these."""
        inputs = self.inputs
        known = sorted(inputs.known(TableName.ASSUMPTIONS), key=lambda record: record.first_day)
        holding = [record for record in known if record.first_day <= inputs.opened][-1:]
        return [
            DatedAssumptions(
                record.first_day,
                Assumptions.only_of(inputs.columns(record)),
                record.position,
                is_own=bool(record.owner),
            )
            for record in (*holding, *(record for record in known if record.first_day > inputs.opened))
        ]

    def assumptions_on(self, day: Day) -> DatedAssumptions | None:
        """The first that the close knows also stand for the period's days before them."""
        holding = [dated for dated in self.assumptions if dated.day <= day] or self.assumptions[:1]
        return holding[-1] if holding else None

    def loss_ratio_on(self, day: Day) -> float:
        """With adjustment expenses."""
        dated = self.assumptions_on(day)
        return dated.assumptions.loss_ratio_with_adjustment_expenses if dated else 0.0

    def has_own_loss_ratio(self, day: Day) -> bool:
        dated = self.assumptions_on(day)
        return dated is not None and dated.is_own

    @property
    def has_only_a_loss_ratio(self) -> bool:
        """Its portfolio's, and no estimate of claims. One of its own may be there for the onerous test alone."""
        inputs = self.inputs
        has_estimates = inputs.state.valuation.estimates or inputs.dated_in_period(TableName.CASHFLOWS)
        return bool(self.assumptions) and not self.has_own_loss_ratio(inputs.end) and not has_estimates

    def earned_before_first_accrual(self) -> float:
        """If it accrues for the first time: the premium of the closed days since its latest review."""
        closed = self.inputs.state.closed
        if not self.accrues or self.assumptions[0].day <= closed or self.opening.is_superseded:
            return 0.0
        since = max(self.opening.reviewed + 1, self.terms.recognition_date)
        if since > closed or self.expects_claims_after(since - 1):
            return 0.0
        return self.premium_before_period(AccidentPeriod(since, closed)) or 0.0

    @cached_property
    def last_day_of_cover(self) -> Day:
        """A group that is made from contracts has only a rough coverage period, so the contracts decide."""
        inputs = self.inputs
        contracts = contracts_of(inputs)
        if contracts is None:
            return self.terms.coverage_end
        return int(written(contracts, inputs.end, self.terms, inputs.market).cover.date.max())

    # Other estimates

    def other_estimates(self, reviewed_on: Collection[Day]) -> OtherEstimates:
        allocations = self.inputs.allocations
        allocated = {part.source.date for part in allocations if part.source.kind == RISK_ADJUSTMENT}
        found = OtherEstimates({}, set(), set(), allocated)
        for estimate in projections(self.inputs, reviewed_on):
            day = estimate.date
            is_taken_on = self.inputs.is_taking_on and day == self.terms.recognition_date
            if estimate.cause is Cause.NEW_BUSINESS and not is_taken_on:
                continue
            applied = Applied(estimate, self.inputs.put_in_force(estimate))
            if estimate.is_top_side or (estimate.cause is Cause.NEW_BUSINESS and day in reviewed_on):
                flows = applied.in_force.flows
                rows = Actuals(flows.kind, flows.date, flows.incurred, flows.amount).where(applied.in_force.unpaid(day))
                found.top_sides[day] = Actuals.joined([found.top_sides[day], rows]) if day in found.top_sides else rows
            elif _gives_incurred(CLAIM, applied):
                found.claims.add(day)
            elif _gives_incurred(RISK_ADJUSTMENT, applied):
                found.risk.add(day)
        return found

    @cached_property
    def _last_claim_expected(self) -> Day | None:
        """The day on which the last claim is incurred that its `cashflows` expect of the remaining coverage."""
        inputs = self.inputs
        in_force = [*inputs.estimates_carried(), *map(inputs.put_in_force, projections(inputs, reserved_on=()))]
        days: list[Day] = []
        for estimate in in_force:
            flows = estimate.flows
            is_expected = (flows.kind == CLAIM) & (flows.amount != 0) & (flows.incurred > estimate.carried.date)
            days += flows.incurred[is_expected & estimate.applies].tolist()
        return max(days, default=None)

    def expects_claims_after(self, day: Day) -> bool:
        return self._last_claim_expected is not None and self._last_claim_expected > day

    # The basis of its share of a portfolio's claims

    def premium_before_period(self, period: AccidentPeriod) -> float | None:
        """Earned in an accident period by the previous close. None where the book does not know."""
        inputs = self.inputs
        terms = self.terms
        if period in self.opening.premiums:
            return self.opening.premiums[period]
        if terms.model is not Model.PAA:
            return None if self.days_of_cover(period, inputs.end) else 0.0
        last_day = min(period.last_day, inputs.first_day_of_service - 1)
        if (contracts := contracts_of(inputs)) is not None:
            return earned_between(contracts, period.first_day, last_day, inputs.opened, terms, inputs.market)
        if terms.is_taken_on and self.days_of_cover(period, terms.recognition_date - 1):
            return None
        so_far = AccidentPeriod(terms.recognition_date, inputs.state.closed)
        days_so_far = self.days_of_cover(so_far, inputs.state.closed)
        earned = inputs.state.premium.earned / 10**terms.decimals
        return earned * self.days_of_cover(period, last_day) / days_so_far if days_so_far else 0.0

    def days_of_cover(self, period: AccidentPeriod, through: Day) -> int:
        """A group that was taken on, and does not say when its cover began, is taken to have always given it."""
        terms = self.terms
        first_day = period.first_day
        if terms.coverage_start is not None or not terms.is_taken_on:
            first_day = max(first_day, terms.first_day_of_cover)
        return max(min(period.last_day, through, terms.coverage_end) - first_day + 1, 0)


def _gives_incurred(kind: Kind, applied: Applied) -> bool:
    named = applied.in_force.flows.kinds_named(applied.estimate.date)
    return kind in named and named[kind].incurred_claims
