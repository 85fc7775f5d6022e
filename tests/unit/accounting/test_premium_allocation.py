"""The rules of the premium allocation approach together (55-59)."""

from support.periods import (
    EUR,
    START,
    YEAR_1,
    YEAR_2,
    actuals,
    carried,
    estimate,
    following,
    income,
    period,
    postings,
    terms,
    values,
)

from ledger.accounting.measurement import measure
from ledger.accounting.premium_allocation import recognise
from ledger.domain.dates import parse_day
from ledger.valuation.roll_forward import RollForward


def test_the_three_half_years_of_example_10():
    july = parse_day("2021-07-01")
    june = parse_day("2022-06-30")
    settled = parse_day("2022-08-31")
    first = period(
        estimate(YEAR_1, "non_financial", claim={(YEAR_1, settled): 600}, risk_adjustment={(YEAR_1, settled): 36}),
        estimate(
            june,
            "non_financial",
            claim={(YEAR_1, settled): 600, (june, settled): 400},
            risk_adjustment={(YEAR_1, settled): 36, (june, settled): 24},
        ),
        actuals(premium={july: 1220}, acquisition={july: 20}, claim={(june, settled): 1070}),
        model="PAA",
        acquisition="expense",
        recognition_date=july,
        coverage_end=parse_day("2022-04-30"),
    )
    second = following(first, june)
    results = [measure(half_year) for half_year in (first, second, following(second, YEAR_2))]
    assert [income(*result.events) for result in results] == [
        {"revenue": 732_00, "expenses": -656_00},
        {"revenue": 488_00, "expenses": -424_00},
        {"expenses": -10_00},
    ]
    assert [carried(result.state) for result in results] == [
        {"paa_remaining": 488_00, "pv_incurred": 600_00, "ra_incurred": 36_00},
        {"pv_incurred": 1000_00, "ra_incurred": 60_00},
        {},
    ]


def test_acquisition_cash_flows_are_deferred_with_those_paid_before_recognition():
    result = measure(period(actuals(premium={START: 900}, acquisition={START - 10: 60, START: 30}), model="PAA"))
    assert income(*result.events) == {"revenue": 900_00 / 3, "expenses": -(60_00 + 30_00) / 3}
    assert carried(result.state) == {"paa_remaining": 600_00 - 60_00}


def test_a_financing_component_adds_to_the_liability_and_so_to_revenue():
    first = period(actuals(premium={START: 900}), model="PAA", paa_interest=True, rates={START: 0.10, YEAR_1: 0.02})
    assert income(*measure(first).events) == {"finance": -90_00, "revenue": (900_00 + 90_00) / 3}
    assert income(*measure(following(first, YEAR_2)).events) == {"finance": -66_00, "revenue": (660_00 + 66_00) / 2}


def test_the_consideration_for_contracts_acquired_is_their_premium():
    acquired = {"approach": "portfolio_transfer", "consideration": 30}
    result = measure(period(model="PAA", transition=acquired))
    assert postings(*result.events) == {"paa_consideration": 30_00, "paa_revenue": 30_00 / 3}


def test_a_group_is_taken_on_at_its_unearned_premium_less_its_deferred_costs():
    taken_on = terms(model="PAA", opening_unearned_premium=600, opening_acquisition=60, opening_loss_component=25)
    event = recognise(0, RollForward(claims_taken_on=values(claim=400)), taken_on, EUR)
    assert postings(event) == {
        "take_on_paa_remaining": 600_00 - 60_00,
        "take_on_loss_component": 25_00,
        "take_on_pv_incurred": 400_00,
    }


def test_what_was_taken_on_is_earned_and_amortised_over_the_cover_that_is_left():
    result = measure(period(model="PAA", opening_unearned_premium=600, opening_acquisition=60))
    assert income(*result.events) == {"revenue": 600_00 / 3, "expenses": -60_00 / 3}
