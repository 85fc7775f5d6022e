"""Valuing a period from projected cash flows, as the order in which the lines of its roll-forward are found."""

from collections.abc import Sequence

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.estimates import Cause, LockedInTranche, ValuationState
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.terms import Model
from ledger.valuation import claim_dates, closing_value, service
from ledger.valuation.accumulated_oci import AccumulatedOci, SystematicBasis, has_systematic_basis
from ledger.valuation.actuals import Actuals
from ledger.valuation.analysis_of_change import (
    Analysis,
    Applied,
    analyse_changes,
    apply_any_shock,
    current_claims_outside_service,
)
from ledger.valuation.assumed_cash import assumed_cash
from ledger.valuation.carried_over import carried_over_warnings
from ledger.valuation.claims_course import claims_courses
from ledger.valuation.dues import PeriodDues, dues_in_period, financing_to_come
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.expectation import roll_as_expected
from ledger.valuation.input_warnings import estimate_warnings
from ledger.valuation.locked_in import lock_in
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData
from ledger.valuation.result import Valuation
from ledger.valuation.roll_forward import WIDTH, CoverageUnits, RollForward, has_cash, total
from ledger.valuation.spread import spread_warnings

STALE_AFTER_DAYS = 31  # curves are published monthly


def value_cash_flows(inputs: PeriodInputs, data: PeriodData) -> Valuation:
    opening_state = inputs.state.valuation
    current_from = data.current_from(inputs)

    # The period as it was expected, with its new business
    carried = inputs.estimates_carried()
    in_order = [Applied(estimate, inputs.put_in_force(estimate)) for estimate in data.estimates]
    new = [in_force for estimate, in_force in in_order if estimate.cause is Cause.NEW_BUSINESS]
    roll, current_claims_brought_in = roll_as_expected(inputs, carried, new, current_from)
    locked_in = lock_in(opening_state.locked_in, roll.tranches, inputs.terms)
    provided = service.units_provided(inputs, carried, new)

    # Changes in estimates. Only the general model measures them at the locked-in curve (B72(c)).
    curve_for_csm = inputs.locked_in_curve(locked_in) if inputs.terms.model is Model.GMM else inputs.opening_curve
    as_loaded = analyse_changes(inputs, carried, in_order, curve_for_csm)
    analysis = apply_any_shock(as_loaded, inputs, curve_for_csm)
    not_current_service = [*current_claims_brought_in, *current_claims_outside_service(analysis, inputs, current_from)]

    # The service that remains
    has_units = opening_state.has_units or service.gives_units(analysis.in_force)
    units = CoverageUnits(provided.units, service.units_remaining(inputs, analysis.in_force, has_units, locked_in))
    if units.remaining and _earns_by_its_units(inputs, data):
        service.require_one_measure(inputs, provided, has_units, data.actuals.has(kinds.COVERAGE_UNITS))

    # The close
    revisions = [in_force for estimate, in_force in in_order if estimate.cause is not Cause.NEW_BUSINESS]
    roll = roll._replace(steps=analysis.steps, units=units, has_new_units=service.gives_units(revisions))
    roll, in_force = closing_value.close(roll, inputs, analysis.in_force, current_from, total(not_current_service))
    if inputs.terms.model is Model.PAA:
        moved = claim_dates.move_before_incurred(inputs, analysis, current_from)
        roll = roll._replace(claims_new=roll.claims_new + moved, claims_curve=roll.claims_curve - moved)
    oci = AccumulatedOci(0.0, opening_state.oci_spread)
    if has_systematic_basis(inputs.terms):
        basis = SystematicBasis(inputs, locked_in)
        opening_basis = basis.opening(carried, new, roll)
        as_released = roll._replace(units=service.units_for_release(inputs, roll, data.actuals).units)
        oci = basis.closing(opening_basis, analysis.changes, in_force, as_released)
        roll = roll._replace(opening_oci=opening_basis.taken_on, accumulated_oci=oci.amount)

    state = ValuationState(
        tuple(estimate.carried for estimate in in_force),
        locked_in,
        has_units,
        oci_spread=oci.spread,
        guarantees_in_oci=oci.of_guarantees,
    )
    as_expected = [estimate for estimate in carried + new if inputs.source_of(estimate.carried.origin).is_as_expected]
    actuals = Actuals.joined([data.actuals, *assumed_cash(inputs, as_expected)])
    valuation = Valuation(roll, state, actuals, cover=[estimate.units for estimate in in_force if estimate.units])
    valuation = valuation._replace(claims_courses=claims_courses(inputs, roll, carried, new, analysis))
    if roll.claims_closing.item(kinds.CLAIM):
        outstanding = closing_value.outstanding_by_accident_year(in_force, inputs.end, inputs.market.settings.year_end)
        valuation = valuation._replace(claims_outstanding=outstanding)
    if inputs.terms.model is Model.PAA:
        dues = _dues(inputs, data, as_expected, as_loaded, analysis.in_force, locked_in)
        valuation = valuation._replace(dues=dues)
    warnings = _missing_actuals_warnings(inputs, actuals, roll) + provided.warnings + spread_warnings(oci.spread)
    return valuation._replace(warnings=warnings + _estimate_warnings(inputs, as_loaded, in_force, actuals))


def _earns_by_its_units(inputs: PeriodInputs, data: PeriodData) -> bool:
    """Under the premium allocation approach, contracts or a quota share's underlying groups come before units."""
    return inputs.terms.model is not Model.PAA or not (inputs.derives_cash_flows or data.contracts is not None)


def _dues(
    inputs: PeriodInputs,
    data: PeriodData,
    as_expected: Sequence[EstimateInForce],
    as_loaded: Analysis,
    at_close: Sequence[EstimateInForce],
    locked_in: Sequence[LockedInTranche],
) -> PeriodDues:
    own = [estimate for estimate in as_expected if not estimate.carried.origin]
    own_cash = Actuals.joined([data.own_actuals, *assumed_cash(inputs, own)])
    dues = dues_in_period(inputs, as_loaded, at_close, own_cash)
    if not inputs.terms.paa_interest:
        return dues
    return dues._replace(financing=financing_to_come(inputs, at_close, inputs.locked_in_curve(locked_in)))


def _estimate_warnings(
    inputs: PeriodInputs, analysis: Analysis, in_force: Sequence[EstimateInForce], actuals: Actuals
) -> tuple[GroupWarning, ...]:
    warnings: tuple[GroupWarning, ...] = ()
    if inputs.is_booked:
        warnings += tuple(estimate_warnings(inputs, analysis, actuals))
        if analysis.applied:
            warnings += service.short_units_warnings(inputs, in_force)
        warnings += carried_over_warnings(inputs, in_force)
    if in_force:
        warnings += _stale_curve_warnings(inputs)
    return warnings


def _missing_actuals_warnings(inputs: PeriodInputs, actuals: Actuals, roll: RollForward) -> tuple[GroupWarning, ...]:
    if inputs.is_as_expected or any(actuals.has(kind) for kind in kinds.CASH):
        return ()
    if not has_cash(roll.expected):
        return ()
    expected = sum(abs(roll.expected.item(kind)) for kind in kinds.CASH if kind < WIDTH)
    text = f"expected cash flows in the period but has no actuals: {inputs.terms.show(expected)} in and out"
    return (GroupWarning(WarningCode.NO_ACTUALS, text, expected),)


def _stale_curve_warnings(inputs: PeriodInputs) -> tuple[GroupWarning, ...]:
    curve = inputs.current_curve
    if not curve.position or inputs.end - curve.date <= STALE_AFTER_DAYS:
        return ()
    text = f"the curve {curve.name} is stale: its latest date is {iso(curve.date)}"
    return (GroupWarning(WarningCode.STALE_CURVE, text),)
