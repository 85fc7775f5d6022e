"""The first part of the roll-forward: the period as the opening estimates and new business expected it (B124(a)).

Everything here is at the opening curve. A row earns interest until it is paid or the period ends. It leaves remaining
coverage in the period in which it is incurred, with that interest, and later estimates play no part in that.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import NIL, RollForward, Tranche, Vector, total, with_guarantee


class Course(NamedTuple):
    """The expected course of one estimate, from the day on which it enters the period to the close."""

    opening: Vector  # remaining coverage on that day
    expected: Vector  # what is incurred in the period
    accumulated: Vector  # that and what remains at the close, which together are the opening value with interest
    claims_opening: Vector  # incurred claims on that day
    claims_interest: Vector = NIL
    current_claims_brought_in: Vector = NIL  # those of the opening claims whose accident period is still running


class NewBusiness(NamedTuple):
    estimate: EstimateInForce
    course: Course
    value: Vector  # at the curve of its own day
    nominal: Vector


class Expectation(NamedTuple):
    roll: RollForward  # as far as the steps
    current_claims_brought_in: Sequence[Vector]


def roll_as_expected(
    inputs: PeriodInputs, carried: Sequence[EstimateInForce], new: Sequence[EstimateInForce], current_from: Day
) -> Expectation:
    opened = inputs.opened
    opening = [expected_course(inputs, estimate, estimate.unpaid(opened), opened, current_from) for estimate in carried]
    new_business = [_new_business(inputs, estimate, current_from) for estimate in new]
    courses = opening + [business.course for business in new_business]
    roll = RollForward(
        opening=total(course.opening for course in opening),
        tranches=_tranches(new_business),
        expected=total(course.expected for course in courses),
        claims_opening=total(course.claims_opening for course in opening),
        claims_taken_on=total(business.course.claims_opening for business in new_business),
        claims_interest=total(course.claims_interest for course in courses),
    )
    interest = total(course.accumulated for course in courses) - roll.brought_in()
    return Expectation(roll._replace(interest=interest), [course.current_claims_brought_in for course in courses])


def expected_course(
    inputs: PeriodInputs, estimate: EstimateInForce, incurred: np.ndarray, day: Day, current_from: Day
) -> Course:
    """`incurred` chooses the rows that are incurred claims on `day`. The others are remaining coverage."""
    flows = estimate.flows
    curve = inputs.opening_curve
    guarantee = estimate.carried.guarantee
    covered = estimate.applies & ~incurred
    is_later = flows.incurred > inputs.end
    expected = value_when_due(inputs, flows, covered & ~is_later)
    remaining = flows.value(covered & is_later, curve, inputs.end)
    course = Course(
        opening=with_guarantee(flows.value(covered, curve, day), guarantee),
        expected=expected,
        accumulated=with_guarantee(expected + remaining, guarantee),
        claims_opening=flows.value(incurred, curve, day),
    )
    if not np.count_nonzero(course.claims_opening):
        return course
    return course._replace(
        claims_interest=value_when_due(inputs, flows, incurred) - course.claims_opening,
        current_claims_brought_in=value_when_due(inputs, flows, incurred & (flows.incurred >= current_from)),
    )


def value_when_due(inputs: PeriodInputs, flows: CashFlows, rows: np.ndarray) -> Vector:
    """Each row is valued at the earlier of its payment and the close."""
    is_unpaid = flows.date > inputs.end
    return flows.value(rows & ~is_unpaid) + flows.value(rows & is_unpaid, inputs.opening_curve, inputs.end)


def _new_business(inputs: PeriodInputs, estimate: EstimateInForce, current_from: Day) -> NewBusiness:
    day = estimate.carried.date
    incurred = np.zeros(len(estimate.applies), bool)
    if inputs.is_taking_on and day == inputs.terms.recognition_date:
        incurred = estimate.incurred_at_take_on(day)
    course = expected_course(inputs, estimate, incurred, day, current_from)
    value = course.opening
    own_curve = inputs.curve(day)
    if own_curve is not inputs.opening_curve:
        value = with_guarantee(estimate.flows.value(~incurred, own_curve, day), estimate.carried.guarantee)
    return NewBusiness(estimate, course, value, nominal=estimate.flows.value(~incurred))


def _tranches(new_business: Sequence[NewBusiness]) -> tuple[Tranche, ...]:
    """The estimates of one day make one tranche."""
    tranches = []
    for day, found in groupby(new_business, key=lambda business: business.estimate.carried.date):
        of_day = list(found)
        tranche = Tranche(
            date=day,
            value=total(business.value for business in of_day),
            rebased=total(business.course.opening - business.value for business in of_day),
            nominal=total(business.nominal for business in of_day),
            inputs=tuple(business.estimate.carried.digest for business in of_day),
        )
        tranches.append(tranche)
    return tuple(tranches)
