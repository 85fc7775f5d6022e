"""The variable fee (45, B110-B115)."""

import pytest
from support.periods import EUR, YEAR_1, carried, income, position, values

from ledger.accounting.fulfilment_cash_flows import change_assumption, change_curve, provide_service
from ledger.accounting.variable_fee import adjust_variable_fee, finance_on_remaining_coverage, mitigated_finance
from ledger.domain.estimates import Cause
from ledger.domain.policies import RiskMitigation
from ledger.valuation.roll_forward import RollForward, Step


def test_the_entitys_share_of_the_return_adjusts_the_csm_as_in_example_16():
    event = adjust_variable_fee(underlying_return=311_00, finance=295_00, mitigated=0)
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
    ("policy", "share", "csm"),
    [
        (RiskMitigation.NONE, 1.0, 16_00 - 40_00),
        (RiskMitigation.GUARANTEE, 1.0, 16_00),
        (RiskMitigation.GUARANTEE, 0.75, 16_00 - 40_00 / 4),
    ],
)
def test_a_rise_in_the_value_of_guarantees_reduces_the_csm_unless_it_is_hedged(policy, share, csm):
    finance = 295_00 + 40_00
    mitigated = mitigated_finance(policy, share, finance, guarantees=40_00)
    assert position().after(adjust_variable_fee(311_00, finance, mitigated)).csm == csm
