"""Premiums and acquisition cash flows under the premium allocation approach: what was expected, and what was settled.

The approach earns and amortises totals over a group's life (55(b), B126), so it needs to know what is still due. New
business adds to that. An estimate that names a kind starts it afresh from its own date: nothing of that kind is overdue
then. Cash that goes back, such as a refund, is counted apart. Only the group's own rows count, not those that a quota
share derives.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.estimates import Cause
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, PREMIUM, WRITE_OFF, Kind
from ledger.valuation.actuals import Actuals
from ledger.valuation.analysis_of_change import Analysis
from ledger.valuation.curves import Curve
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import NIL, RollForward, Vector, total

Signs = Mapping[Kind, int]

_PREMIUMS: Signs = {PREMIUM: 1}
_COMMISSION: Signs = {CEDING_COMMISSION: -1}  # it reduces the premiums (86(b))
_COMMISSION_CEDED: Signs = {**_COMMISSION, ACQUISITION: -1}
_ACQUISITION: Signs = {ACQUISITION: 1}


class TwoWay(NamedTuple):
    """Two sums, both positive, in major units."""

    usual: float = 0.0
    back: float = 0.0


class Dues(NamedTuple):
    is_revised: bool = False  # so that what was unsettled when the period opened no longer counts
    expected: TwoWay = TwoWay()  # by the period's new business; or, if it is revised, by all from then on
    settled: TwoWay = TwoWay()  # in the period; or, if it is revised, from then on
    to_come: TwoWay = TwoWay()  # expected after the close
    paid_back: float = 0.0  # in the whole period
    discount: float = 0.0  # where what is to come is known as a present value, the rest of its full amount
    # Added to what was unsettled at the opening, this gives what was overdue when the kind, or the one that it may be
    # settled net with, was revised. None if neither was.
    before_revision: TwoWay | None = None


class PeriodDues(NamedTuple):
    premiums: Dues = Dues()
    acquisition: Dues = Dues()
    commission: Dues = Dues()
    financing: Vector = NIL  # only where the group accretes interest


class _Revision(NamedTuple):
    """The period's last estimate that names some kinds."""

    date: Day  # NO_DATE if there is none
    later_business: Sequence[EstimateInForce]


def dues_in_period(
    inputs: PeriodInputs, analysis: Analysis, at_close: Sequence[EstimateInForce], own_cash: Actuals
) -> PeriodDues:
    """`at_close` are the estimates of the analysis, after any what-if."""

    def of(signs: Signs, settled_net_with: Signs) -> Dues:
        dues = _dues(signs, inputs, analysis, at_close, own_cash)
        revised_on = _last_revision(set(signs if dues.is_revised else settled_net_with), analysis).date
        if revised_on == NO_DATE:
            return dues
        return dues._replace(before_revision=_unsettled_until(revised_on, signs, inputs, analysis, own_cash))

    if inputs.terms.is_held:
        return PeriodDues(of(_PREMIUMS, _COMMISSION_CEDED), commission=of(_COMMISSION_CEDED, _PREMIUMS))
    return PeriodDues(of(_PREMIUMS, _COMMISSION), of(_ACQUISITION, {}), of(_COMMISSION, _PREMIUMS))


def financing_to_come(inputs: PeriodInputs, in_force: Sequence[EstimateInForce], locked_in: Curve) -> Vector:
    """By kind, the rows of the remaining coverage less their present value at the locked-in curve (56)."""
    close = inputs.end
    in_full = total(estimate.flows.value(estimate.remaining(close)) for estimate in in_force)
    return in_full - total(estimate.flows.value(estimate.remaining(close), locked_in, close) for estimate in in_force)


def dues_as_given(roll: RollForward, cash: Actuals) -> PeriodDues:
    """From `valuations`, which say what fell due in the period and the present value of the rest."""

    def of(kind: Kind, signs: Signs) -> Dues:
        to_come = _by_sign(roll.closing.item(kind))
        added = _less(to_come, _by_sign(roll.opening.item(kind)))
        settled = _cash(cash, signs)
        return Dues(
            expected=_plus(_by_sign(roll.expected.item(kind)), added),
            settled=settled,
            to_come=to_come,
            paid_back=settled.back,
            discount=roll.to_come.item(kind) - roll.closing.item(kind) if roll.to_come.item(kind) else 0.0,
        )

    return PeriodDues(of(PREMIUM, {**_PREMIUMS, **_COMMISSION}), of(ACQUISITION, _ACQUISITION))


def _dues(
    signs: Signs, inputs: PeriodInputs, analysis: Analysis, at_close: Sequence[EstimateInForce], own_cash: Actuals
) -> Dues:
    revised_on, later_business = _last_revision(set(signs), analysis)
    cash = _cash(own_cash, signs)
    to_come = _expected(at_close, signs, after=inputs.end)
    if revised_on == NO_DATE:
        expected = _expected(later_business, signs)
        settled = cash
    else:
        expected = _expected(analysis.in_force, signs, after=revised_on)
        settled = _cash(own_cash.where(own_cash.date > revised_on), signs)
        expected = _plus(expected, _unsettled_on(revised_on, later_business, own_cash, signs))
    if inputs.shock:
        expected = _plus(expected, _less(to_come, _expected(analysis.in_force, signs, after=inputs.end)))
    return Dues(
        is_revised=revised_on != NO_DATE,
        expected=expected,
        settled=settled,
        to_come=to_come,
        paid_back=cash.back,
    )


def _last_revision(kinds: set[Kind], analysis: Analysis) -> _Revision:
    day = NO_DATE
    new_business = []
    for estimate, in_force in analysis.applied:
        if estimate.cause is Cause.NEW_BUSINESS:
            new_business.append(in_force)
        elif not estimate.origin and kinds & in_force.flows.kinds_named(estimate.date).keys():
            day = estimate.date
            new_business = []
    return _Revision(day, new_business)


def _unsettled_until(day: Day, signs: Signs, inputs: PeriodInputs, analysis: Analysis, cash: Actuals) -> TwoWay:
    """What fell due in the period by a day and was not settled, less all that was to come when the period opened."""
    fallen_due = _less(_expected(analysis.in_force, signs), _expected(analysis.in_force, signs, after=day))
    unsettled = _less(fallen_due, _cash(cash.where(cash.date <= day), signs))
    return _less(unsettled, _expected(inputs.estimates_carried(), signs))


def _unsettled_on(day: Day, new_business: Sequence[EstimateInForce], cash: Actuals, signs: Signs) -> TwoWay:
    """New business that follows a revision on its very day can still owe the cash of that day."""
    due = _less(_expected(new_business, signs, after=day - 1), _expected(new_business, signs, after=day))
    unsettled = _less(due, _cash(cash.where(cash.date == day), signs))
    return TwoWay(max(unsettled.usual, 0.0), max(unsettled.back, 0.0))


def _expected(estimates: Sequence[EstimateInForce], signs: Signs, after: Day = NO_DATE) -> TwoWay:
    found = TwoWay()
    for estimate in estimates:
        flows = estimate.flows
        for kind, sign in signs.items():
            rows = flows.rows_by_kind[kind]
            if rows.start < rows.stop and not estimate.carried.origin:
                chosen = estimate.applies[rows] & (flows.date[rows] > after)
                found = _plus(found, _two_way(sign * flows.amount[rows][chosen]))
    return found


def _cash(actuals: Actuals, signs: Signs) -> TwoWay:
    """A write-off settles a premium as its receipt would. One that is reversed is no refund."""
    cash = _two_way(actuals.signed(signs)) if any(map(actuals.has, signs)) else TwoWay()
    if PREMIUM in signs and actuals.has(WRITE_OFF):
        return _plus(cash, TwoWay(usual=actuals.totals()[WRITE_OFF]))
    return cash


def _two_way(amounts: np.ndarray) -> TwoWay:
    return TwoWay(float(amounts[amounts > 0].sum()), -float(amounts[amounts < 0].sum()))


def _by_sign(amount: float) -> TwoWay:
    return TwoWay(max(amount, 0.0), max(-amount, 0.0))


def _plus(first: TwoWay, second: TwoWay) -> TwoWay:
    return TwoWay(first.usual + second.usual, first.back + second.back)


def _less(first: TwoWay, second: TwoWay) -> TwoWay:
    return TwoWay(first.usual - second.usual, first.back - second.back)
