"""The formulas that explain an entry, from workings alone."""

import pytest

from ledger.domain import movements
from ledger.domain.events.rules import ChangeOfRulesWorkings
from ledger.domain.events.workings import (
    group,
    incurred_claims,
    margin,
    premium_allocation,
    recognition,
    remaining_coverage,
    treaty_terms,
)
from ledger.domain.events.workings.base import NO_WORKINGS, NoWorkings, Workings
from reports.audit.formulas import FORMULAS, fields_in, formula

# Their entries are shown with the workings as a plain list, or they post nothing.
WITHOUT_FORMULA = {
    NoWorkings,
    group.AllocationWorkings,
    group.DerecognitionWorkings,
    group.ImpairmentWorkings,
    incurred_claims.ClaimsCurveWorkings,
    incurred_claims.ClaimsRollWorkings,
    incurred_claims.ClaimsShareWorkings,
    incurred_claims.ClaimsStepWorkings,
    margin.UnderlyingItemsWorkings,
    premium_allocation.ExpensedAcquisitionWorkings,
    recognition.PaaRecognitionWorkings,
    recognition.ReplayedHistoryWorkings,
    remaining_coverage.CurveWorkings,
    remaining_coverage.StepWorkings,
    treaty_terms.ReinsurerAccountWorkings,
}
ONLY_BASES = {incurred_claims.ClaimsFinanceWorkings, recognition.TrancheWorkings}


def descendants(kind):
    return {found for child in kind.__subclasses__() for found in (child, *descendants(child))}


def test_every_class_of_workings_has_a_formula_or_is_known_to_have_none():
    assert descendants(Workings) - ONLY_BASES - set(FORMULAS) - {ChangeOfRulesWorkings} == WITHOUT_FORMULA


@pytest.mark.parametrize("kind", FORMULAS, ids=lambda kind: kind.__name__)
def test_a_formula_names_only_fields_of_its_workings(kind):
    for template in FORMULAS[kind].values():
        assert fields_in(template) <= set(kind.model_fields)


def test_amounts_are_shown_in_major_units_and_ratios_as_they_are():
    workings = margin.CsmReleaseWorkings(csm=1_200_00, provided=10.0, remaining=30.0, ratio=0.25)
    assert formula(workings, movements.CSM_RELEASE, 2) == (
        "CSM before release 1,200.00 x 10 units provided / (10 + 30 remaining) = 0.25"
    )


def test_the_workings_choose_among_the_formulas_of_one_movement():
    tested = premium_allocation.OnerousTestWorkings(liability=80, loss_component=5, fulfilment=100)
    run_off = premium_allocation.LossRunOffWorkings(loss_component=20, ratio=0.5)
    assert formula(tested, movements.LOSS, 0) == "max(0, fulfilment cash flows 100 - liability 80) - loss component 5"
    assert formula(run_off, movements.LOSS, 0) == "-loss component 20 x release ratio 0.5"


def test_an_entry_without_a_formula_lists_its_workings():
    workings = group.ImpairmentWorkings(cost=500, recoverable=300)
    assert formula(workings, movements.ASSET_IMPAIRED, 2) == "cost 5.00; recoverable 3.00"


def test_cash_needs_no_workings():
    assert formula(NO_WORKINGS, movements.PREMIUMS, 2) == "the sum of the period's actuals of this kind"
