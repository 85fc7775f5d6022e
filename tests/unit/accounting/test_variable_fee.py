"""The variable fee (45, B110-B115)."""

import pytest
from support.periods import EUR, YEAR_1, carried, income, position, terms, values

from ledger.accounting.fulfilment_cash_flows import change_assumption, change_curve, provide_service
from ledger.accounting.variable_fee import FeeChanges, adjust_variable_fee, finance_on_remaining_coverage
from ledger.domain.estimates import Cause
from ledger.valuation.roll_forward import RollForward, Step


def test_the_entitys_share_of_the_return_adjusts_the_csm_as_in_example_16():
    event = adjust_variable_fee(FeeChanges(underlying_return=311_00, finance=295_00), terms(model="VFA"))
    assert carried(position().after(event)) == {"csm": 16_00}
    assert income(event) == {"finance": -(311_00 - 295_00)}


def test_only_finance_is_set_against_the_return():
    step = Step(YEAR_1, Cause.FINANCIAL, effect=values(claim=100, risk_adjustment=10, guarantee_value=7))
    events = (
        provide_service(values(claim=999), EUR),
        change_assumption(step, EUR),
        None,
        change_curve(RollForward(curve=values(claim=-20)), EUR),
    )
    assert finance_on_remaining_coverage(events) == 100_00 + 10_00 + 7_00 - 20_00


@pytest.mark.parametrize(
    ("hedged", "share", "csm"),
    [
        ("no", 1.0, 16_00 - 40_00 - 4_00),
        ("guarantee", 1.0, 16_00 - 4_00),
        ("guarantee", 0.75, 16_00 - 10_00 - 4_00),
        ("entity_share", 1.0, -40_00 - 4_00),
        ("non_varying", 1.0, 16_00 - 40_00),
        ("entity_share_and_guarantee", 1.0, -4_00),
        ("entity_share_and_non_varying", 1.0, -40_00),
        ("guarantee_and_non_varying", 1.0, 16_00),
        ("yes", 1.0, 0),
        ("yes", 0.5, (16_00 - 40_00 - 4_00) / 2),
    ],
)
def test_only_the_parts_of_the_fee_that_are_not_hedged_adjust_the_csm(hedged, share, csm):
    """Of a return of 311 the policyholders get 295. Guarantees rise by 40, and expenses by 4."""
    changes = FeeChanges(311_00, finance=295_00 + 40_00 + 4_00, guarantees=40_00, non_varying=4_00)
    event = adjust_variable_fee(changes, terms(model="VFA", risk_mitigation=hedged, risk_mitigation_share=share))
    assert position().after(event).csm == csm
