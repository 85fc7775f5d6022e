"""Incurred claims from reserves by accident period, payment patterns and triangles."""

from dataclasses import replace

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    actuals,
    columns,
    dated,
    market,
    period,
    warning_codes,
)

from ledger.accounting.measurement import measure
from ledger.accounting.reserving import with_reserves
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.notices import WarningCode
from ledger.domain.records import decode
from ledger.valuation.reserves import remaining_payments, triangle_payments

PATTERNS = market(
    patterns={"slow": columns({"month": 12, "share": 50.0}, {"month": 24, "share": 30.0}, {"month": 36, "share": 20.0})}
)


def reserve(paid, **row):
    claims = dated("claims", YEAR_1, {"accident_period": START, "pattern": "slow", **row})
    inputs = replace(period(claims, actuals(claim=paid)), market=PATTERNS)
    return with_reserves(inputs, measure).reserve


def amounts(found):
    [estimate] = found.estimates
    return decode(estimate.derived_blob)["amount"]


def cell(accident_period, date, amount, basis="cumulative"):
    return {"accident_period": accident_period, "date": date, "amount": amount, "basis": basis}


@pytest.mark.parametrize(
    ("day", "shares_by_date"),
    [
        (MID_YEAR, {"2021-09-30": 25 / 75, "2022-06-30": 30 / 75, "2023-06-30": 20 / 75}),
        (YEAR_1, {"2022-06-30": 30 / 50, "2023-06-30": 20 / 50}),
        (YEAR_3, {"2024-06-30": 1}),  # the pattern has run out
    ],
)
def test_what_is_outstanding_is_paid_in_the_middle_of_what_is_left_of_each_step(day, shares_by_date):
    payments = remaining_payments(PATTERNS.pattern("slow"), START, day)
    assert dict(zip(map(iso, payments.dates), payments.shares, strict=True)) == pytest.approx(shares_by_date)


def test_the_reserve_is_the_ultimate_less_what_its_accident_period_has_paid_so_far():
    paid = {MID_YEAR: 200, (START - 1, MID_YEAR): 999, (YEAR_1, YEAR_2): 999}
    assert amounts(reserve(paid, ultimate=700.0)) == pytest.approx([500 * 0.6, 500 * 0.4])


def test_its_risk_adjustment_is_released_as_the_claims_are_paid():
    found = reserve({MID_YEAR: 200}, outstanding=100.0, risk_adjustment=10.0)
    assert amounts(found) == pytest.approx([60, 40, 6, 4])


def test_payments_beyond_the_ultimate_draw_a_warning():
    assert warning_codes(reserve({MID_YEAR: 200}, ultimate=150.0)) == [WarningCode.PAID_BEYOND_ULTIMATE]


def test_a_pattern_must_fit_the_accident_periods():
    with pytest.raises(Refused, match="is for accident periods of 12 months"):
        reserve({MID_YEAR: 200}, outstanding=100.0, accident_months=3)


def test_a_cumulative_triangle_gives_increments():
    cells = columns(cell(START, YEAR_2, 160.0), cell(YEAR_1 + 1, YEAR_2, 110.0), cell(START, YEAR_1, 100.0))
    payments = triangle_payments(cells)
    assert payments.amount.tolist() == [100, 160 - 100, 110]
    assert payments.incurred.tolist() == [START, START, YEAR_1 + 1]


def test_an_accident_period_cannot_mix_the_two_bases():
    with pytest.raises(Refused, match="cumulative and incremental"):
        triangle_payments(columns(cell(START, YEAR_1, 100.0), cell(START, YEAR_2, 60.0, "incremental")))
