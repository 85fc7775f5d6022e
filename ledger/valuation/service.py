"""The service that a period provided and the service that remains, in coverage units (B119).

What was provided is as the opening estimates and new business expected it. What remains is as the latest estimates
expect it. A group whose estimates have never given units earns by the passage of time. So does one whose units have run
out while its cover and its claims go on, since the absence of units does not say that the service is over.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused
from ledger.domain.estimates import LockedInTranche
from ledger.domain.kinds import CLAIM, COVERAGE_UNITS, INVESTMENT_COMPONENT
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import UnitsBasis
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals
from ledger.valuation.curves import UNDISCOUNTED, Curve
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.passage_of_time import discounted_time_left, time_left
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import CoverageUnits, RollForward, Vector, benefits, total

_DAYS_IN_A_QUARTER = 92  # a model may date its units at the start of a step, and its claims at the end
_WITHOUT_ROWS = (UnitsBasis.OUTFLOWS, UnitsBasis.GIVEN, UnitsBasis.TIME)  # the bases that can do without their own
_NEW_BUSINESS_WITHOUT_UNITS = GroupWarning(
    WarningCode.NO_COVERAGE_UNITS, "new business brings no coverage units, though the group has them"
)


class Provided(NamedTuple):
    units: float
    has_earned_by_time: bool = False
    warnings: tuple[GroupWarning, ...] = ()


def units_provided(
    inputs: PeriodInputs, carried: Sequence[EstimateInForce], new: Sequence[EstimateInForce]
) -> Provided:
    in_force = [*carried, *new]
    if inputs.terms.units is UnitsBasis.OUTFLOWS:
        return Provided(_outflows_in_period(inputs, in_force))
    had_units = inputs.state.valuation.has_units
    if not had_units and not gives_units(in_force):
        return Provided(_by_time(inputs).provided, has_earned_by_time=True, warnings=_no_units_to_derive(inputs))

    units = 0.0
    warnings: tuple[GroupWarning, ...] = ()
    for estimate in carried:
        if schedule := estimate.units:
            units += schedule.remaining(inputs.opened) - schedule.remaining(inputs.end)
    for estimate in new:
        if schedule := estimate.units:
            units += float(schedule.amount.sum()) - schedule.remaining(inputs.end)
        elif inputs.terms.model is not Model.PAA:
            warnings += (_NEW_BUSINESS_WITHOUT_UNITS,)
    began_with_units = gives_units(carried[:1] or new)
    return Provided(units, not had_units and not began_with_units, warnings)


def _no_units_to_derive(inputs: PeriodInputs) -> tuple[GroupWarning, ...]:
    if not inputs.derives_cash_flows or inputs.terms.units in _WITHOUT_ROWS or inputs.state.is_recognised:
        return ()
    text = f"its units are {inputs.terms.units.value!r}, but its underlying groups give none, so it earns by time"
    return (GroupWarning(WarningCode.NO_COVERAGE_UNITS, text),)


def gives_units(estimates: Sequence[EstimateInForce]) -> bool:
    return any(estimate.units for estimate in estimates)


def units_remaining(
    inputs: PeriodInputs, in_force: Sequence[EstimateInForce], has_units: bool, locked_in: Sequence[LockedInTranche]
) -> float:
    terms = inputs.terms
    curve = _curve_for_units(inputs, locked_in)
    if not has_units and terms.units not in _WITHOUT_ROWS and not inputs.derives_cash_flows:
        raise Refused(f"its units are {terms.units.value!r}, but no estimate has the rows that this basis needs.")
    return units_after(inputs.end, inputs, in_force, has_units, curve)


def units_after(
    day: Day, inputs: PeriodInputs, in_force: Sequence[EstimateInForce], has_units: bool, curve: Curve = UNDISCOUNTED
) -> float:
    if inputs.terms.units is UnitsBasis.OUTFLOWS:
        return sum(benefits(estimate.flows.value(estimate.remaining(day), curve, day)) for estimate in in_force)
    if has_units:
        return sum(estimate.units.remaining(day, curve) for estimate in in_force if estimate.units)
    return discounted_time_left(inputs.terms, inputs.market, day, curve)


class ReleaseUnits(NamedTuple):
    units: CoverageUnits
    warnings: tuple[GroupWarning, ...] = ()


def units_for_release(inputs: PeriodInputs, roll: RollForward, actuals: Actuals) -> ReleaseUnits:
    """Those of the roll-forward, with the units that were really provided where the actuals give them."""
    units = roll.units
    if actuals.has(COVERAGE_UNITS):
        units = units._replace(provided=actuals.totals()[COVERAGE_UNITS])
    if units.remaining > 0 or not (
        has_cover_to_give(inputs, roll.closing) or _has_premium_to_earn(inputs, roll, units)
    ):
        return ReleaseUnits(units)
    if inputs.end >= inputs.terms.coverage_end or not (by_time := _by_time(inputs)).remaining:
        return ReleaseUnits(units)
    text = (
        f"has no coverage units left, though its cover runs to {iso(inputs.terms.coverage_end)}, so it earns by time "
        "(B119). Load the units that remain, or correct coverage_end"
    )
    return ReleaseUnits(by_time, (GroupWarning(WarningCode.UNITS_END_EARLY, text),))


def _has_premium_to_earn(inputs: PeriodInputs, roll: RollForward, units: CoverageUnits) -> bool:
    """A PAA group need have no claims estimate, so only a new estimate of its units can say that its cover is over."""
    if inputs.terms.model is not Model.PAA or inputs.derives_cash_flows:
        return False
    premium = inputs.state.premium
    if not premium.earned and not units.provided:
        return True
    return not roll.has_new_units and (not premium.earned or premium.unearned != 0)


def has_cover_to_give(inputs: PeriodInputs, remaining: Vector) -> bool:
    """Whatever the units say: cover that has not begun, or benefits that have not been incurred."""
    has_benefits = bool(remaining.item(CLAIM) or remaining.item(INVESTMENT_COMPONENT))
    return has_benefits or inputs.end < inputs.terms.first_day_of_cover


def short_units_warnings(inputs: PeriodInputs, in_force: Sequence[EstimateInForce]) -> tuple[GroupWarning, ...]:
    """Units that stop long before the cover and its claims do would release the margin too soon."""
    schedules = [estimate.units for estimate in in_force if estimate.units]
    last_unit = max((int(units.date[units.amount > 0].max(initial=NO_DATE)) for units in schedules), default=NO_DATE)
    soon_after = last_unit + _DAYS_IN_A_QUARTER
    if last_unit <= inputs.end or inputs.terms.coverage_end <= soon_after:
        return ()
    later = total(estimate.flows.value(estimate.remaining(soon_after)) for estimate in in_force)
    is_paa = inputs.terms.model is Model.PAA and not inputs.derives_cash_flows
    if not is_paa and not has_cover_to_give(inputs, later):
        return ()
    text = f"its coverage units end on {iso(last_unit)}, more than a quarter before its cover does (B119)"
    return (GroupWarning(WarningCode.UNITS_END_EARLY, text),)


def require_one_measure(inputs: PeriodInputs, provided: Provided, has_units: bool, has_actual_units: bool) -> None:
    """While service remains, what was provided and what remains must be in the same measure: units, or time."""
    if inputs.terms.units is UnitsBasis.OUTFLOWS:
        return
    if has_actual_units and not has_units:
        raise Refused("it has actual coverage units, but no estimate of those that remain. Add one.")
    cover_has_begun = inputs.end >= inputs.terms.first_day_of_cover
    if has_units and provided.has_earned_by_time and not has_actual_units and cover_has_begun:
        raise Refused(
            "it has earned by time so far, and its new estimate gives coverage units, which cannot be added "
            "to time. Give the units provided in this period as an actual of kind coverage_units."
        )


def _by_time(inputs: PeriodInputs) -> CoverageUnits:
    before = time_left(inputs.terms, inputs.market, inputs.start - 1)
    after = time_left(inputs.terms, inputs.market, inputs.end)
    return CoverageUnits(provided=before - after, remaining=after)


def _outflows_in_period(inputs: PeriodInputs, in_force: Sequence[EstimateInForce]) -> float:
    provided = 0.0
    for estimate in in_force:
        incurred = estimate.flows.incurred
        in_period = estimate.applies & (incurred >= inputs.start) & (incurred <= inputs.end)
        provided += benefits(estimate.flows.value(in_period))
    return provided


def _curve_for_units(inputs: PeriodInputs, locked_in: Sequence[LockedInTranche]) -> Curve:
    """The standard leaves it open whether units are discounted. If they are, it is at the rates of the CSM."""
    if not inputs.terms.discount_units:
        return UNDISCOUNTED
    if inputs.terms.model is Model.VFA:
        return inputs.current_curve
    return inputs.locked_in_curve(locked_in)
