"""The cost of unexpired cover from a loss ratio, for the onerous test of the premium allocation approach (57(b)).

The method is that of the Canadian Institute of Actuaries' educational note 222092, section 7. The unearned premium,
less expected refunds, is multiplied by the loss ratio. The claims are taken to happen on the average accident date of
the unexpired cover, and to be paid from then by a pattern.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import input_scope
from ledger.domain.dates import Day, add_months, years
from ledger.domain.kinds import CLAIM, EXPENSE, RISK_ADJUSTMENT
from ledger.domain.records import BOOK_WIDE, TableName
from ledger.domain.terms import Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.input_row import InputRow
from ledger.valuation.market import Market
from ledger.valuation.period import PeriodInputs


class Assumptions(InputRow):
    """A row of `assumptions`. docs/tables.md says what each share is a share of."""

    loss_ratio: float
    cancellations: float = 0.0
    adjustment_expenses: float = 0.0
    expenses: float = 0.0
    risk_adjustment: float = 0.0
    pattern: str | None = None
    future_premium: float = 0.0
    future_acquisition: float = 0.0
    average_accident_date: float | None = None

    @property
    def loss_ratio_with_adjustment_expenses(self) -> float:
        return self.loss_ratio * (1 + self.adjustment_expenses)

    @property
    def future_premium_after_acquisition(self) -> float:
        """What the contracts that are not in force yet will bring in."""
        return self.future_premium * (1 - self.future_acquisition)


class PaymentDelays(NamedTuple):
    years: np.ndarray  # from the accident
    shares: np.ndarray


class UnexpiredCost(NamedTuple):
    refunds: float
    claims: float  # with adjustment expenses, discounted
    expenses: float
    risk: float
    average_accident_date: float  # in years from the close
    discount_factor: float  # of the claims

    @property
    def total(self) -> float:
        return self.refunds + self.claims + self.expenses + self.risk


def assumptions_of(inputs: PeriodInputs) -> Assumptions | None:
    """The latest that are dated on or before the close, under any what-if."""
    return _assumptions_on(inputs.end, inputs)


def opening_assumptions(inputs: PeriodInputs) -> Assumptions | None:
    """Those that held at the previous close. A new group's first assumptions stand for those of its recognition."""
    day = inputs.opened
    if not inputs.state.is_recognised and not inputs.is_taking_on:
        day = max(day, min((record.first_day for record in inputs.known(TableName.ASSUMPTIONS)), default=day))
    return _assumptions_on(day, inputs)


def assumes_as_its_portfolio(inputs: PeriodInputs) -> bool:
    record = input_scope.latest_known(inputs.records, TableName.ASSUMPTIONS, inputs.end)
    return record is not None and record.owner == BOOK_WIDE


def has_new_assumptions(inputs: PeriodInputs) -> bool:
    """Whether a row of them, or a what-if, is dated in the period."""
    days = [record.first_day for record in inputs.known(TableName.ASSUMPTIONS)]
    if days and inputs.shock is not None:
        days.append(inputs.shock.day)
    return any(inputs.state.closed < day <= inputs.end for day in days)


def _assumptions_on(day: Day, inputs: PeriodInputs) -> Assumptions | None:
    record = input_scope.latest_known(inputs.records, TableName.ASSUMPTIONS, day)
    if record is None:
        return None
    assumptions = Assumptions.only_of(inputs.columns(record))
    if day >= inputs.terms.coverage_end:  # no contract of the group can still be waiting to come into force
        assumptions = assumptions.model_copy(update={"future_premium": 0.0})
    shock = inputs.shock
    if shock is None or shock.day > day:
        return assumptions
    loss_ratio = assumptions.loss_ratio * shock.factors[CLAIM]
    expenses = assumptions.expenses * shock.factors[EXPENSE]
    return assumptions.model_copy(update={"loss_ratio": loss_ratio, "expenses": expenses})


def average_accident_date(cover: Sequence[UnitSchedule], day: Day) -> float:
    """Years from the day to the middle of the unexpired cover, weighted by exposure."""
    now = years(day)
    weighted = 0.0
    exposure = 0.0
    latest = 0.0
    for schedule in cover:
        left = schedule.left(day)
        middles = (np.maximum(schedule.start, now) + schedule.end) / 2
        weighted += float(left @ (middles - now))
        exposure += float(left.sum())
        latest = max(latest, float(schedule.end.max(initial=now)) - now)
    # Return premiums are negative weights, which could otherwise put the average outside the cover.
    return min(max(weighted / exposure, 0.0), latest) if exposure else 0.0


def unexpired_cost(
    inputs: PeriodInputs, assumptions: Assumptions, unearned_premium: float, cover: Sequence[UnitSchedule]
) -> UnexpiredCost:
    curve = inputs.current_curve
    years_to_accident = assumptions.average_accident_date
    if years_to_accident is None:
        years_to_accident = average_accident_date(cover or [_even_cover(inputs.terms)], inputs.end)
    accident_time = years(inputs.end) + years_to_accident
    delays = _payment_delays(assumptions, inputs.market)
    claims_factor = float(delays.shares @ curve.factors(accident_time + delays.years) / curve.factor(inputs.end))
    expenses_factor = float(curve.factors(accident_time) / curve.factor(inputs.end))

    refunds = unearned_premium * assumptions.cancellations
    premium_kept = unearned_premium - refunds
    claims = premium_kept * assumptions.loss_ratio_with_adjustment_expenses * claims_factor
    return UnexpiredCost(
        refunds=refunds,
        claims=claims,
        expenses=premium_kept * assumptions.expenses * expenses_factor,
        risk=claims * assumptions.risk_adjustment,
        average_accident_date=years_to_accident,
        discount_factor=claims_factor,
    )


def claims_as_assumed(inputs: PeriodInputs, assumptions: Assumptions, earned_premium: float) -> Actuals:
    """The claims and expenses that a period's earned premium brings. They are all incurred at the close."""
    close = inputs.end
    delays = _payment_delays(assumptions, inputs.market)
    dates = add_months(np.full(len(delays.years), close), np.rint(delays.years * 12).astype(int))
    claims = earned_premium * assumptions.loss_ratio_with_adjustment_expenses * delays.shares
    risk_adjustment = claims * (0.0 if inputs.terms.has_formula_for_risk else assumptions.risk_adjustment)
    return Actuals.joined(
        [
            Actuals.of(CLAIM, dates, claims, close),
            Actuals.of(RISK_ADJUSTMENT, dates, risk_adjustment, close),
            Actuals.of(EXPENSE, close, earned_premium * assumptions.expenses),
        ]
    )


def _even_cover(terms: Terms) -> UnitSchedule:
    """For a group without contracts or units to say otherwise."""
    last_day = np.array([terms.coverage_end])
    return UnitSchedule(years(np.array([terms.first_day_of_cover])), years(last_day), last_day, np.ones(1))


def _payment_delays(assumptions: Assumptions, market: Market) -> PaymentDelays:
    """A pattern pays in the middle of each step, and its accidents happen in the middle of the first."""
    if assumptions.pattern is None:
        return PaymentDelays(np.zeros(1), np.ones(1))
    pattern = market.pattern(assumptions.pattern)
    months_to_payment = (pattern.months_at_start + pattern.months) / 2
    months_to_accident = pattern.months[0] / 2
    return PaymentDelays((months_to_payment - months_to_accident) / 12, pattern.shares)
