"""A roll-forward that the user's own model has made: the first year of the IASB's Example 2, as it is printed."""

import pytest
from support.periods import START, YEAR_1, YEAR_2, actuals, by_kind, carried, dated, period

from ledger.accounting.measurement import measure
from ledger.domain.errors import Refused
from ledger.domain.kinds import KINDS
from ledger.valuation.given_roll_forward import value_as_given
from ledger.valuation.period_data import read_period

EXAMPLE_2 = {
    "new_business": {"premium": 900, "claim": 545, "risk_adjustment": 120},
    "interest": {"claim": 27},
    "expected": {"premium": 900, "claim": 200, "risk_adjustment": 40, "coverage_units": 1},
    "closing": {"claim": 372, "risk_adjustment": 80, "coverage_units": 2},
}


def given(lines=EXAMPLE_2, **changes):
    table_rows = [
        {"order": order, "line": line, "kind": KINDS.index(kind), "amount": float(amount)}
        for order, (line, amounts) in enumerate(lines.items())
        for kind, amount in amounts.items()
    ]
    cash = actuals(premium={START: 900}, claim={YEAR_1: 200})
    return period(dated("valuations", YEAR_1, *table_rows), cash, rates={START: 0.05}, **changes)


def closing_at(claims, **further_lines):
    return EXAMPLE_2 | further_lines | {"closing": EXAMPLE_2["closing"] | {"claim": claims}}


def read(inputs):
    return value_as_given(inputs, read_period(inputs))


def test_it_is_accounted_for_like_one_from_cash_flows():
    csm = (235_00 + 11_75) * 2 / 3
    assert carried(measure(given()).state) == {"pv_remaining": 372_00, "ra_remaining": 80_00, "csm": csm}


def test_it_must_add_up_to_its_closing_line_within_the_tolerance():
    read(given(closing_at(373)))
    with pytest.raises(Refused, match="present value: 372.00 against 373.01 given, a gap of 1.01"):
        read(given(closing_at(373.01)))


def test_it_must_open_at_the_last_closing():
    with pytest.raises(Refused, match="remaining does not open at the last closing"):
        read(given(EXAMPLE_2 | {"opening": {"claim": 50}}))


def test_it_needs_a_closing_line():
    with pytest.raises(Refused, match="has no closing line"):
        read(given(EXAMPLE_2 | {"closing": {"coverage_units": 2}}))


def test_a_step_may_give_its_value_at_the_locked_in_curve():
    valuation = read(given(closing_at(372 + 50, non_financial={"claim": 50}, locked_in={"claim": 45})))
    (step,) = valuation.roll.steps
    assert (by_kind(step.effect), by_kind(step.locked_in)) == ({"claim": 50}, {"claim": 45})
    assert not valuation.input_warnings


def test_without_that_its_current_value_is_used_with_a_warning():
    valuation = read(given(closing_at(372 + 50, non_financial={"claim": 50})))
    assert by_kind(valuation.roll.steps[0].locked_in) == {"claim": 50}
    assert valuation.input_warnings


def test_accumulated_oci_is_the_closing_value_less_that_on_the_systematic_basis():
    lines = EXAMPLE_2 | {"closing_locked_in": {"claim": 360, "risk_adjustment": 80}}
    assert read(given(lines, oci="yes")).roll.accumulated_oci == 372 - 360


def test_every_close_needs_one_of_its_own_date():
    with pytest.raises(Refused, match="needs exactly one, dated 2022-12-31. Close 2021-12-31 first"):
        read(given(end=YEAR_2))
