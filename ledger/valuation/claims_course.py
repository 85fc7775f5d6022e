"""The course of incurred claims over a period, both discounted and not, with earlier accident years apart.

Entries know neither an accident year nor an undiscounted amount, and the ratios need both. Nothing is posted from here.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import accident_year, financial_year
from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.valuation.analysis_of_change import Analysis
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.expectation import value_when_due
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import NIL, RollForward, Vector, total


class ClaimsCourse(NamedTuple):
    """What explains the closing value beside payments and the expense. The opening value includes any take-on."""

    opening: Vector = NIL
    interest: Vector = NIL
    financial: Vector = NIL  # changes in financial assumptions
    curve: Vector = NIL
    closing: Vector = NIL
    undiscounted_opening: Vector = NIL
    undiscounted_financial: Vector = NIL
    undiscounted_closing: Vector = NIL


class ClaimsCourses(NamedTuple):
    all_years: ClaimsCourse = ClaimsCourse()
    prior_years: ClaimsCourse = ClaimsCourse()


NO_CLAIMS = ClaimsCourses()


class _Rows(NamedTuple):
    flows: CashFlows
    chosen: np.ndarray
    sign: int = 1


def start_of_current_year(inputs: PeriodInputs) -> Day:
    """The year in which the period begins, so that a close across a year end takes no new claim for development."""
    return financial_year(inputs.first_day_of_service, inputs.market.settings.year_end).first_day


def current_accident_year(inputs: PeriodInputs) -> int:
    return int(accident_year(start_of_current_year(inputs), inputs.market.settings.year_end))


def claims_courses(
    inputs: PeriodInputs,
    roll: RollForward,
    carried: Sequence[EstimateInForce],
    new: Sequence[EstimateInForce],
    analysis: Analysis,
) -> ClaimsCourses:
    if not (roll.claims_opening.any() or roll.claims_taken_on.any() or roll.claims_closing.any()):
        return NO_CLAIMS
    opening = [_Rows(estimate.flows, estimate.unpaid(inputs.opened)) for estimate in carried]
    if inputs.is_taking_on:
        taken_on = [estimate for estimate in new if estimate.carried.date == inputs.opened]
        opening += [_Rows(estimate.flows, estimate.incurred_at_take_on(inputs.opened)) for estimate in taken_on]
    financial = [
        _Rows(change.flows, change.unpaid, change.sign)
        for change in analysis.changes
        if change.cause is Cause.FINANCIAL
    ]
    closing = [_Rows(estimate.flows, estimate.unpaid(inputs.end)) for estimate in analysis.in_force]

    all_years = ClaimsCourse(
        opening=roll.claims_opening + roll.claims_taken_on,
        interest=roll.claims_interest,
        financial=total(step.incurred for step in roll.steps if step.cause is Cause.FINANCIAL),
        curve=roll.claims_curve,
        closing=roll.claims_closing,
        undiscounted_opening=_sum(opening, CashFlows.value),
        undiscounted_financial=_sum(financial, CashFlows.value),
        undiscounted_closing=_sum(closing, CashFlows.value),
    )
    return ClaimsCourses(all_years, _of_prior_years(inputs, opening, financial, closing))


def _of_prior_years(
    inputs: PeriodInputs, opening: Sequence[_Rows], financial: Sequence[_Rows], closing: Sequence[_Rows]
) -> ClaimsCourse:
    year_began = start_of_current_year(inputs)

    def earlier(parts: Sequence[_Rows]) -> list[_Rows]:
        return [part._replace(chosen=part.chosen & (part.flows.incurred < year_began)) for part in parts]

    def at_opening_curve(flows: CashFlows, rows: np.ndarray) -> Vector:
        return flows.value(rows, inputs.opening_curve, inputs.end)

    opening = earlier(opening)
    financial = earlier(financial)
    closing = earlier(closing)
    opening_value = _sum(opening, lambda flows, rows: flows.value(rows, inputs.opening_curve, inputs.opened))
    closing_value = _sum(closing, lambda flows, rows: flows.value(rows, inputs.current_curve, inputs.end))
    return ClaimsCourse(
        opening=opening_value,
        interest=_sum(opening, lambda flows, rows: value_when_due(inputs, flows, rows)) - opening_value,
        financial=_sum(financial, at_opening_curve),
        curve=closing_value - _sum(closing, at_opening_curve),
        closing=closing_value,
        undiscounted_opening=_sum(opening, CashFlows.value),
        undiscounted_financial=_sum(financial, CashFlows.value),
        undiscounted_closing=_sum(closing, CashFlows.value),
    )


def _sum(parts: Sequence[_Rows], value: Callable[[CashFlows, np.ndarray], Vector]) -> Vector:
    return total(part.sign * value(part.flows, part.chosen) for part in parts)
