"""One group's own part in a roll-forward of claims, as the period's days pass: its revenue, payments and estimates."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause
from ledger.domain.kinds import CLAIM
from ledger.domain.notices import GroupWarning
from ledger.domain.reserve_state import OutstandingClaims
from ledger.domain.terms import Model
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.claims_paid import ClaimsPaid, fit_none, incurred_by, with_payments
from ledger.valuation.claims_warnings import ClaimsWarnings
from ledger.valuation.estimates import RESERVE_STEP, ROLL_STEP, NewEstimate
from ledger.valuation.outstanding_claims import NO_ACCRUAL, Accrual, expected_rows
from ledger.valuation.reserve import WholeReserve
from ledger.valuation.reserved_group import OtherEstimates, ReservedGroup, RevenueOf
from ledger.valuation.reserves import Review, cumulative_periods, paid_in_triangle


class Stretch(NamedTuple):
    """The payments of some days that come off the reserve."""

    actuals: Actuals = NO_ACTUALS
    cells: Actuals = NO_ACTUALS

    @property
    def all(self) -> Actuals:
        return Actuals.joined([self.actuals, self.cells])


class Member:
    def __init__(self, group: ReservedGroup, reviewed_on: Collection[Day]) -> None:
        opening = group.opening
        is_in_book = not group.inputs.state.is_derecognised
        self.group = group
        self.others = group.other_estimates(reviewed_on) if is_in_book else OtherEstimates({}, set(), set(), set())
        self.kept_since = min(opening.kept_since, group.inputs.state.closed)
        self.paid = dict(opening.paid)
        self.is_superseded = opening.is_superseded
        self.has_other_risk = opening.has_other_risk
        self.stretch = Stretch()
        self.estimates: list[NewEstimate] = []
        self.wholes: dict[Day, tuple[WholeReserve, ...]] = {}
        self.corrections: list[Actuals] = []
        self.warnings: list[GroupWarning] = []
        self._payments = group.paid if is_in_book else ClaimsPaid()
        self._off_the_reserve: list[Actuals] = []
        self._revenue: dict[Day, float] = {}
        self._not_accrued = 0.0
        self._premiums_before: dict[AccidentPeriod, float | None] = {}
        self._say = ClaimsWarnings(group.terms)
        self._has_had_risk = any(claims.risk for claims in opening.periods)
        self._has_had_claims = any(claims.outstanding or claims.risk for claims in opening.periods)

    def is_taken_on(self, day: Day) -> bool:
        return self.group.inputs.is_taking_on and day == self.group.terms.recognition_date

    # Revenue

    def earn(self, days: Sequence[Day], revenue_of: RevenueOf, last_review: Day, is_sharing: bool) -> None:
        """Finding the revenue takes a trial measurement, which is spared where nothing would follow from it."""
        group = self.group
        inputs = group.inputs
        if group.terms.model is not Model.PAA or inputs.state.is_derecognised or inputs.derives_cash_flows:
            return
        may_earn_after_review = last_review < min(inputs.end, group.terms.coverage_end)
        if (
            is_sharing
            or group.terms.accrues_claims
            or (may_earn_after_review and not group.expects_claims_after(last_review))
        ):
            own_days = [day for day in days if group.is_in_book(day)]
            self._revenue = dict(zip(own_days, revenue_of(inputs, own_days), strict=True))

    def accrue(self, day: Day, reviewed: Day) -> Accrual:
        """On the revenue of the stretch that ends on this day."""
        revenue = self._revenue.get(day, 0.0)
        group = self.group
        dated = group.assumptions_on(day) if revenue and group.accrues and not self.is_superseded else None
        if dated is not None:
            claims = revenue * dated.assumptions.loss_ratio_with_adjustment_expenses
            risk_ratio = 0.0 if group.terms.has_formula_for_risk else dated.assumptions.risk_adjustment
            return Accrual(claims, claims * risk_ratio)
        lacks_accrual = (reviewed != NO_DATE or group.has_only_a_loss_ratio) and not self.is_superseded
        if revenue and (group.terms.accrues_claims or (lacks_accrual and not group.expects_claims_after(reviewed))):
            self._not_accrued += revenue
        return NO_ACCRUAL

    def premium_earned(self, period: AccidentPeriod, day: Day) -> float | None:
        """In an accident period, up to a day. None where the book does not know."""
        if period not in self._premiums_before:
            self._premiums_before[period] = self.group.premium_before_period(period)
        before = self._premiums_before[period]
        if before is None:
            return None
        return before + sum(revenue for end, revenue in self._revenue.items() if end <= day and period.holds(end))

    def claims_expected(self, period: AccidentPeriod, day: Day) -> float | None:
        """What its loss ratios make of that premium. None where it lacks the one or the other."""
        group = self.group
        premium = self.premium_earned(period, day)
        if premium is None or (premium and not group.assumptions):
            return None
        before = (self._premiums_before[period] or 0.0) * group.loss_ratio_on(group.inputs.opened)
        since = [
            revenue * group.loss_ratio_on(end)
            for end, revenue in self._revenue.items()
            if end <= day and period.holds(end)
        ]
        return group.opening.expected_claims.get(period, before) + sum(since)

    # Payments

    def has_payments_outside(self, periods: Collection[AccidentPeriod]) -> bool:
        return any(fit_none(payments, periods).any() for payments in (self._payments.actuals, self._payments.earlier))

    def date_payments_by(self, last_day_of_cover: Day, periods: Collection[AccidentPeriod]) -> None:
        """Those that would otherwise be an expense of their own, and stay in the reserve as well."""
        if not any(period.holds(last_day_of_cover) for period in periods) or self.group.inputs.is_as_expected:
            return
        actuals, earlier = self._payments.actuals, self._payments.earlier
        is_after = fit_none(actuals, periods) & (actuals.incurred > last_day_of_cover)
        was_after = fit_none(earlier, periods) & (earlier.incurred > last_day_of_cover)
        dated = incurred_by(actuals, is_after, last_day_of_cover)
        self._payments = self._payments._replace(
            actuals=dated, earlier=incurred_by(earlier, was_after, last_day_of_cover)
        )
        if is_after.any():
            as_loaded = actuals.where(is_after)
            self.corrections += [as_loaded._replace(amount=-as_loaded.amount), dated.where(is_after)]
        if amount := float(actuals.amount[is_after].sum() + earlier.amount[was_after].sum()):
            self.warnings.append(self._say.paid_after_cover(last_day_of_cover, amount))

    def count_earlier_payments(self, periods: Collection[AccidentPeriod]) -> None:
        """A first review may leave out settled years, but not those after its latest."""
        earlier = self._payments.earlier
        self.paid = with_payments(self.paid, earlier)
        if periods:
            self._off_the_reserve.append(earlier.where(earlier.incurred > max(periods).last_day))

    def pay(self, after: Day, day: Day, reviewed: Day, is_accruing: bool) -> None:
        """Claims that its `cashflows` expect to be incurred after the review are paid out of that estimate."""
        actuals, cells = (rows.where((rows.date > after) & (rows.date <= day)) for rows in self._payments[:2])
        self.paid = with_payments(with_payments(self.paid, actuals), cells)
        self.stretch = Stretch(actuals, cells)
        if self.is_superseded or self.group.terms.covers_settlement:
            self.stretch = Stretch()
        elif reviewed != NO_DATE and not is_accruing and self.group.expects_claims_after(reviewed):
            self.stretch = Stretch(*(rows.where(rows.incurred <= reviewed) for rows in self.stretch))
        self._off_the_reserve.append(self.stretch.all)

    def has_cell_on(self, period: AccidentPeriod, day: Day) -> bool:
        """Whether its triangle says what an accident period had paid by a day, or by its eve."""
        cells = paid_in_triangle(self.group.inputs) or NO_ACTUALS
        return bool((period.holds(cells.incurred) & (cells.date >= day - 1) & (cells.date <= day)).any())

    def paid_in_cumulative_cells(self, period: AccidentPeriod) -> float:
        return float(self.stretch.cells.amount[self._are_cumulative(period)].sum())

    def take_history_off_cells(self, period: AccidentPeriod, share: float) -> None:
        cells = self.stretch.cells
        is_cumulative = self._are_cumulative(period)
        history = cells.where(is_cumulative)
        amount = round(share * float(history.amount.sum()), self.group.terms.decimals)
        if amount:
            correction = Actuals.of(CLAIM, int(history.date.min()), -amount, int(history.incurred[0]))
            self.corrections.append(correction)
            self.paid = with_payments(self.paid, correction)
            self.stretch = self.stretch._replace(cells=Actuals.joined([cells, correction]))

    def _are_cumulative(self, period: AccidentPeriod) -> np.ndarray:
        incurred = self.stretch.cells.incurred
        return period.holds(incurred) & np.isin(incurred, cumulative_periods(self.group.inputs))

    def warn_of_doubtful_payments(self, periods: Collection[AccidentPeriod]) -> None:
        if self._payments.in_both_tables:
            self.warnings.append(self._say.paid_in_two_tables(self._payments.in_both_tables))
        payments = Actuals.joined(self._off_the_reserve)
        strays = payments.where(fit_none(payments, periods))
        amount = float(strays.amount.sum())
        if abs(amount) > self.group.terms.tolerance:
            self.warnings.append(self._say.paid_outside_periods(int(strays.incurred.min()), amount))

    # Estimates

    def take_review(
        self, review: Review, shares: Sequence[OutstandingClaims], gives_risk: bool, is_shared: bool
    ) -> None:
        group = self.group
        if group.terms.has_formula_for_risk and any(claims.risk for claims in shares) and gives_risk:
            raise Refused(f"its `claims` give a risk adjustment, and {group.name} has ra_percent or cost_of_capital.")
        self._not_accrued = 0.0
        self.has_other_risk &= not gives_risk
        begins_group = self.is_taken_on(review.day) if is_shared else review.day == group.terms.recognition_date
        cause = Cause.NEW_BUSINESS if begins_group else Cause.NON_FINANCIAL
        rows = self._rows(shares, review.day)
        self._add_estimate(NewEstimate.derived(review.day, cause, RESERVE_STEP, rows, review.position), shares)
        if begins_group and group.inputs.is_as_expected:
            due = rows.where((rows.kind == CLAIM) & (rows.date <= group.inputs.end))
            self._payments = self._payments._replace(actuals=Actuals.joined([self._payments.actuals, due]))

    def take_roll(
        self, day: Day, shares: Sequence[OutstandingClaims], reviewed: Day, review_position: int, is_accruing: bool
    ) -> None:
        """A period that is taken as expected pays by the estimate that it has, so only a review gives it another."""
        group = self.group
        inputs = group.inputs
        is_reviewed = any(estimate.cause is not Cause.NEW_BUSINESS for estimate in self.estimates)
        if group.terms.covers_settlement or (inputs.is_as_expected and not is_reviewed) or not shares:
            return
        if not self._has_had_claims and not is_accruing and not any(claims.outstanding for claims in shares):
            return
        dated = group.assumptions_on(day)
        source = review_position or (dated.position if dated else 0)
        estimate = NewEstimate.derived(day, Cause.NON_FINANCIAL, ROLL_STEP, self._rows(shares, day), source)
        if not is_accruing and group.expects_claims_after(reviewed):
            estimate = estimate._replace(incurred_through=reviewed)
        self._add_estimate(estimate, shares)

    def _add_estimate(self, estimate: NewEstimate, shares: Sequence[OutstandingClaims]) -> None:
        self.estimates.append(estimate._replace(accident_periods=tuple(claims.period for claims in shares)))
        self._has_had_risk |= any(claims.risk for claims in shares)
        self._has_had_claims |= any(claims.outstanding or claims.risk for claims in shares)

    def _rows(self, shares: Sequence[OutstandingClaims], day: Day) -> Actuals:
        """Rows of nil count too, since they replace what was there."""
        states_risk = self._has_had_risk or any(claims.risk is not None for claims in shares)
        with_risk = states_risk and not self.has_other_risk and not self.group.terms.has_formula_for_risk
        market = self.group.inputs.market
        return Actuals.joined([rows for claims in shares for rows in expected_rows(claims, day, market, with_risk)])

    def warn_if_not_accrued(self, reviewed: Day) -> None:
        if self._not_accrued > 0:
            self.warnings.append(self._say.not_accrued(self._not_accrued, reviewed, self.is_superseded))
        if reviewed == self.group.opening.reviewed and (premium := self.group.earned_before_first_accrual()) > 0:
            self.warnings.append(self._say.accrues_from_now(premium))
