"""A roll-forward that the user's own model has made, read from `valuations`.

It opens from the closing values of the one before, and is refused unless its lines add up to its closing values within
the group's tolerance. It belongs to one period, so it cannot be accrued, projected or shocked.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause
from ledger.domain.kinds import ACQUISITION, GUARANTEE_VALUE, PREMIUM
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.records import Record, TableName
from ledger.domain.terms import NO_CURVE, Model, Terms
from ledger.valuation.accumulated_oci import has_systematic_basis, hedged_part
from ledger.valuation.actuals import Actuals
from ledger.valuation.dues import dues_as_given
from ledger.valuation.locked_in import lock_in
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData
from ledger.valuation.result import Valuation
from ledger.valuation.roll_forward import (
    NIL,
    WIDTH,
    CoverageUnits,
    RollForward,
    Step,
    Tranche,
    Vector,
    present_value,
    risk,
    total,
    vector_of,
    with_guarantee,
)
from ledger.valuation.valuation_lines import Liability, Line, Lines, StepPart, TranchePart, ValuationRow, add_up

_FLOATING_POINT_ERROR = 1e-9  # so that a gap of exactly the tolerance passes
_CHECKED_PARTS: dict[str, Callable[[Vector], float]] = {"present value": present_value, "risk adjustment": risk}
_NO_LOCKED_IN_LINE = GroupWarning(
    WarningCode.NO_LOCKED_IN_VALUE, "has a step without a locked_in line; its current value is used"
)


class NotAccrued(NamedTuple):
    """There is no valuation of this day, and since the period is not booked the group stays as it was."""

    warning: GroupWarning = GroupWarning(
        WarningCode.NOT_ACCRUED, "is measured from valuations, which cannot be accrued: it stands as at its last close"
    )


def is_measured_from_valuations(inputs: PeriodInputs) -> bool:
    return bool(inputs.state.valuation.given_closing) or bool(inputs.known(TableName.VALUATIONS))


def value_as_given(inputs: PeriodInputs, data: PeriodData) -> Valuation | NotAccrued:
    carried = inputs.state.valuation
    if data.estimates or carried.estimates:
        raise Refused("it has both `cashflows` and `valuations`. A group is measured from one or the other.")
    given = inputs.dated_in_period(TableName.VALUATIONS)
    if len(given) == 1 and given[0].first_day == inputs.end:
        return read_valuation(inputs, given[0], data.actuals)
    has_run_off = bool(carried.given_closing) and not any(carried.given_closing) and not inputs.state.balances
    if has_run_off and not given:
        return Valuation(RollForward(), carried, data.actuals, dues=dues_as_given(RollForward(), data.actuals))
    if not inputs.is_booked and not inputs.is_forecast:
        return NotAccrued()
    other_dates = [iso(record.first_day) for record in given if record.first_day != inputs.end]
    remedy = f"Close {', '.join(other_dates)} first." if other_dates else "Load it."
    raise Refused(f"it is measured from `valuations` and needs exactly one, dated {iso(inputs.end)}. {remedy}")


def read_valuation(inputs: PeriodInputs, record: Record, actuals: Actuals) -> Valuation:
    terms = inputs.terms
    rows = ValuationRow.each_of(inputs.columns(record))
    if terms.is_held:
        rows = map(_as_ceded, rows)
    lines = add_up(rows, inputs.start, inputs.end)
    if Line.CLOSING not in lines.given:
        raise Refused("its valuation has no closing line. Add it, even if it is nil: it is the control total.")
    if set(lines.units) != {Line.EXPECTED, Line.CLOSING}:
        raise Refused("its valuation needs coverage_units on two lines: expected (provided) and closing (remaining).")

    roll = _roll_forward(inputs, lines, record.digest)
    _require_adding_up(roll, lines, terms.tolerance)
    if has_systematic_basis(terms):
        opening_oci = -(terms.opening_oci or 0.0) * terms.sign  # it is given as part of equity
        roll = roll._replace(opening_oci=opening_oci, accumulated_oci=_accumulated_oci(roll, lines, terms))

    carried = inputs.state.valuation
    carried = carried._replace(
        given_closing=(*roll.closing.tolist(), *roll.claims_closing.tolist()),
        locked_in=lock_in(carried.locked_in, roll.tranches, terms),
    )
    return Valuation(
        roll, carried, actuals, dues=dues_as_given(roll, actuals), input_warnings=_locked_in_warnings(lines, terms)
    )


def _as_ceded(row: ValuationRow) -> ValuationRow:
    """For reinsurance held, acquisition cash flows are a commission that reduces the premiums (86(b))."""
    if row.kind != ACQUISITION:
        return row
    return row.model_copy(update={"kind": PREMIUM, "amount": -row.amount})


def _roll_forward(inputs: PeriodInputs, lines: Lines, digest: str) -> RollForward:
    def remaining(line: Line) -> Vector:
        return lines.others.get((Liability.REMAINING, line), NIL)

    def incurred(line: Line) -> Vector:
        return lines.others.get((Liability.INCURRED, line), NIL)

    to_come = remaining(Line.UNDISCOUNTED)
    if Line.UNDISCOUNTED not in lines.given:  # B125 and B126 need totals, so the present values must do
        to_come = vector_of({kind: remaining(Line.CLOSING).item(kind) for kind in (PREMIUM, ACQUISITION)})
    previous = np.array(inputs.state.valuation.given_closing or [0.0] * 2 * WIDTH)
    return RollForward(
        opening=previous[:WIDTH],
        tranches=_tranches(lines, digest),
        interest=remaining(Line.INTEREST),
        expected=remaining(Line.EXPECTED),
        steps=_steps(inputs, lines, digest),
        curve=remaining(Line.CURVE),
        closing=remaining(Line.CLOSING),
        to_come=to_come,
        claims_opening=previous[WIDTH:],
        claims_taken_on=incurred(Line.NEW_BUSINESS),
        claims_interest=incurred(Line.INTEREST),
        claims_new=incurred(Line.NEW_CLAIMS),
        claims_curve=incurred(Line.CURVE),
        claims_closing=incurred(Line.CLOSING),
        units=CoverageUnits(provided=lines.units[Line.EXPECTED], remaining=lines.units[Line.CLOSING]),
    )


def _tranches(lines: Lines, digest: str) -> tuple[Tranche, ...]:
    tranches = []
    for day in sorted(lines.tranches):
        parts = lines.tranches[day]
        value = parts.get(TranchePart.VALUE, NIL)
        nominal = parts.get(TranchePart.NOMINAL, NIL)
        if not nominal.any():
            nominal = value
        tranches.append(Tranche(day, value, parts.get(TranchePart.REBASED, NIL), nominal, (digest,)))
    return tuple(tranches)


def _steps(inputs: PeriodInputs, lines: Lines, digest: str) -> tuple[Step, ...]:
    steps = []
    for (cause, label), parts in lines.steps.items():
        effect = parts.get(StepPart.EFFECT, NIL)
        if cause is not Cause.NON_FINANCIAL:
            locked_in = NIL
        elif inputs.terms.model is Model.VFA:  # its CSM is adjusted at current rates (B113(a))
            locked_in = effect
        else:
            locked_in = parts.get(StepPart.LOCKED_IN, effect)
            if not locked_in.item(GUARANTEE_VALUE):  # models seldom value guarantees at two curves
                locked_in = with_guarantee(locked_in, effect.item(GUARANTEE_VALUE))
        incurred = parts.get(StepPart.INCURRED, NIL)
        steps.append(Step(inputs.end, cause, label, effect, locked_in, incurred, inputs=(digest,)))
    return tuple(steps)


def _locked_in_warnings(lines: Lines, terms: Terms) -> tuple[GroupWarning, ...]:
    if terms.model is not Model.GMM or terms.curve == NO_CURVE:
        return ()
    return tuple(
        _NO_LOCKED_IN_LINE
        for (cause, _), parts in lines.steps.items()
        if cause is Cause.NON_FINANCIAL and StepPart.LOCKED_IN not in parts and parts.get(StepPart.EFFECT, NIL).any()
    )


def _accumulated_oci(roll: RollForward, lines: Lines, terms: Terms) -> float:
    on_basis = [vector for (_, line), vector in lines.others.items() if line is Line.CLOSING_LOCKED_IN]
    if not on_basis:
        raise Refused("it takes the OCI option, so its valuation needs the line closing_locked_in.")
    difference = roll.closing + roll.claims_closing - total(on_basis)
    on_remaining_coverage = roll.closing - lines.others.get((Liability.REMAINING, Line.CLOSING_LOCKED_IN), NIL)
    return present_value(difference) + risk(difference) - hedged_part(on_remaining_coverage, roll, terms)


def _require_adding_up(roll: RollForward, lines: Lines, tolerance: float) -> None:
    remaining = sum((step.effect for step in roll.steps), roll.before_steps() + roll.curve)
    _require_equal("remaining coverage does not add up to its closing", remaining, roll.closing, tolerance)

    paid = lines.others.get((Liability.INCURRED, Line.EXPECTED), NIL)
    incurred = roll.claims_opening + roll.claims_taken_on + roll.claims_interest + roll.claims_new + roll.claims_curve
    incurred = sum((step.incurred for step in roll.steps), incurred - paid)
    _require_equal("incurred claims does not add up to its closing", incurred, roll.claims_closing, tolerance)

    for liability, booked in ((Liability.REMAINING, roll.opening), (Liability.INCURRED, roll.claims_opening)):
        opening = lines.others.get((liability, Line.OPENING))
        if opening is not None:
            fault = (
                f"{liability} does not open at the last closing (a first valuation gives new_business, not opening):"
            )
            _require_equal(fault, booked, opening, tolerance)


def _require_equal(fault: str, expected: Vector, given: Vector, tolerance: float) -> None:
    for name, part_of in _CHECKED_PARTS.items():
        gap = part_of(given - expected)
        if abs(gap) > tolerance + _FLOATING_POINT_ERROR:
            raise Refused(
                f"its valuation of {fault} {name}: {part_of(expected):,.2f} against {part_of(given):,.2f} given, "
                f"a gap of {gap:,.2f}. The group's tolerance is {tolerance:g}."
            )
